import { expect, test } from "vitest";
import { PREVIEW } from "../../shared/plan/planner/plan.ts";
import { audio, dolbyVision, font, media, planFor, subtitle, UHD_HDR, video } from "../support/media.ts";

const h264 = { codec: "h264", modes: [{ width: 1920, height: 1080, fps: 60 }] };
const hevc = (...hdr) => ({ codec: "hevc", bit_depth: 10, hdr: ["hdr10", ...hdr] });
const sounds = (...codecs) => [{ codec: "aac", channels: 2 }, ...codecs.map((codec) => ({ codec }))];
const shown = (...codecs) => codecs.map((codec) => ({ codec }));
const player = (containers, video, more) => ({ containers, video, audio: sounds(), ...more });
const custom_devices = {
  cinema: player(["mkv", "mp4"], [h264, hevc("dv7", "dv8", "hdr10plus")], {
    audio: sounds("truehd", "eac3"),
    subtitles: shown("ass", "subrip", "mov_text"),
  }),
  tv: player(["mkv", "mp4"], [h264, hevc()], { subtitles: shown("subrip", "mov_text") }),
  stick: player(["mp4"], [h264], { subtitles: shown("mov_text") }),
  browser: player(["mp4"], [h264], { audio: [{ codec: "aac" }], first_audio_only: true }),
  oled: player(
    ["mkv", "mp4"],
    [
      { ...hevc("dv8"), containers: ["mp4"] },
      { ...hevc(), dolby_vision_fallback: false },
    ],
  ),
  slow: player(["mkv"], [{ ...h264, bitrate: "10M" }]),
  small: player(
    ["mkv"],
    [
      {
        codec: "h264",
        modes: [
          { width: 1920, height: 1080, fps: 30 },
          { width: 1280, height: 720, fps: 60 },
        ],
      },
    ],
  ),
};
const inPlace = (streams, devices, values = {}, container = "mkv") =>
  planFor(media(container, streams), devices, { custom_devices, ...values }, { inPlace: true });
const lost = ({ losses }) => losses.map(({ kind, devices }) => [kind, ...devices].join(" "));
const made = ({ streams }) => streams.slice(1).map(({ output, sidecar }) => sidecar ?? output?.codec);

const atmos = audio("truehd", 8, { objects: "atmos", language: "eng" });
const ass = subtitle("ass", { language: "eng", flags: ["default"] });
const dv7 = video(dolbyVision(7, 6));

test.each([
  [
    "Atmos that one device plays, in MP4",
    [video(), atmos],
    "cinema,stick",
    "refuse",
    ["object-audio cinema", "lossless-audio cinema", "channels cinema"],
  ],
  ["Atmos that stays beside one more track", [video(), atmos], "cinema,tv", "audio", []],
  ["Atmos that no device plays", [video(), atmos], "stick", "audio", []],
  ["Dolby Vision that one device shows", [dv7], "cinema,tv", "refuse", ["dolby-vision cinema"]],
  ["Dolby Vision that no device shows", [dv7], "tv", "remux", ["dolby-vision"]],
  ["UHD for an HD stick", [video(UHD_HDR)], "tv,stick", "refuse", ["resolution tv", "dynamic-range tv", "picture tv"]],
  ["a Blu-ray under a cap", [video({ bitrate: 30e6 })], "tv,slow", "refuse", ["bitrate tv", "picture tv"]],
  ["the same with no other device", [video({ bitrate: 30e6 })], "slow", "refuse", ["bitrate", "picture"]],
  ["an encode at full quality", [video({ codec: "hevc" })], "tv,stick", "transcode", ["picture tv"]],
  [
    "fields that become half as many frames",
    [video({ interlaced: true, frameRate: 25 })],
    "small",
    "refuse",
    ["frame-rate", "picture"],
  ],
  ["ASS and its font", [video(), ass, font()], "cinema,stick", "remux", []],
  ["a font that nothing uses", [video(), font()], "stick", "remux", ["metadata"]],
  ["teletext", [video(), subtitle("dvb_teletext")], "stick", "remux", ["captions"]],
])("%s", (_, streams, devices, action, losses) => {
  const planned = inPlace(streams, devices);
  expect([planned.action, lost(planned)]).toEqual([action, losses]);
});

