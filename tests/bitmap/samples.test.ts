import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { decodePixels } from "../../shared/subtitles/bitmap/pixels.ts";
import { itemsOf, tracksIn } from "../support/bitmaps.ts";
import { describeWithSamples, samplePath } from "../support/samples.ts";

function open(name) {
  const idx = name.endsWith(".sub") ? readFileSync(samplePath(name.replace(/sub$/, "idx")), "latin1") : undefined;
  return tracksIn(readFileSync(samplePath(name)), { idx });
}

function trueTimes(name) {
  const stamps = [...readFileSync(samplePath(name), "utf8").matchAll(/(\d\d):(\d\d):(\d\d),(\d{3})/g)];
  return stamps.map(([, hours, minutes, seconds, rest]) => hours * 3600 + minutes * 60 + Number(seconds) + rest / 1000);
}

const hasInk = (picture) => decodePixels(picture).some((index) => picture.palette[index * 4 + 3] > 0);

describeWithSamples("sample tracks", () => {
  // A DVD counts durations in steps of 11.4 ms, and Sintel's text was timed apart from its pictures.
  test.each([
    { name: "ocr/feature.eng.sup", truth: "ocr/feature.eng.srt", within: 0.0005 },
    { name: "ocr/dvd.eng.sub", truth: "ocr/dvd.eng.srt", within: 0.012 },
    { name: "media/bitmap/sintel.sup", truth: "media/bitmap/sintel.srt", within: 0.021 },
    { name: "media/bitmap/sintel.sub", truth: "media/bitmap/sintel.srt", within: 0.033 },
  ])("$name has the times of its text", async ({ name, truth, within }) => {
    const cues = await itemsOf((await open(name))[0]);
    const times = cues.flatMap(({ start, end }) => [start, end]);
    const expected = trueTimes(truth);
    expect(times.length).toBe(expected.length);
    expect(Math.max(...times.map((time, at) => Math.abs(time - expected[at])))).toBeLessThan(within);
    expect(cues.every(({ pictures }) => pictures.every(hasInk))).toBe(true);
  });
});
