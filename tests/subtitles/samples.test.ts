import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { looksLikeTextSubtitles, readSubtitles } from "../../shared/media/subtitles/read.ts";
import { describeWithSamples, samplePath } from "../support/samples.ts";

describeWithSamples("sample text subtitles", () => {
  test.each([
    ["big5-chinese.srt", 50, "獵殺代理人", "big5"],
    ["cp1250-czech.srt", 50, "Když pracujete s Jimem", "windows-1250"],
    ["cp1251-russian.srt", 45, "Ни фига себе.", "windows-1251"],
    ["cp1252-french.srt", 60, "régnait en maître", "windows-1252"],
    ["dot-instead-of-comma-cr-only.srt", 3, "You don’t often find 632\npieces"],
    ["embedded-fonts.ass", 1, "Test subtitle."],
    ["gbk-chinese.srt", 45, "起床照镜子", "gb18030"],
    ["iso8859-8-hebrew.srt", 110, "היה רק אוקיינוס", "windows-1255"],
    ["iso8859-9-turkish.srt", 22, "Cehennemin Savaşçısı", "windows-1254"],
    ["koi8r-russian.srt", 45, "Ни фига себе.", "koi8-r"],
    ["microdvd-negative-frames.sub", 9, "<i>For me, people were\nthe way they were.</i>"],
    ["microdvd-styles.sub", 2, "<b><u>Very good, Lieutenant.</u></b>"],
    ["missing-timecodes.srt", 2, "This is the third subtitle."],
    ["mixed-timestamp-shapes.srt", 6, "MAN:\nHow did we end up here?"],
    ["negative-timestamps.srt", 2, "This is the second subtitle."],
    ["no-indices.srt", 7, "About 2 months ago"],
    ["positioning.ass", 6, "{\\an8}Sixth subtitle"],
    ["sami.smi", 2, "Senator, we're making\nour final approach"],
    ["shift-jis-japanese-converted.srt", 77, "左に見えるのは", "shift_jis"],
    ["style-blocks-bom.vtt", 6, "(deep rumbling)"],
    ["tags-capability-test.srt", 35, "2<3,5>1,4<6</u>"],
    ["utf16be-bom-english.srt", 7, "About 2 months ago"],
    ["utf16le-bom-russian.srt", 45, "Ни фига себе."],
    ["utf16le-bom.ass", 3, "third subtitle, with a comma."],
    ["utf32le-bom-english.srt", 7, "About 2 months ago"],
    ["utf8-bom-russian.srt", 45, "Ни фига себе."],
  ])("%s has %i cues", (name, count, words, encoding = undefined) => {
    const bytes = readFileSync(samplePath("media", "text", name));
    const result = readSubtitles(bytes, { frameRate: 25 });
    expect(looksLikeTextSubtitles(bytes.subarray(0, 2047))).toBe(true);
    expect(result.encoding).toBe(encoding);
    expect(result.cues).toHaveLength(count);
    expect(result.cues.map(({ text }) => text)).toContainEqual(expect.stringContaining(words));
  });
});