test.each([
  [[atmos], "stick", {}, ["aac", "eac3", ".en.mka"]],
  [[atmos], "stick", { surround: "drop" }, ["aac"]],
  [[atmos, audio("ac3", 6, { language: "eng", title: "Compatibility Track" })], "stick", {}, ["aac", "ac3", ".en.mka"]],
  [[audio("flac", 2)], "stick", {}, ["aac", ".mka"]],
  [[audio("flac", 2)], "stick", { tag_original_audio: true, original_language: "jpn" }, ["aac", ".ja.mka"]],
  [[audio("dts", 6)], "stick", {}, ["aac", "eac3"]],
  [[audio("dts", 7)], "stick", {}, ["aac", "eac3", ".mka"]],
  [[ass, font()], "cinema,tv", {}, ["subrip", "ass", "ttf"]],
  [[ass, font()], "stick", {}, ["mov_text", ".en.ass", ".fonts.mks", ".fonts.mks"]],
  [[subtitle("subrip", { language: "eng" }), subtitle("ass", { language: "eng" })], "tv", {}, ["subrip", "ass"]],
])("what no device plays is kept (%#)", (streams, devices, values, outputs) => {
  const planned = inPlace([video(), ...streams], devices, values);
  expect([made(planned), lost(planned)]).toEqual([outputs, []]);
});

test("a refusal names the devices, and the kinds that would let the work run", () => {
  const refused = inPlace([video(), atmos], "cinema,stick", { allow_loss: "channels" });
  expect(refused.refusals[0].message).toMatch(
    /cinema plays it today.*--allow-loss channels,object-audio,lossless-audio.*make a version/,
  );
  const allowed = inPlace([video(), atmos], "cinema,stick", { allow_loss: "channels,object-audio,lossless-audio" });
  expect([allowed.action, lost(allowed), made(allowed).at(-1)]).toEqual(["audio", lost(refused), ".en.mka"]);
});

test.each([
  ["mp4", ["channels browser"]],
  ["mkv", []],
])("surround that moves behind stereo is lost to a first-track player that opens the %s today", (container, losses) => {
  expect(lost(inPlace([video(), audio("aac", 6)], "browser,stick", {}, container))).toEqual(losses);
});

test("where each container loses something else, the refusal names both ways, and either runs", () => {
  const streams = [video(dolbyVision(8, 1)), atmos];
  const planWith = (allow_loss) => inPlace(streams, "cinema,oled", { allow_loss });
  const ways = planWith([]).refusals[0].parts.filter(({ setting }) => setting === "allowLoss");
  expect(ways.map(({ value }) => planWith(value)).map(({ action, result }) => [action, result.container])).toEqual([
    ["audio", "mp4"],
    ["audio", "mkv"],
  ]);
});

test("a container without the loss is taken before the file's own", () => {
  const planned = inPlace([video(), atmos], "cinema,tv", {}, "mp4");
  expect([planned.result.container, lost(planned)]).toEqual(["mkv", []]);
});

test.each([
  ["frame-rate", { width: 1920, frameRate: 30 }],
  ["resolution", { width: 1280, frameRate: 60 }],
])("where one of two losses must be, the one that is allowed is taken: %s", (allow_loss, picture) => {
  const planned = inPlace([video({ frameRate: 60 })], "small", { allow_loss });
  expect(planned).toMatchObject({ action: "transcode", result: { streams: [picture] } });
});

const RECEIVER = { passthrough: "shield:all" };

test.each([
  [[video({ frameRate: 60 })], "small", { allow_loss: "resolution" }],
  [[video({ frameRate: 60 })], "small", { allow_loss: "frame-rate" }],
  [[video(dolbyVision(8, 1)), atmos], "shield,lg_webos_4k", { ...RECEIVER, allow_loss: "dolby-vision" }],
  [[video(dolbyVision(8, 1)), atmos], "shield,lg_webos_4k", RECEIVER],
])("a preview shows the losses that work in place would have (%#)", (streams, devices, values) => {
  const preview = planFor(media("mkv", streams), devices, { custom_devices, ...values }, PREVIEW);
  expect(lost(preview)).toEqual(lost(inPlace(streams, devices, values)));
  expect(preview.refusals).toEqual([]);
});

test.each([
  ["shield@jellyfin", 6, undefined, "flac"],
  ["shield@jellyfin,lg_webos_4k@jellyfin", 2, undefined, "flac"],
  ["shield@jellyfin,lg_webos_4k@jellyfin", 6, 4_608_000, "pcm_s16le"],
  ["shield@jellyfin,lg_webos_4k@jellyfin", 6, undefined, "pcm_s24le"],
])("a disc's PCM stays lossless in the film for %s, with %i channels at %s", (devices, channels, bitrate, codec) => {
  const planned = inPlace([video(), audio("pcm_bluray", channels, { bitrate }), audio("ac3", 6)], devices, {}, "m2ts");
  expect([planned.result.container, made(planned).sort(), lost(planned)]).toEqual(["mkv", ["ac3", codec], []]);
});
