import { describe, expect, test } from "vitest";
import { peakMeter } from "../../shared/media/info/peaks.ts";
import { resolveTarget } from "../../shared/plan/devices/target.ts";
import { playsAsItIs } from "../../shared/plan/planner/as-it-is.ts";
import { settingsFrom } from "../../shared/plan/settings/resolve.ts";
import { audio, font, media, ofType, planFor, subtitle, UHD_HDR, video } from "../support/media.ts";

const PGS = "hdmv_pgs_subtitle";
const eng = { language: "eng" };
const ger = { language: "ger" };
const starts = { language: "eng", flags: ["default"] };
const atmos = audio("truehd", 8, { ...starts, objects: "atmos" });
const ac3 = (more = eng) => audio("ac3", 6, { bitrate: 640e3, ...more });
const aac = (more = eng) => audio("aac", 2, { bitrate: 128e3, ...more });

const box = (sounds, subtitles = ["subrip"]) => ({
  name: "Box",
  containers: ["mkv"],
  video: [{ codec: "h264" }],
  audio: sounds.map((codec) => (codec === "aac" ? { codec, channels: 2 } : { codec })),
  subtitles: subtitles.map((codec) => ({ codec })),
});
const customDevices = {
  stereo: box(["aac"]),
  dolby: box(["aac", "ac3", "eac3"]),
  cinema: box(["aac", "ac3", "eac3", "truehd", "dts"], ["subrip", "ass", PGS]),
  metered: { ...box(["aac", "ac3", "eac3", "truehd"]), maxTotalBitrate: "3M" },
};
const versionOf = (streams, devices, values = {}, request = {}) =>
  planFor(media("mkv", streams), devices, { customDevices, ...values }, { lean: true, ...request });
/** Such as `1>eac3/6`: the source's index, then what it becomes. */
const made = (planned, type) =>
  ofType(planned, type)
    .filter(({ output }) => output)
    .map(({ source, action, output, sidecar }) => {
      const channels = output.channels ? `/${output.channels}` : "";
      return `${source.index}${action === "copy" ? "=" : ">"}${output.codec}${channels}${sidecar ?? ""}`;
    });

