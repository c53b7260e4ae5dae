import { execFileSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { writeSubtitles } from "../../shared/media/subtitles/write.ts";
import { read } from "./fixtures.ts";

const CUES = [
  { start: 0, end: 1.5, text: "Plain, Привет\nsecond line" },
  { start: 2, end: 3.25, text: "<i>One</i> <b>two <u>three</u></b>" },
  { start: 90_000, end: 90_001, text: "After 25 hours" },
];

describe.each(["srt", "ass", "vtt"] as const)("%s", (format) => {
  const written = (text) => writeSubtitles([{ start: 1, end: 2, text }], format);

  test("comes back as it was written", () => {
    expect(read(writeSubtitles(CUES, format))).toEqual({ format, cues: CUES, warnings: [] });
  });

  test.each(["{\\an8}<i>Top</i>", "{aside}", "C:\\New\\home\\", "1 < 2 > 0 & &amp; <sighs>", "A --> B", "<i>a\\</i>b"])(
    "keeps %s",
    (text) => expect(read(written(text)).cues).toEqual([{ start: 1, end: 2, text }]),
  );

  test("text cannot start another cue", () => {
    expect(read(written("A\n\n2\n00:00:05,000 --> 00:00:06,000\nB")).cues).toHaveLength(1);
  });

  test("ffmpeg reads the same cues", () => {
    const args = ["-v", "error", "-f", format === "vtt" ? "webvtt" : format, "-i", "-", "-f", "srt", "-"];
    const converted = execFileSync("ffmpeg", args, { input: writeSubtitles(CUES, format), encoding: "utf8" });
    expect(read(converted).cues).toEqual(CUES);
  });
});

test.each([
  ["ass", "{\\an8}<i>{a}</i>\nb", ",,{\\an8}{\\i1}\\{a\\}{\\i0}\\Nb\n"],
  ["vtt", "{\\an8}a & b --> <c", " line:0\na &amp; b --&gt; &lt;c\n"],
] as const)("%s writes %j in its own terms", (format, text, expected) => {
  expect(writeSubtitles([{ start: 1, end: 2, text }], format)).toContain(expected);
});
