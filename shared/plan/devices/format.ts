import { omitBy } from "es-toolkit";
import { formatBitrate, formatFrameRate } from "../../base/text/units.ts";
import { type Container, containerName, isMp4Family } from "../../media/containers/containers.ts";
import { channelsName, codecName, hasCustomLayout, isLossless } from "../../media/info/codecs.ts";
import { dolbyVisionName } from "../../media/info/describe.ts";
import { type AudioStream, type DolbyVision, isAnamorphic, type VideoStream } from "../../media/info/media-info.ts";

/** Of these, more is harder to play. */
export const AMOUNTS = [
  "level",
  "width",
  "height",
  "frameRate",
  "refFrames",
  "bitDepth",
  "channels",
  "bitrate",
] as const;

const FEATURE_WORDS = {
  dolbyVision: (kind: string) => dolbyVisionName(dolbyVisionOf(kind)),
  dualHdr: () => "HDR10+",
  hdr: (transfer: string) => transfer.toUpperCase(),
  chroma: (chroma: string) => chroma,
  interlaced: () => "interlaced",
  anamorphic: () => "anamorphic",
  rotated: () => "rotated",
  tag: (tag: string) => `tagged ${tag}`,
  sampleRate: (rate: string) => `${rate} Hz`,
  customLayout: () => "a non-standard channel layout",
};

/** Each of these has to be supported by itself. An ordinary stream has none. */
export const FEATURES = Object.keys(FEATURE_WORDS) as (keyof typeof FEATURE_WORDS)[];

/** All that a player can mind about one stream, in a form that can be compared. */
export type Format = {
  type: "video" | "audio" | "subtitle";
  codec: string;
  container?: Container;
  profile?: string;
} & Partial<Record<(typeof AMOUNTS)[number], number>> &
  Partial<Record<(typeof FEATURES)[number], string>>;

/** Stands for every format that has these names and features, and at least these amounts. */
export type Threshold = Partial<Format>;

const given = (format: Format): Format => omitBy(format, (value) => value === undefined) as Format;
const when = (isSo: boolean, value: string | number = "yes"): string | undefined => (isSo ? String(value) : undefined);

/** 23.976 and 24 are one rate to a decoder. */
const nominal = (rate: number): number => (Math.abs(rate - Math.round(rate)) < rate / 500 ? Math.round(rate) : rate);

type Picture = Omit<VideoStream, "index" | "flags" | "variableFrameRate" | "fullRange" | "reordersFrames">;

export function pictureFormat(video: Picture, container: Container): Format {
  const { codec, profile, level, width, height, frameRate, refFrames, bitDepth, bitrate, dolbyVision } = video;
  return given({
    type: "video",
    codec,
    container,
    profile,
    level,
    width,
    height,
    refFrames,
    bitDepth,
    bitrate,
    frameRate: frameRate && nominal(frameRate),
    dolbyVision: dolbyVision && `${dolbyVision.profile}.${dolbyVision.compatibility}`,
    dualHdr: when(dolbyVision !== undefined && video.hdr10Plus),
    hdr: when(video.transfer !== "sdr", video.transfer),
    chroma: when(video.chroma !== "4:2:0", video.chroma),
    interlaced: when(video.interlaced),
    anamorphic: when(isAnamorphic(video)),
    rotated: when(video.rotation !== 0),
    tag: codec === "hevc" && isMp4Family(container) && video.tag !== "hvc1" ? video.tag : undefined,
  });
}

export function soundFormat(audio: AudioStream, container: Container): Format {
  const { codec, profile, channels, sampleRate = 48_000 } = audio;
  return given({
    type: "audio",
    codec,
    container,
    profile,
    channels,
    // That of lossless sound follows from the rest.
    bitrate: isLossless(audio) ? undefined : audio.bitrate,
    sampleRate: when(sampleRate !== 48_000, sampleRate),
    customLayout: when(hasCustomLayout(audio)),
  });
}

export const subtitleFormat = (codec: string, container: Container): Format => ({ type: "subtitle", codec, container });

export function dolbyVisionOf(kind: string): DolbyVision {
  const [profile = 0, compatibility = 0] = kind.split(".").map(Number);
  return { profile, compatibility, hasBaseLayer: true };
}

/** A decoder of one profile takes those before it in its row. */
const NESTED_PROFILES: Record<string, string[]> = {
  h264: ["constrained baseline", "main", "high", "high 10"],
  hevc: ["main", "main 10"],
  aac: ["lc", "he-aac", "he-aacv2"],
};

function takesProfile({ codec, profile: played = "" }: Format, profile: string | undefined): boolean {
  if (profile === undefined || profile === played) return true;
  const row = NESTED_PROFILES[codec] ?? [];
  return row.includes(profile) && row.indexOf(profile) < row.indexOf(played);
}

/**
 * Whether playing one format shows that the other plays: it asks no more in any respect, so limits that trade against
 * each other are never combined. One without a container covers any.
 */
export function covers(played: Format, other: Format): boolean {
  if (played.codec !== other.codec || played.type !== other.type) return false;
  if (played.container !== undefined && played.container !== other.container) return false;
  // Reference frames are only counted for a device that minds them.
  const most = (key: (typeof AMOUNTS)[number]): number => played[key] ?? (key === "refFrames" ? Infinity : 0);
  return (
    AMOUNTS.every((key) => (other[key] ?? 0) <= most(key)) &&
    FEATURES.every((key) => other[key] === undefined || other[key] === played[key]) &&
    takesProfile(played, other.profile)
  );
}

export function reaches(format: Threshold, threshold: Threshold): boolean {
  for (const key in threshold) {
    const [own, least] = [format[key as keyof Format], threshold[key as keyof Format]];
    if (typeof least === "number" ? Number(own ?? 0) < least : own !== least) return false;
  }
  return true;
}

/** Such as "10-bit HEVC (3840x2160, HDR10) in MKV". `more` follows each amount. */
export function describeFormat(format: Threshold, more = ""): string {
  const {
    codec,
    container,
    profile,
    level,
    width,
    height,
    frameRate,
    refFrames,
    bitDepth = 8,
    channels,
    bitrate,
  } = format;
  if (codec === undefined) return containerName(container ?? "other");
  const amounts = [
    level && `level ${level}`,
    width && (height ? `${width}x${height}` : `${width} pixels wide`),
    frameRate && formatFrameRate(frameRate),
    refFrames && `${refFrames} reference frames`,
    channels && channelsName(channels),
    bitrate && formatBitrate(bitrate),
  ];
  const details = [
    profile && `profile "${profile}"`,
    ...amounts.map((amount) => amount && amount + more),
    ...FEATURES.map((key) => format[key] && FEATURE_WORDS[key](format[key])),
  ].filter(Boolean);
  return [
    bitDepth > 8 && `${bitDepth}-bit`,
    codecName(codec),
    format.type === "subtitle" && "subtitles",
    details.length > 0 && `(${details.join(", ")})`,
    container && `in ${containerName(container)}`,
  ]
    .filter(Boolean)
    .join(" ");
}
