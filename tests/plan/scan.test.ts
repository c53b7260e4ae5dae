import { expect, test } from "vitest";
import { namedMatrix } from "../../shared/convert/ffmpeg/filters.ts";
import { mayHideFields, scanOf } from "../../shared/media/fields/scan.ts";
import { audio, media, planFor, video, warningCodes } from "../support/media.ts";

const NTSC = 30000 / 1001;
const stretch = (cycle, steps = [1 / NTSC]) => ({
  marks: cycle.repeat(20).slice(0, 20),
  steps: Array.from({ length: 20 }, (_, at) => steps[at % steps.length]),
});
const [HARD, WHOLE, VIDEO, STILL] = ["wss.w", "w", "t", "."].map((cycle) => stretch(cycle));
const SOFT = stretch("w", [0.05, 0.033]);

test.each([
  ["telecine with a broken cadence", true, [HARD, stretch("wss.wwstwss.wss.wwss"), STILL], "telecine"],
  ["a telecined cartoon", true, [stretch("s..w."), stretch(".w.s.")], "telecine"],
  ["soft and hard telecine", false, [SOFT, HARD], "telecine"],
  ["telecine with some video", true, [HARD, HARD, HARD, VIDEO], "interlaced"],
  ["telecine with some 30p", true, [HARD, HARD, HARD, WHOLE], "split"],
  ["soft telecine with some 30p", false, [SOFT, SOFT, WHOLE], "progressive"],
  ["25 pictures in 30 frames", true, [stretch("wsss.w"), stretch("wsss.w")], "interlaced"],
  ["shifted fields", true, [stretch("z")], "split"],
  ["whole frames", true, [WHOLE, STILL], "progressive"],
  ["one interlaced part", false, [WHOLE, WHOLE, VIDEO], "interlaced"],
  ["moving stripes", false, [stretch("tiiwi")], undefined],
  ["flickering fine detail", false, [stretch("bbbiiiii")], undefined],
  ["grainy telecine", true, [stretch("wsttw"), stretch("wts.w")], "telecine"],
  ["faint combing", true, [stretch("w..t..i")], undefined],
  ["a still", true, [STILL], undefined],
])("%s, flagged interlaced: %s", (name, interlaced, stretches, kind) => {
  const scan = scanOf(video({ interlaced, frameRate: NTSC }), stretches);
  expect([scan?.kind, scan?.keepsPulldown ?? false]).toEqual([kind, name.includes("with some")]);
});

test.each([
  [{ frameRate: 24000 / 1001 }, false],
  [{ frameRate: 25, codec: "hevc" }, false],
  [{ frameRate: 25, codec: "hevc", interlaced: true }, true],
  [{ frameRate: 25 }, true],
  [{ frameRate: 50 }, false],
])("%j is looked at: %s", (fields, expected) => expect(mayHideFields(video(fields))).toBe(expected));

test.each([
  [true, "telecine", "chromecast_1st_gen", 23.976, ["pulldown-removed"]],
  [true, "progressive", "chromecast_3rd_gen", 29.97, ["scan-corrected"]],
  [true, "interlaced", "chromecast_1st_gen", 29.97, ["deinterlaced"]],
  [false, "interlaced", "chromecast_3rd_gen", 59.94, ["scan-corrected"]],
])("flagged %s and found %s, it plays on %s at %d", (interlaced, kind, device, rate, codes) => {
  const source = video({ codec: "mpeg2video", frameRate: NTSC, interlaced, scan: { kind } });
  const planned = planFor(media("mkv", [source, audio()]), device);
  expect([planned.streams[0].output.frameRate, warningCodes(planned)]).toEqual([expect.closeTo(rate, 2), codes]);
});

test.each([
  [{ width: 1280, height: 536 }, { width: 854, height: 358 }, "bt709"],
  [{ width: 960, height: 720 }, { width: 640, height: 480 }, "bt709"],
  [{ width: 720, height: 576 }, { width: 1310, height: 576 }, "bt470bg"],
  [{ width: 640, height: 480 }, { width: 480, height: 640 }, "smpte170m"],
  [{ width: 640, height: 480 }, { width: 640, height: 480 }, undefined],
  [{ width: 1280, height: 720, colorSpace: "smpte170m" }, { width: 640, height: 360 }, undefined],
])("%j encoded as %j names the colours %s", (source, output, matrix) => {
  expect(namedMatrix({ source: video(source), output: video(output), encoding: {} })).toBe(matrix);
});
