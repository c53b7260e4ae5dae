import { expect, test } from "vitest";
import { make } from "../../shared/convert/pipeline/make.ts";
import { resolveTarget } from "../../shared/plan/devices/target.ts";
import { whyLeftAlone } from "../../shared/plan/planner/left-alone.ts";
import { optionalEncode } from "../../shared/plan/planner/optional-encodes.ts";
import { settingsFrom } from "../../shared/plan/settings/resolve.ts";
import { audio, media, planFor, subtitle, video, warningCodes } from "../support/media.ts";

const CAST = "chromecast_3rd_gen";
const outcomeOf = (planned) => whyLeftAlone(planned)?.code ?? planned.action;

test.each([
  ["h264", "aac", "remux", "remux"],
  ["h264", "dts", "remux", "max-work"],
  ["h264", "dts", "audio", "audio"],
  ["mpeg2video", "aac", "remux", "max-work"],
  ["mpeg2video", "dts", "audio", "max-work"],
  ["mpeg2video", "dts", "transcode", "transcode"],
])("%s with %s, under a limit of %s, gives %s", (codec, sound, maxWork, outcome) => {
  const planned = planFor(media("mkv", [video({ codec }), audio(sound)]), CAST, { maxWork }, { inPlace: true });
  expect(outcomeOf(planned)).toBe(outcome);
});

test("another container is taken where it keeps the work within the limit", () => {
  const box = {
    containers: ["mp4", "mkv"],
    video: [{ codec: "h264" }],
    audio: [{ codec: "aac" }, { codec: "flac", containers: ["mkv"] }],
  };
  const planWithin = (maxWork) =>
    planFor(media("mp4", [video(), audio("flac")]), "box", { maxWork, customDevices: { box } });
  expect(planWithin("transcode")).toMatchObject({ action: "audio", result: { container: "mp4" } });
  expect(planWithin("remux")).toMatchObject({ action: "remux", result: { container: "mkv" } });
});

test.each([
  [undefined, "eng eng ger fre und"],
  ["eng", "eng eng und"],
  ["de,fr", "ger fre und"],
  ["eng+1,und+0", "eng"],
  ["none", ""],
])("the OCR languages %s read %j, and every picture track stays", (ocrLanguages, read) => {
  const pictures = ["eng", "eng", "ger", "fre", undefined].map((language) => subtitle("dvd_subtitle", { language }));
  const planned = planFor(media("mkv", [video(), audio(), ...pictures]), "roku", { ocrLanguages });
  const languagesOf = (wanted) =>
    planned.streams
      .filter(({ action, source }) => action === wanted && source.type === "subtitle")
      .map(({ source }) => source.language ?? "und");
  expect([languagesOf("ocr").join(" "), languagesOf("copy").length]).toEqual([read, 5]);
  expect(planned.action).toBe(read ? "remux" : "none");
});

const seeded = media(
  "mkv",
  [
    video(),
    audio("aac", 2, { language: "eng" }),
    audio("aac", 2, { language: "ger", bitrate: 1e5 }),
    audio("aac", 2, { language: "fre", bitrate: 3e5 }),
    subtitle("subrip", { language: "ger" }),
  ],
  { title: "Ripped by someone", size: 2.5e8, duration: 1000 },
);

test.each([
  ["any", {}, "none"],
  ["any", { title: "clear" }, "hard-linked"],
  ["any", { setDefaultAudio: "ger" }, "hard-linked"],
  ["any", { keepSubtitles: "none" }, "hard-linked"],
  ["any", { keepAudio: "eng,fre" }, "hard-linked"],
  ["any", { keepAudio: "eng" }, "remux"],
  ["any", { title: "clear", rewriteLinked: true }, "remux"],
  ["any", { videoCodec: "hevc" }, "transcode"],
  [CAST, { title: "clear" }, "remux"],
])("a hard-linked film for %s with %j gives %s", (devices, values, outcome) => {
  const planned = planFor(seeded, devices, values, { inPlace: true, linked: true });
  expect(outcomeOf(planned)).toBe(outcome);
  expect(warningCodes(planned).includes("stored-twice")).toBe(!["none", "hard-linked"].includes(outcome));
});

test.each([
  ["h264", "aac", "any", { videoCodec: "hevc" }, "picture"],
  ["h264", "dts", CAST, { videoQuality: "360p" }, "picture"],
  ["h264", "flac", "any", { audioQuality: "320k" }, "sound"],
  ["prores", "aac", "any", { container: "mp4" }, "container"],
  ["h264", "dts", CAST, {}, undefined],
  ["h264", "dts", CAST, { audioQuality: "320k" }, undefined],
  ["mpeg2video", "aac", CAST, { videoCodec: "h264", audioQuality: "96k" }, undefined],
])("encoding %s with %s for %s by %j is only a wish for: %s", (codec, sound, devices, values, wish) => {
  const file = media("mkv", [video({ codec }), audio(sound)]);
  const input = { media: file, target: resolveTarget([devices]), policy: settingsFrom(values), request: {} };
  expect(optionalEncode(planFor(file, devices, values), input)?.wish).toBe(wish);
});

test.each([{ title: "clear" }, { tagOriginalAudio: true, originalLanguage: "eng" }])(
  "an encode that only %j sets off is a wish too",
  (values) => {
    const file = media("avi", [video({ codec: "unknown" }), audio()], { title: "Ripped" });
    const input = { media: file, target: [], policy: settingsFrom(values), request: {} };
    expect(optionalEncode(planFor(file, "any", values), input)).toEqual({ wish: "tidying", mostBytes: file.size });
  },
);

test("a hard-linked film is left alone when its pictures prove unreadable and only a trifle remains", async () => {
  const file = media("mkv", [video(), audio(), subtitle("dvd_subtitle", { language: "eng" })], { title: "Ripped" });
  const [values, request] = [{ title: "clear" }, { inPlace: true, linked: true }];
  const recognise = async () => new Map([[2, { failure: { message: "it is garbled" }, cues: [], warnings: [] }]]);
  const backend = { target: resolveTarget(["roku"]), settings: settingsFrom(values), recognise };
  const plan = planFor(file, "roku", values, request);
  const made = await (await make(backend, { plan, request })).verify();
  expect([outcomeOf(plan), outcomeOf(made.plan), made.product]).toEqual(["remux", "hard-linked", undefined]);
});