describe("a version", () => {
  const uhd = video(UHD_HDR);

  test.each([
    ["stereo", [atmos, ac3()], ["1>aac/2"]],
    ["dolby", [atmos, ac3()], ["2=ac3/6"]],
    ["cinema", [atmos, ac3(), aac()], ["1=truehd/8"]],
    ["cinema,dolby", [atmos, ac3(), aac()], ["2=ac3/6", "1=truehd/8"]],
    ["dolby,stereo", [audio("dts", 6, starts)], ["1>aac/2", "1>eac3/6"]],
    ["dolby", [audio("dts", 6, starts), aac({ ...eng, title: "Stereo" })], ["1>eac3/6"]],
    // These may be three languages.
    ["stereo", [audio("truehd", 8), ac3({}), ac3({}), audio("dts", 6)], ["1>aac/2", "3>aac/2", "4>aac/2"]],
    // The nameless track may be a commentary.
    ["stereo", [audio("dts", 6, starts), aac()], ["1>aac/2"]],
    ["stereo", [ac3(starts), ac3(ger), aac({ ...eng, title: "Commentary" })], ["1>aac/2", "2>aac/2", "3=aac/2"]],
  ])("for %s keeps only the sound that they play (%#)", (devices, sounds, expected) => {
    expect(made(versionOf([uhd, ...sounds], devices), "audio")).toEqual(expected);
  });

  test("needs no consent, and its losses are told", () => {
    const planned = versionOf([uhd, atmos, font(), video()], "chromecast_1st_gen");
    expect([planned.action, planned.result.streams.length]).toEqual(["transcode", 2]);
    expect(planned.streams.filter(({ sidecar }) => sidecar)).toEqual([]);
    expect(planned.losses.map(({ kind }) => kind)).toEqual(
      expect.arrayContaining(["resolution", "dynamic-range", "object-audio", "channels", "picture", "metadata"]),
    );
  });

  const unread = { ocr: new Map([[1, { failure: { message: "no model" } }]]) };
  test.each([
    ["stereo", [subtitle(PGS, eng)], {}, ["1>subrip"], 0],
    ["stereo", [subtitle(PGS, eng), subtitle("subrip", eng)], {}, ["2=subrip"], 0],
    ["stereo", [subtitle(PGS, eng)], { takenSidecars: [".en.srt"] }, [], 0],
    ["stereo", [subtitle(PGS, eng)], unread, [`1=${PGS}`], 0],
    ["stereo,cinema", [subtitle(PGS, eng)], {}, ["1>subrip", `1=${PGS}`], 0],
    ["stereo", [subtitle("ass", eng)], {}, ["1>subrip"], 0],
    ["stereo", [subtitle("ass", eng), subtitle("subrip", eng)], {}, ["2=subrip"], 0],
    ["cinema", [subtitle("ass", eng)], {}, ["1=ass"], 1],
  ])("for %s keeps the subtitles and fonts that they show (%#)", (devices, subtitles, request, expected, fonts) => {
    const planned = versionOf([uhd, ...subtitles, font()], devices, {}, request);
    expect([made(planned, "subtitle"), made(planned, "attachment").length]).toEqual([expected, fonts]);
  });

  test("starts the text where it leaves out pictures that started", () => {
    const { result } = versionOf([video(), subtitle(PGS, starts), subtitle("subrip", eng)], "stereo");
    expect(result.streams.slice(1)).toMatchObject([{ codec: "subrip", flags: { default: true } }]);
  });

  const peaking = (total) => ({ peaks: { total, streams: { 0: total - 2e5, 1: 128e3 } } });
  test.each([
    ["extra languages and a title", [aac(starts), audio("dts", 6, ger)], { keepAudio: "eng", title: "clear" }, true],
    ["a later language that does not play", [aac(starts), audio("dts", 6, ger)], {}, true],
    ["a wanted language that does not play", [aac(starts), audio("dts", 6, ger)], { keepAudio: "eng,de" }, false],
    ["sound that starts and does not play", [ac3(starts), aac()], {}, false],
    ["an unwanted language that starts", [aac(starts), aac(ger)], { keepAudio: "de" }, false],
    ["another default", [aac(starts), aac(ger)], { setDefaultAudio: "de" }, false],
    ["a picture above the preset", [aac()], { videoQuality: "720p" }, false],
    ["an average above the cap", [aac()], { maxTotalBitrate: "6M" }, false],
    ["peaks under the cap", [aac()], { maxTotalBitrate: "8M" }, true, peaking(7.9e6)],
    ["peaks above the cap", [aac()], { maxTotalBitrate: "8M" }, false, peaking(8.1e6)],
    ["only picture subtitles", [aac(), subtitle(PGS, eng)], {}, false],
    ["picture subtitles that nobody wants", [aac(), subtitle(PGS, ger)], { keepSubtitles: "eng" }, true],
    ["unwanted ones that start", [aac(), subtitle(PGS, starts)], { keepSubtitles: "de" }, false],
    ["picture subtitles beside their text", [aac(), subtitle(PGS, eng), subtitle("subrip", eng)], {}, true],
    ["such pictures that start", [aac(), subtitle(PGS, starts), subtitle("subrip", eng)], {}, false],
  ])("is needless or not for an original with %s", (_, tracks, values, expected, more = {}) => {
    const policy = settingsFrom({ customDevices, ...values });
    const target = resolveTarget(["stereo"], { custom: policy.customDevices });
    const original = media("mkv", [video(), ...tracks], { title: "Old", ...more });
    expect(playsAsItIs({ media: original, target, policy, request: {} })).toBe(expected);
  });
});

