import { describe, expect, test } from "vitest";
import { MODELS } from "../../shared/plan/devices/catalog/catalog.ts";
import { summarizeReasons } from "../../shared/plan/devices/reason.ts";
import { assertReceiversKnown } from "../../shared/plan/devices/receivers.ts";
import { settingsFrom } from "../../shared/plan/settings/resolve.ts";
import { audio, dolbyVision, media, planFor, subtitle, UHD_HDR, video, warningCodes } from "../support/media.ts";

const IN_PLACE = { inPlace: true };
const ANY_LOSS = { allowQualityLoss: true };
const film = (picture, container = "mkv", ...more) => media(container, [video(picture), audio(), ...more]);
const older = (codec, more = {}) => ({ codec, profile: undefined, level: undefined, ...more });
const doubts = ({ warnings }) => warnings.filter(({ code }) => code === "may-not-play");

const BLU_RAY = { level: 4.1, bitrate: 30e6 };
const HI10 = { profile: "high 10", bitDepth: 10 };
const AV1 = { codec: "av1", profile: "main" };
const MPEG2 = older("mpeg2video", { interlaced: true });

test.each([
  ["lg_webos_4k@plex,samsung_tizen_4k@plex", { ...UHD_HDR, bitrate: 75e6 }],
  ["apple_tv_4k_3rd_gen@plex", UHD_HDR],
  ...[MPEG2, older("mpeg4"), HI10, { interlaced: true }].map((picture) => ["apple_tv@infuse", picture]),
  ...["mpeg2video", "mpeg4", "vc1", "vp9"].map((codec) => ["apple_tv@jellyfin", older(codec)]),
  ["fire_tv,fire_tv_hd,chromecast_google_tv@jellyfin,google_tv@plex,onn@emby", MPEG2],
  ...[MPEG2, older("vc1"), { ...UHD_HDR, transfer: "hlg" }, dolbyVision(7, 6), dolbyVision(8, 1)].map((picture) => [
    "shield,shield@plex,shield@jellyfin,shield@kodi",
    picture,
  ]),
  ["roku@jellyfin", older("mpeg4")],
  ["roku_ultra@jellyfin,roku_express_4k@jellyfin", AV1],
  ["samsung_tizen_4k@jellyfin,apple_tv_4k_3rd_gen@jellyfin,apple_tv_4k_3rd_gen@infuse", dolbyVision(7, 6)],
  ["lg_webos_25@jellyfin,vizio,roku_tv_4k", dolbyVision(8, 1)],
  ["desktop,shield@kodi", HI10],
])("%s play %j from Matroska as it is", (devices, picture) => {
  expect(planFor(film(picture), devices)).toMatchObject({ action: "none", warnings: [] });
});

test("Plex on an Apple TV keeps ASS and PGS, and Dolby Vision 8 moves to MP4 for an LG", () => {
  const styled = film({}, "mkv", subtitle("ass"), subtitle("hdmv_pgs_subtitle"));
  expect(planFor(styled, "apple_tv@plex").action).toBe("none");
  const { action, result } = planFor(film(dolbyVision(8, 1)), "lg_webos_4k@jellyfin");
  expect([action, result.container, result.streams[0].dolbyVision?.profile]).toEqual(["remux", "mp4", 8]);
});

test("every model and app plays 1080p H.264 in MP4, and the Nest Hubs alone do not", () => {
  const ids = MODELS.flatMap(({ id, apps }) => [id, ...Object.keys(apps).map((app) => `${id}@${app}`)]);
  const objectors = planFor(film({}, "mp4"), ids.join()).streams.flatMap(({ reasons }) => reasons);
  expect([...new Set(objectors.map(({ device }) => device.slice(0, 8)))]).toEqual(["nest_hub"]);
});

