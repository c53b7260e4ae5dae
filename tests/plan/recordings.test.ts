import { expect, test } from "vitest";
import { audio, media, planFor, video, warningCodes } from "../support/media.ts";

const CAST = "chromecast_3rd_gen";
const SD = { width: 720, height: 576 };
const programme = (number, streams, more = {}) => ({ number, streams, start: 0, ...more });
const multiplex = (second = {}, sound = "mp2") =>
  media("ts", [video(SD), audio(sound), video(), audio(sound), audio("mp2")], {
    programmes: [programme(1, [0, 1], second), programme(2, [2, 3], { name: "Two" }), programme(3, [4], second)],
  });
const sources = (planned) => [
  ...new Set(planned.streams.flatMap(({ source, output }) => (output ? source.index : []))),
];

test.each([
  ["the largest picture", {}, [2, 3], [0, 4]],
  ["the chosen picture", { primaryVideoStreamIndex: 0 }, [0, 1], [2, 4]],
])("%s gets its own programme's sound, and the other channels are listed as lost", (_, values, kept, lost) => {
  const planned = planFor(multiplex(), CAST, { container: "mp4", ...values });
  expect(sources(planned)).toEqual(kept);
  expect(planned.losses.flatMap(({ stream }) => stream ?? [])).toEqual(lost);
});

test.each([
  [{ container: "mp4" }, {}, "refuse"],
  [{ container: "mp4", allowLoss: ["picture", "channels"] }, {}, "refuse"],
  [{ container: "mp4", allowQualityLoss: true }, {}, "audio"],
  [{ container: "mp4", primaryVideoStreamIndex: 2 }, {}, "audio"],
  [{ container: "keep" }, {}, "audio"],
  [{ container: "keep" }, { start: 4000 }, "refuse"],
])("in place, with %j and other programmes at %j, the action is %s", (values, clock, action) => {
  expect(planFor(multiplex(clock, "dts"), CAST, values, { inPlace: true }).action).toBe(action);
});

test("a transport stream keeps every programme, and needs no work once the first one plays", () => {
  const values = { container: "keep", videoQuality: "360p" };
  const { result } = planFor(multiplex(), CAST, values);
  expect(result.programmes.map(({ number, name }) => [number, name])).toEqual([
    [2, "Two"],
    [1, undefined],
    [3, undefined],
  ]);
  expect(result.streams[0].height).toBe(360);
  expect(planFor(result, CAST, values).action).toBe("none");
});

test.each([
  ["a copy", "mkv", {}, {}, [], false],
  ["an encode", "mkv", { codec: "mpeg2video" }, {}, [".en.sdh.srt"], false],
  ["an encode without subtitles", "mkv", { codec: "mpeg2video" }, { keepSubtitles: "none" }, [], false],
  ["frames without times", "avi", { reordersFrames: true }, {}, [], true],
])("closed captions in %s", (_, container, picture, values, sidecars, isLost) => {
  const film = media(container, [video({ closedCaptions: true, ...picture }), audio("aac", 2, { language: "eng" })]);
  const planned = planFor(film, CAST, values);
  expect(planned.streams.flatMap(({ sidecar }) => sidecar ?? [])).toEqual(sidecars);
  expect(warningCodes(planned).includes("captions-lost")).toBe(isLost);
});
