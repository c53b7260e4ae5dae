import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { sandbox } from "../support/cli.ts";
import { oneIn } from "../support/depth.ts";
import { textsIn } from "../support/drawn-text.ts";
import { describeWithSamples, samplePath } from "../support/samples.ts";

describeWithSamples("tracks whose true text is known", () => {
  oneIn(3).each([
    ["ocr/dvd.eng.idx", "", 0.25],
    ["ocr/feature.eng.sup", "", 0.1],
    ...["deu", "rus", "fra", "spa"].map((language) => [`ocr/bluray.${language}.sup`, "", 0.25]),
    ["ocr/bluray.jpn.sup", "", 7.8],
    ["media/bitmap/sintel.sup", "", 0],
    ["media/bitmap/sintel.mks", "--track=0", 0],
    ["media/bitmap/sintel.mks", "--track=1", 0],
    ["media/bitmap/sintel.idx", "", 0],
  ])("%s %s has at most %f%% character errors, with its language detected", async (name, flag, limit) => {
    const box = sandbox();
    await box.succeed(["ocr", samplePath(name), "-o", "out.srt", ...(flag ? [flag] : [])]);
    const scorer = [samplePath("tools/score-subtitles"), samplePath(name.replace(/\w+$/, "srt")), box.path("out.srt")];
    const score = JSON.parse(execFileSync(process.execPath, scorer, { encoding: "utf8" }));
    expect(score.characterErrorPercent).toBeLessThanOrEqual(limit);
    expect([score.missing, score.extra]).toEqual([0, 0]);
    expect(Math.min(score.italicRightPercent, score.placeRightPercent)).toBeGreaterThanOrEqual(98);
    // That pair of files stores no end times.
    if (!name.endsWith("sintel.idx")) expect(score.timingRightPercent).toBe(100);
  });

  test.each([
    ["xsub-three-cues.avi", ["Hello world", "Second line here\nand a wrap", "THE END"]],
    ["dvb-204-byte-packets.ts", ["One", "Two"]],
    ["vobsub-and-pgs-two-cues.mkv", ["Line 1", "Line 2"]],
  ])("%s reads %j", async (name, texts) => {
    const box = sandbox();
    await box.succeed(["ocr", samplePath("media/bitmap", name), "-o", "out.srt"]);
    expect(textsIn(box.path("out.srt")).map((text) => text.replace("{\\an8}", ""))).toEqual(texts);
  });
});