describe("a total cap", () => {
  const remux = video({ bitrate: 30e6 });
  const capped = (streams, cap, devices = "cinema", request = {}, more = {}) =>
    planFor(media("mkv", streams, { size: 25e9, ...more }), devices, { customDevices, maxTotalBitrate: cap }, request);
  const rates = (planned) =>
    planned.result.streams.slice(1).map(({ channels, bitrate }) => `${channels}@${bitrate / 1e3}`);

  test.each([
    ["8M", 1080, ["6@640"]],
    ["4M", 720, ["6@448"]],
    ["2M", 720, ["2@192"]],
    ["1M", 540, ["2@128"]],
    ["500k", 360, ["2@64"]],
  ])("of %s gives a Blu-ray %i lines and the sound %s", (cap, height, sound) => {
    const planned = capped([remux, atmos], cap);
    expect([planned.result.streams[0].height, rates(planned)]).toEqual([height, sound]);
  });

  test.each([
    ["gives up lines before frames", { frameRate: 60 }, "4M", "cinema", { height: 720, frameRate: 60 }],
    ["halves the frames of a small picture", { frameRate: 60 }, "1.1M", "cinema", { height: 540, frameRate: 30 }],
    ["takes HEVC where all play it", {}, "4M", "shield", { height: 1080, codec: "hevc" }],
    ["keeps HDR", UHD_HDR, "8M", "shield", { height: 1440, transfer: "hdr10" }],
    ["leaves an easy picture its size", { bitrate: 1e6, codec: "vp9" }, "3M", "cinema", { height: 1080 }],
  ])("%s", (_, picture, cap, devices, expected) => {
    expect(capped([video({ bitrate: 30e6, ...picture }), aac()], cap, devices).result.streams[0]).toMatchObject(
      expected,
    );
  });

  test("takes from the other languages first, and drops none", () => {
    const dubs = ["ger", "fre", "spa"].map((language) => ac3({ language }));
    expect(rates(capped([remux, ac3(starts), ...dubs], "4M"))).toEqual(["6@448", "2@128", "2@128", "2@128"]);
  });

  test("drops only a disc's second form of one sound, since any other track may be a commentary", () => {
    const planned = capped([remux, atmos, ac3(), ac3()], "3M");
    expect(made(planned, "audio")).toEqual(["1>eac3/6", "3>aac/2"]);
  });

  test("converts lossless sound where that spares the picture, and copies sound that takes a fair share", () => {
    const peaks = { total: 12e6, streams: { 0: 7e6, 1: 5e6 } };
    expect(capped([video(), atmos], "8M", "cinema", {}, { peaks }).action).toBe("audio");
    expect(made(capped([remux, ac3()], "8M"), "audio")).toEqual(["1=ac3/6"]);
  });

  test("needs consent in place", () => {
    const { refusals, losses } = capped([remux, atmos], "2M", "cinema", { inPlace: true });
    expect(refusals.map(({ code }) => code)).toEqual(["quality-loss"]);
    const asked = losses.filter(({ needsConsent }) => needsConsent).map(({ kind }) => kind);
    expect(asked).toEqual(["resolution", "object-audio", "lossless-audio", "channels"]);
  });

  test("that is a device's own shares out the bits in the same way", () => {
    const planned = versionOf([remux, atmos], "metered");
    expect([planned.result.streams[0].height, rates(planned)]).toEqual([720, ["6@448"]]);
  });

  test("that is too low is refused with the least that would do", () => {
    const tracks = [remux, ac3(), ac3(ger)];
    expect(capped(tracks, "200k").refusals).toMatchObject([
      {
        code: "total-bitrate",
        message: expect.stringMatching(/200k is too low for its 2 sound tracks.* 270k or more/),
      },
    ]);
    expect(["260k", "270k"].map((cap) => capped(tracks, cap).action)).toEqual(["refuse", "transcode"]);
  });

  test("that is too low is named as the cause, and not a container that would fail as well", () => {
    const { refusals, result } = capped(
      [video({ ...UHD_HDR, bitrate: 30e6 }), atmos],
      "100k",
      "roku_streaming_stick_4k@plex",
      { lean: true },
    );
    expect([result.container, refusals.map(({ code }) => code)]).toEqual(["mkv", ["total-bitrate"]]);
  });

  test("is measured over a sliding window, with the container and without the fonts", () => {
    const fonts = { ...font(), size: 9e6 };
    const meter = peakMeter(media("mkv", [video(), aac(), fonts], { duration: 100, size: 9e6 + 3e6 + 1e5 }));
    for (const time of [24.9, 15, 60]) meter.add({ stream: time > 20 ? 0 : 1, time, size: 1e6 });
    expect(meter.peaks()).toEqual({ total: 1_608_000, streams: { 0: 8e5, 1: 8e5 } });
  });
});