describe("an assumed limit", () => {
  test.each([
    ["roku_ultra", BLU_RAY, "mkv", "h264:bitrate"],
    ["roku_express@jellyfin", BLU_RAY, "mp4", "h264:bitrate"],
    ["roku_ultra@plex", MPEG2, "mkv", "mpeg2video"],
    ["lg_webos_4k@plex", { ...UHD_HDR, bitrate: 95e6 }, "mkv", "hevc:bitrate"],
    ["xbox_series", { ...UHD_HDR, transfer: "hlg" }, "mkv", "hevc:hdr"],
    ["android_phone", { width: 3840, height: 2160 }, "mp4", "h264:resolution"],
    ["chrome", UHD_HDR, "mp4", "hevc"],
    ["fire_tv_stick_4k", { reordersFrames: true }, "avi", "containers"],
  ])("of %s leaves %j in %s alone until %s is confirmed", (device, picture, container, limit) => {
    const file = film(picture, container);
    const planned = planFor(file, device, ANY_LOSS, IN_PLACE);
    const [model] = device.split("@");
    expect([planned.action, ...warningCodes(planned)]).toEqual(["none", "may-not-play"]);
    expect(planned.warnings[0].message).toContain(`confirmed = ["${limit}"] to [custom_devices.${model}]`);

    const confirmed = { ...ANY_LOSS, customDevices: { [model]: { confirmed: [limit] } } };
    expect(planFor(file, device, confirmed, IN_PLACE).action).toBe("transcode");
    const { action, reasons, streams } = planFor(file, device);
    expect([action, [...reasons, ...streams[0].reasons][0].assumed]).toEqual(["transcode", true]);
  });

  test.each([
    ["shield", AV1, {}],
    ["chromecast_3rd_gen", older("mpeg4"), {}],
    ["samsung_tizen_4k", older("mpeg4"), {}],
    ["fire_tv_stick_lite", { ...UHD_HDR, ...AV1 }, {}],
    [
      "roku_ultra@jellyfin",
      { pixelAspect: 1.33, bitrate: 30e6 },
      { roku_ultra: { video: [{ codec: "h264", bitrate: "20M" }] } },
    ],
    ["kodi", UHD_HDR, { kodi: { containers: "mp4", video: [{ codec: "h264" }], audio: [{ codec: "aac" }] } }],
  ])("is not what %s has against %j", (device, picture, customDevices) => {
    const { action, streams } = planFor(film(picture, "mp4"), device, { ...ANY_LOSS, customDevices }, IN_PLACE);
    expect([action, streams[0].reasons.some(({ assumed }) => assumed)]).toEqual(["transcode", false]);
  });

  test("lets the other work go on, once", () => {
    const first = planFor(media("mkv", [video(BLU_RAY), audio("dts", 6)]), "roku", {}, IN_PLACE);
    expect([first.action, doubts(first).length]).toEqual(["audio", 1]);
    expect(planFor(first.result, "roku", {}, IN_PLACE).action).toBe("none");
  });

  test("steers a rewrite to the container in which the picture is known to play", () => {
    const planned = planFor(media("mp4", [video(AV1), audio("flac")]), "samsung_tizen_4k", {}, IN_PLACE);
    expect([planned.result.container, doubts(planned)]).toEqual(["webm", []]);
  });

  test.each([
    ["roku_ultra", { ...HI10, bitrate: 30e6 }, { codec: "hevc", width: 1920 }, 0],
    ["roku_express", { ...HI10, bitrate: 30e6 }, { codec: "h264", width: 1920 }, 1],
    ["roku_express", { ...HI10, bitrate: 3e6 }, { codec: "h264", width: 1920 }, 0],
    ["android_phone,apple_tv_4k_3rd_gen", { ...UHD_HDR, ...AV1 }, { width: 3840, transfer: "hdr10" }, 2],
    ["chrome,apple_tv_4k_3rd_gen", { ...UHD_HDR, ...AV1 }, { codec: "hevc", transfer: "hdr10" }, 1],
  ])("of %s makes a forced encode of %j no worse", (devices, picture, output, doubted) => {
    const planned = planFor(film(picture, "mp4"), devices, ANY_LOSS, IN_PLACE);
    expect(planned.streams[0]).toMatchObject({ action: "convert", output });
    expect([planned.streams[0].encoding.starvedBy, doubts(planned).length]).toEqual([undefined, doubted]);
    expect(planFor(planned.result, devices, ANY_LOSS, IN_PLACE).action).toBe("none");
  });
});

describe("a receiver", () => {
  const HOME = "shield@plex,chromecast_3rd_gen";
  const reasons = (values, devices = HOME) =>
    planFor(media("mp4", [video(), audio("ac3", 6)]), devices, values).streams.flatMap((stream) => stream.reasons);

  test.each([
    [{}, ["shield@plex", "chromecast_3rd_gen"]],
    [{ passthrough: "ac3" }, []],
    [{ passthrough: "shield:all" }, ["chromecast_3rd_gen"]],
    [{ passthrough: "Nvidia:DTS+AC-3" }, ["chromecast_3rd_gen"]],
    [{ passthrough: "shield:truehd,chromecast:ac3" }, ["shield@plex"]],
    [{ customDevices: { shield: { passthrough: "all" } } }, ["chromecast_3rd_gen"]],
  ])("of %j leaves %j without AC-3", (values, devices) => {
    const lacking = reasons(values).filter(({ code }) => code === "audio-codec");
    expect([...new Set(lacking.map(({ device }) => device))]).toEqual(devices);
  });

  test.each([
    [{}, "shield", "--passthrough ac3"],
    [{}, HOME, "--passthrough DEVICE:ac3"],
    [{ passthrough: "shield:all" }, HOME, "--passthrough chromecast_3rd_gen:ac3"],
  ])("with %j for %s is offered as %s", (values, devices, advice) => {
    expect(summarizeReasons(reasons(values, devices))[0].message).toContain(advice);
  });

  test("is stored in a form that reads back the same", () => {
    const { passthrough } = settingsFrom({ passthrough: "shield:dts+truehd,eac3,ac3" });
    expect(passthrough).toEqual(["ac3", "eac3", "shield:dts", "shield:truehd"]);
    expect(settingsFrom({ passthrough }).passthrough).toEqual(passthrough);
  });

  test.each([
    ["sheild:all", /--passthrough: .*Did you mean "shield"/],
    ["shield:atmos", /ac3, eac3/],
    ["shield", /shield:all/],
    [":all", /names no device/],
  ])("%s is an error", (passthrough, message) => {
    expect(() => assertReceiversKnown(settingsFrom({ passthrough }).passthrough, {})).toThrow(message);
  });
});
