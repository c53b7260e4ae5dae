import { type AudioStream, NO_FLAGS, sampleVideo, type VideoStream } from "../../../media/info/media-info.ts";
import type { Scalar, SyncedApp } from "../model.ts";
import type { StoredCondition } from "../state.ts";

// What a release's name can tell of its streams, each with a typical stream to try on the devices.

type Trait = { name: string; stream: VideoStream | AudioStream; signs(app: SyncedApp): StoredCondition[] };

/** Names are joined by dots, dashes or underscores, and \b does not part at an underscore. */
const word = (pattern: string): string => `(?<![a-z0-9])(?:${pattern})(?![a-z0-9])`;
/** The channels may follow at once, as in DDP5.1. */
const soundWord = (pattern: string): string => `(?<![a-z0-9])(?:${pattern})(?![a-z])`;

function condition(kind: string, name: string, value: Scalar, required = true): StoredCondition {
  return { name, implementation: `${kind}Specification`, negate: false, required, fields: { value } };
}

const titled = (name: string, pattern: string): StoredCondition => condition("ReleaseTitle", name, pattern);
export const notTitled = (name: string, value: string): StoredCondition => ({
  ...titled(`Not ${name}`, value),
  negate: true,
});

const HEVC = { codec: "hevc", profile: "main 10", bitDepth: 10 };
const DOLBY_VISION = word("dv|dovi|dolby[ ._-]?vision");
const HDR = word("hdr(?:10(?:p(?:lus)?)?)?");
const HEVC_WORD = word("[xh][ ._]?265|hevc");
const AV1 = word("av1");
const WEB_SOURCES: Record<SyncedApp, string[]> = { sonarr: ["Web", "WebRip"], radarr: ["WEBDL", "WEBRIP"] };

const codecTrait = (name: string, pattern: string, fields: Partial<VideoStream>): Trait => ({
  name,
  stream: sampleVideo(fields),
  signs: () => [titled(name, pattern)],
});

export const PICTURE_TRAITS: Trait[] = [
  {
    name: "Dolby Vision profile 5",
    stream: sampleVideo({ ...HEVC, dolbyVision: { profile: 5, compatibility: 0, hasBaseLayer: true } }),
    // Only streaming services use it, and a release that has an HDR10 layer too says so.
    signs: (app) => [
      titled("Dolby Vision", DOLBY_VISION),
      notTitled("HDR", HDR),
      notTitled("hybrid", word("hybrid")),
      ...WEB_SOURCES[app].map((value) => condition("Source", value, value, false)),
    ],
  },
  codecTrait("HDR", `${HDR}|${DOLBY_VISION}|${word("hlg")}`, { ...HEVC, transfer: "hdr10" }),
  {
    name: "2160p",
    stream: sampleVideo({ ...HEVC, width: 3840, height: 2160 }),
    signs: () => [condition("Resolution", "2160p", 2160)],
  },
  codecTrait("HEVC", HEVC_WORD, HEVC),
  codecTrait("AV1", AV1, { codec: "av1", profile: "main", bitDepth: 10 }),
  codecTrait("VP9", word("vp9"), { codec: "vp9", profile: "profile 0" }),
  codecTrait("VC-1", word("vc[ ._-]?1"), { codec: "vc1" }),
  codecTrait("MPEG-2", word("mpeg[ ._-]?2"), { codec: "mpeg2video" }),
  codecTrait("Xvid", word("xvid|divx"), {
    codec: "mpeg4",
    profile: "advanced simple profile",
    width: 720,
    height: 400,
  }),
  {
    name: "10-bit H.264",
    stream: sampleVideo({ profile: "high 10", bitDepth: 10 }),
    signs: () => [
      titled("10-bit H.264", `${word("hi10p?")}|^(?=.*${word("10[ ._-]?bits?")}).*${word("[xh][ ._]?264|avc")}`),
      notTitled("HEVC or AV1", `${HEVC_WORD}|${AV1}`),
    ],
  },
];

export const SOUNDS = [
  { name: "TrueHD", codec: "truehd", channels: 8, pattern: soundWord("true[ ._-]?hd") },
  { name: "DTS", codec: "dts", channels: 6, pattern: soundWord("dts(?:hd(?:ma)?|x|es)?") },
  { name: "PCM", codec: "pcm_s24le", channels: 2, pattern: soundWord("l?pcm") },
  { name: "FLAC", codec: "flac", channels: 2, pattern: soundWord("flac") },
  // Films are called Opus too, so the word counts only after the year or the resolution.
  { name: "Opus", codec: "opus", channels: 6, pattern: `(?:[12]\\d{3}|\\d{3}[pi]).*${soundWord("opus")}` },
  { name: "E-AC-3", codec: "eac3", channels: 6, pattern: soundWord("ddpa?|dd\\+|e[ ._-]?ac[ ._-]?3") },
  { name: "AC-3", codec: "ac3", channels: 6, pattern: soundWord("dd(?!\\+)|(?<!(?<![a-z0-9])e[ ._-])ac[ ._-]?3") },
  { name: "AAC", codec: "aac", channels: 2, pattern: soundWord("aac") },
].map(({ name, codec, channels, pattern }) => ({
  name,
  pattern,
  sign: titled(name, pattern),
  stream: {
    type: "audio",
    index: 1,
    codec,
    channels,
    flags: NO_FLAGS,
    sampleRate: 48_000,
    layout: channels === 2 ? "stereo" : `${channels - 1}.1`,
  } satisfies AudioStream,
}));
