import fc from "fast-check";
import { MODELS } from "../../shared/plan/devices/catalog/catalog.ts";
import { settingsFrom } from "../../shared/plan/settings/resolve.ts";
import { THOROUGH } from "../support/depth.ts";
import { audio, dolbyVision, font, media, subtitle, UHD_HDR, video } from "../support/media.ts";

// Films, devices and settings for the planner's property tests.

export const RUNS = { seed: 20_240_229, numRuns: Number(process.env.PLAYFIT_PROPERTY_RUNS ?? (THOROUGH ? 2000 : 400)) };
const pick = fc.constantFrom;
const some = (choices) => fc.record(choices, { requiredKeys: [] });

const format = pick(
  {},
  { level: 5.1, refFrames: 9 },
  { profile: "high 10", bitDepth: 10 },
  { profile: "high 4:4:4 predictive", chroma: "4:4:4" },
  { codec: "hevc", profile: "main", tag: "hev1" },
  { ...UHD_HDR, hdr10Plus: true },
  { ...UHD_HDR, transfer: "hlg" },
  { ...UHD_HDR, codec: "av1", profile: "main" },
  ...[
    [5, 0],
    [7, 6],
    [8, 1],
    [8, 4],
  ].map(([profile, id]) => dolbyVision(profile, id)),
  ...["vp8", "vp9", "mpeg2video", "mpeg4", "vc1"].map((codec) => ({ codec, profile: undefined, level: undefined })),
);
const picture = fc
  .tuple(
    format,
    some({
      width: fc.integer({ min: 64, max: 4200 }),
      height: fc.integer({ min: 64, max: 2300 }),
      frameRate: pick(undefined, 12, 24000 / 1001, 25, 33, 50, 60000 / 1001, 120),
      bitrate: pick(undefined, 3e5, 9e6, 30e6, 90e6),
      interlaced: fc.boolean(),
      variableFrameRate: fc.boolean(),
      pixelAspect: pick(8 / 9, 64 / 45),
      rotation: pick(90, 180),
    }),
  )
  .map(([base, more]) => video({ ...base, ...more }));

const labels = {
  language: pick("eng", "ger", "jpn", "pt-BR", "pt-PT", "zxx"),
  title: pick("Commentary", "DTS 5.1", "Stereo", "Score", "Forced", "AD", "Signs", "Compatibility Track"),
  flags: fc.subarray(["default", "forced", "commentary"]),
};
const OBJECTS = {
  eac3: { objects: "atmos" },
  truehd: { objects: "atmos" },
  dts: { objects: "dts-x", profile: "dts-hd ma" },
};
const sound = fc
  .tuple(
    pick("aac", "ac3", "eac3", "dts", "truehd", "flac", "opus", "vorbis", "mp3", "pcm_s16le", "pcm_bluray"),
    pick(1, 2, 6, 8),
    some({
      ...labels,
      bitrate: pick(96e3, 320e3, 1.5e6),
      sampleRate: pick(32_000, 44_100, 96_000),
      layout: pick(undefined),
    }),
  )
  .map((parts) => audio(...parts))
  .chain((track) =>
    OBJECTS[track.codec] && track.channels > 2 ? pick(track, { ...track, ...OBJECTS[track.codec] }) : pick(track),
  );
const text = fc
  .tuple(
    pick("subrip", "ass", "mov_text", "webvtt", "hdmv_pgs_subtitle", "dvd_subtitle", "dvb_teletext"),
    some({ ...labels, cues: pick(8, 900) }),
  )
  .map((parts) => subtitle(...parts));

const fileWith = (pictures) =>
  fc
    .tuple(
      pick("mkv", "mkv", "mp4", "mov", "webm", "ts", "m2ts", "avi"),
      pictures,
      fc.array(sound, { maxLength: 4 }),
      fc.array(text, { maxLength: 3 }),
      fc.subarray([font()]),
      some({ title: pick("Old"), chapters: pick(4), duration: pick(undefined, 0.5, 3) }),
    )
    .map(([container, pictures, sounds, texts, fonts, more]) =>
      media(container, [...pictures, ...sounds, ...texts, ...fonts], more),
    );

export const file = fileWith(fc.array(picture, { minLength: 1, maxLength: 2 }));
/** Most of those need a smaller or slower picture, so these have the usual kinds. */
export const usualFile = fileWith(fc.oneof(pick({}), format).map((usual) => [video(usual)]));

export const device = pick(
  ...MODELS.flatMap(({ id, apps }) => [id, ...Object.keys(apps).map((app) => `${id}@${app}`)]),
);
export const devices = fc.array(device, { maxLength: 3 });
const rules = pick(
  "eng",
  "de,pt-BR",
  ":eng+1",
  ":any+d",
  ":eng-d:ger",
  ":org:eng",
  ":pt-BR+1:pt-PT+1",
  ":any=score",
  "none",
);
export const settings = some({
  container: pick("keep", "mp4", "mkv"),
  surround: pick("drop"),
  subMode: pick("force", "skip"),
  ocrFormat: pick("ass"),
  passthrough: pick("all", "ac3"),
  keepAudio: rules,
  keepSubtitles: rules,
  setDefaultAudio: rules,
  setDefaultSubtitles: rules,
  reorder: fc.boolean(),
  tagOriginalAudio: fc.boolean(),
  originalLanguage: pick("jpn"),
  title: pick("clear", "name"),
  videoQuality: pick("360p", "1080p"),
  audioQuality: pick("96k", "320k"),
  unsupportedVideoPolicy: pick("convert"),
}).map(settingsFrom);
