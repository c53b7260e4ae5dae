import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { decodePixels } from "../../shared/media/subtitles/bitmap/pixels.ts";
import { itemsOf, timesOf, tracksIn } from "../support/bitmaps.ts";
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
    { name: "media/bitmap/sintel.mks", track: 1, truth: "media/bitmap/sintel.srt", within: 0.021 },
  ])("$name has the times of its text", async ({ name, track = 0, truth, within }) => {
    const cues = await itemsOf((await open(name))[track]);
    const times = cues.flatMap(({ start, end }) => [start, end]);
    const expected = trueTimes(truth);
    expect(times.length).toBe(expected.length);
    expect(Math.max(...times.map((time, at) => Math.abs(time - expected[at])))).toBeLessThan(within);
    expect(cues.every(({ pictures }) => pictures.every(hasInk))).toBe(true);
  });

  test.each([
    { name: "bitmap/sintel.sub", count: 26, first: [107.25, 111.792] },
    { name: "bitmap/pgs-hello-world.sup", count: 2, first: [1, 2] },
    { name: "bitmap/pgs-split-object.sup", count: 5, first: [0, 2] },
    { name: "bitmap/vobsub-split-packet.sub", count: 1, first: [1, 2.98] },
    { name: "bitmap/vobsub-boxed-pixel-font.sub", count: 4, first: [0, 1.2] },
    { name: "bitmap/vobsub-boxed-pixel-font.mks", count: 4, first: [0, 1.2] },
    { name: "bitmap/vobsub-styles-no-duration.mkv", count: 5, first: [0, 2] },
    { name: "bitmap/vobsub-and-pgs-two-cues.mkv", count: 2, first: [1, 2.98] },
    { name: "bitmap/dvb-204-byte-packets.ts", count: 2, first: [0, 5] },
    { name: "bitmap/xsub-three-cues.avi", count: 3, first: [1, 2.991] },
    { name: "av/mpeg2-dvb-subtitle.ts", count: 2, first: [0, 5] },
    { name: "av/h264-444-pcm-two-pgs-ass.mkv", count: 5, first: [0.08, 2.08] },
  ])("$name has $count cues", async ({ name, count, first }) => {
    const cues = await itemsOf((await open(`media/${name}`))[0]);
    expect(cues.map(({ pictures }) => pictures?.every(hasInk))).toEqual(Array(count).fill(true));
    expect(timesOf(cues)[0]).toEqual(first);
  });

  test("a Blu-ray stream's tracks have ffprobe's indexes and languages", async () => {
    const tracks = await open("media/av/h264-dtshd-ma-many-tracks.m2ts");
    expect(tracks).toHaveLength(12);
    expect(tracks.slice(0, 2)).toMatchObject([
      { index: 7, language: "eng" },
      { index: 8, language: "ell" },
    ]);
  });

  test.each([
    "h264-ac3-srt.mkv",
    "mpeg4-aac-mov-text.mp4",
    "h264-dts.ts",
    "h264-aac.avi",
    "h264-aac.flv",
    "mpeg2-mp2-dvd-nav.vob",
  ])("%s has no picture tracks", async (name) => expect(await open(`media/av/${name}`)).toEqual([]));
});
