import * as z from "zod";
import { levelOf } from "../../media/info/levels.ts";
import type { AudioSupport, HdrKind, Mode, VideoSupport } from "./device.ts";

export const conditionSchema = z.object({ Condition: z.string(), Property: z.string(), Value: z.coerce.string() });
export type Condition = z.output<typeof conditionSchema>;

type Rule = { Conditions: Condition[]; ApplyConditions: Condition[] };

const RANGE_TYPES: Record<string, HdrKind> = {
  hdr10: "hdr10",
  hdr10plus: "hdr10plus",
  hlg: "hlg",
  dovi: "dv5",
  doviwithel: "dv7",
  doviwithhdr10: "dv8",
};

export const narrowVideo = (entries: VideoSupport[], rule: Rule): VideoSupport[] => narrow(entries, rule, videoLimit);
export const narrowAudio = (entries: AudioSupport[], rule: Rule): AudioSupport[] => narrow(entries, rule, audioLimit);

const MOST_ALTERNATIVES = 256;
const SAMPLE_RATES = [8000, 16_000, 22_050, 24_000, 32_000, 44_100, 48_000, 88_200, 96_000, 192_000];

/** "If A then B" holds for a stream that meets B or fails A, so a rule with conditions splits an entry into alternatives. */
function narrow<Entry>(
  entries: Entry[],
  rule: Rule,
  limit: (entry: Entry, condition: Condition) => Entry | undefined,
): Entry[] {
  return entries
    .flatMap((entry) => [
      rule.Conditions.reduce((narrowed, condition) => limit(narrowed, condition) ?? narrowed, entry),
      ...rule.ApplyConditions.flatMap((condition) => limit(entry, negated(condition)) ?? []),
    ])
    .slice(0, MOST_ALTERNATIVES);
}

function negated({ Property, Condition, Value }: Condition): Condition {
  if (Condition === "GreaterThanEqual") {
    return { Property, Condition: "LessThanEqual", Value: String(Number(Value) - 1) };
  }
  if (Condition === "LessThanEqual") {
    return { Property, Condition: "GreaterThanEqual", Value: String(Number(Value) + 1) };
  }
  return { Property, Condition: Condition === "NotEquals" ? "EqualsAny" : "NotEquals", Value };
}

const valuesOf = (condition: Condition): string[] => condition.Value.toLowerCase().split("|");
const lower = (old: number | undefined, limit: number | undefined): number | undefined =>
  limit === undefined ? old : Math.min(old ?? Infinity, limit);

/** The most that a numeric condition allows. */
function ceiling(condition: Condition): number | undefined {
  const most = Math.max(...valuesOf(condition).map(Number));
  return /^(LessThanEqual|Equals|EqualsAny)$/.test(condition.Condition) && Number.isFinite(most) ? most : undefined;
}

const demandsFalse = ({ Condition, Value }: Condition): boolean =>
  (Condition === "NotEquals") === /^true$/i.test(Value);

function withProfiles<Entry extends VideoSupport | AudioSupport>(entry: Entry, condition: Condition): Entry {
  const named = valuesOf(condition);
  if (condition.Condition === "NotEquals") {
    return { ...entry, exceptProfiles: [...(entry.exceptProfiles ?? []), ...named] };
  }
  return { ...entry, profiles: entry.profiles?.filter((profile) => named.includes(profile)) ?? named };
}

/** Gives nothing for a condition that playfit's limits cannot express. */
function videoLimit(entry: VideoSupport, condition: Condition): VideoSupport | undefined {
  const most = ceiling(condition);
  const [mode = {}] = entry.modes ?? [];
  const withMode = (key: keyof Mode): VideoSupport | undefined =>
    most === undefined ? undefined : { ...entry, modes: [{ ...mode, [key]: lower(mode[key], most) }] };
  switch (condition.Property) {
    case "Width":
      if (condition.Condition !== "GreaterThanEqual") return withMode("width");
      return { ...entry, modes: [{ ...mode, minWidth: Number(condition.Value) }] };
    case "Height":
      return withMode("height");
    case "VideoFramerate":
      return withMode("fps");
    case "RefFrames":
      return withMode("refFrames");
    case "VideoLevel":
      return most === undefined ? undefined : { ...entry, level: lower(entry.level, levelOf(entry.codec, most)) };
    case "VideoBitrate":
      return most === undefined ? undefined : { ...entry, bitrate: lower(entry.bitrate, most) };
    case "VideoBitDepth":
      return most === undefined ? undefined : { ...entry, bitDepth: lower(entry.bitDepth, most) };
    case "VideoProfile":
      return withProfiles(entry, condition);
    case "VideoCodecTag":
      return condition.Condition === "NotEquals" ? undefined : { ...entry, tags: valuesOf(condition) };
    case "VideoRangeType":
      return withRanges(entry, condition);
    case "VideoRotation":
      return most === 0 ? { ...entry, rotation: false } : undefined;
    case "IsAnamorphic":
      return demandsFalse(condition) ? { ...entry, anamorphic: false } : undefined;
    case "IsInterlaced":
      return demandsFalse(condition) ? { ...entry, interlaced: false } : undefined;
    default:
      return undefined;
  }
}

function withRanges(entry: VideoSupport, condition: Condition): VideoSupport {
  const named = valuesOf(condition).map((name) => RANGE_TYPES[name]);
  const hdr = entry.hdr?.filter((kind) => named.includes(kind) !== (condition.Condition === "NotEquals"));
  // A Jellyfin server never counts on a client to fall back to the base layer by itself.
  return { ...entry, hdr, dolbyVisionFallback: false };
}

function audioLimit(entry: AudioSupport, condition: Condition): AudioSupport | undefined {
  if (condition.Property === "AudioProfile") return withProfiles(entry, condition);
  const most = ceiling(condition);
  if (most === undefined) return undefined;
  if (condition.Property === "AudioChannels") return { ...entry, channels: lower(entry.channels, most) };
  if (condition.Property === "AudioBitrate") return { ...entry, bitrate: lower(entry.bitrate, most) };
  if (condition.Property !== "AudioSampleRate") return undefined;
  return { ...entry, sampleRates: (entry.sampleRates ?? SAMPLE_RATES).filter((rate) => rate <= most) };
}
