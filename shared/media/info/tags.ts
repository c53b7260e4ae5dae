import { type Tags, tag } from "./ffprobe-json.ts";

/** Tags that other fields of the model hold. */
const MODELLED = /^(title|name|comment|keywords|language|creation_time|stereo_mode|rotate|filename|mimetype)$/;

/** Tags about the old file's making and measures, which are false or idle in a new one. */
const TECHNICAL = new RegExp(
  `^(${[
    "encoder.*|encoding_.*|software|writing_.*|metadata(creator|date)|wm/(tool|encoding|wmadrc).*|wmfsdk.*",
    "major_brand|minor_version|compatible_brands|handler_name|vendor_id|alpha_mode|itunsmpb",
    "bps|duration|number_of_.*|_statistics_.*|source_id|variant_bitrate|waveformatextensible_.*|valid_bits",
    "isvbr|vbr_peak|buffer_average|deviceconformancetemplate|aspectratio[xy]|numberofframes|canseektoend",
    "has(keyframes|video|audio|metadata|cuepoints)|(data|video|audio)size|last(keyframe)?(timestamp|location)",
  ].join("|")})$`,
);

/** Matroska writes names in capitals and without spaces, and Apple's players know theirs in one spelling only. */
export const tagName = (key: string): string =>
  key
    .toLowerCase()
    .replaceAll(" ", "_")
    .replace(/(?<=^com\.apple\..*)iso6709/, "ISO6709");

/** What people and cameras have said of a file or a track, such as its place, artist or camera. */
export function descriptiveTags(all: Tags = {}): Tags | undefined {
  const named = new Map(Object.entries(all).map(([key, value]) => [tagName(key), value]));
  const kept = [...named].filter(([name, value]) => {
    // ffprobe gives a tag that has a language under two names.
    const plain = name.replace(/-[a-z]{3}$/, "");
    const isRepeat = plain !== name && named.get(plain) === value;
    return (
      value.trim() &&
      !isRepeat &&
      !TECHNICAL.test(plain) &&
      !MODELLED.test(plain === name || named.has(plain) ? name : plain)
    );
  });
  return kept.length > 0 ? Object.fromEntries(kept) : undefined;
}

/** When it was recorded or made, in UTC. A clock that was never set gives a year that not every container holds. */
export function dateIn(tags: Tags | undefined): string | undefined {
  const [, day, time, zone] =
    /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d:\d\d(?:\.\d+)?)(Z|[+-]\d\d:?\d\d)?/.exec(tag(tags, "creation_time") ?? "") ?? [];
  const date = new Date(`${day}T${time}${zone?.replace(/(?<=^.\d\d)(?=\d)/, ":") ?? "Z"}`);
  return date.getUTCFullYear() > 1970 && date.getUTCFullYear() < 2040 ? date.toISOString() : undefined;
}
