import { omit } from "es-toolkit";
import { parseLanguage } from "../../base/languages/language.ts";
import { textChecksum } from "../../base/text/checksum.ts";
import type { MediaInfo } from "../../media/info/media-info.ts";
import type { Policy } from "../settings/schema.ts";

// Some track rules would bite twice: after `:eng+1` gains a stereo track, a second run would count that one and drop
// the surround. Such a result gets a keyword saying that these rules were applied to exactly these tracks.

const TRACK_RULES = ["keepAudio", "keepSubtitles", "setDefaultAudio", "setDefaultSubtitles"] as const;

export const hasTrackRules = (policy: Policy): boolean => TRACK_RULES.some((key) => policy[key] !== undefined);

function stampFor(media: MediaInfo, policy: Policy): string {
  const { keepAudio, keepSubtitles, reorder, setDefaultAudio, setDefaultSubtitles, originalLanguage } = policy;
  const tracks = media.streams
    .filter(({ type }) => type === "audio" || type === "subtitle")
    .map(({ codec, language }) => [codec, parseLanguage(language)?.code]);
  const facts = [keepAudio, keepSubtitles, reorder, setDefaultAudio, setDefaultSubtitles, originalLanguage, tracks];
  return `playfit-rules-${textChecksum(JSON.stringify(facts))}`;
}

export function withStamp(media: MediaInfo, policy: Policy): MediaInfo {
  const others = media.keywords?.replace(/,? ?playfit-rules-[\da-f]{8}/g, "");
  return { ...media, keywords: [others, stampFor(media, policy)].filter(Boolean).join(", ") };
}

/** A corrected letter may change neither the size nor the sampled bytes by which the trash tells two films apart. */
export function withTextStamp(media: MediaInfo, checksum: string): MediaInfo {
  const others = media.keywords?.replace(/,? ?playfit-text-[\da-f]{8}/g, "");
  return { ...media, keywords: [others, `playfit-text-${checksum}`].filter(Boolean).join(", ") };
}

/** The policy, less any track rules that this file has already been through. */
export function pendingRules(media: MediaInfo, policy: Policy): Policy {
  if (!media.keywords?.includes(stampFor(media, policy))) return policy;
  return { ...omit(policy, TRACK_RULES), reorder: false };
}
