import { parseLanguage, spokenLanguage } from "../../base/languages/language.ts";
import { type SubtitleStream, streamsOfType } from "../../media/info/media-info.ts";
import { isSparse, shareLanguage } from "../../media/info/purpose.ts";
import { isForced, isFull } from "../../media/info/track-names.ts";
import type { Reason } from "../devices/reason.ts";
import { speaks } from "./keep-rules.ts";
import type { Attempt } from "./plan.ts";
import { parsedRules } from "./selection.ts";
import { type SubtitlePlan, UNNAMED } from "./subtitle-plan.ts";

// A disc often has no forced track, and marks those cues inside the full one. A text of the whole track cannot.

/** A full track that is marked throughout has no part to take out. */
export const hasForcedPart = (forced: number, cues: number, seconds: number | undefined): boolean =>
  forced > 0 && (forced < cues || isSparse(cues, seconds));

/** Whether this picture track is the only place where its language's forced cues can be. `beside` are the sidecars. */
export function lacksForcedText({ media, policy }: Attempt, source: SubtitleStream, beside: SubtitleStream[]): boolean {
  if (!isFull(source) || isForced(source)) return false;
  const language = parseLanguage(source.language);
  const rules = parsedRules(policy.keepSubtitles ?? "");
  if (rules.some((rule) => rule.without.includes("forced") && speaks(rule, language))) return false;
  const provides = (other: SubtitleStream): boolean =>
    isForced(other) ||
    (other.index < source.index && hasForcedPart(other.forcedCues ?? 0, other.cues ?? 0, media.duration));
  return ![...streamsOfType(media.streams, "subtitle"), ...beside].some(
    (other) => provides(other) && (!spokenLanguage(source.language) || shareLanguage(source, other)),
  );
}

const INSIDE_PICTURES: Reason = { code: "forced-cues", message: "Its forced cues are in no text track" };

/** For pictures that need no reading otherwise: those, after a file of their forced cues if they are known to have any. */
export function withForcedCues({ media, request }: Attempt, pictures: SubtitlePlan): SubtitlePlan[] {
  const { source } = pictures;
  const { forcedCues, cues = 0 } = source;
  const outcome = request.ocr?.get(source.index);
  if (outcome?.failure) return [pictures];
  if (forcedCues === undefined) return [{ ...pictures, forcedCues: "unknown" }];
  if (!hasForcedPart(forcedCues, cues, media.duration)) return [pictures];
  const flags = { ...source.flags, forced: true, default: false };
  const output = { ...source, codec: "subrip", language: source.language ?? outcome?.language, flags };
  return [
    { source, action: "ocr", reasons: [INSIDE_PICTURES], output, sidecar: UNNAMED, forcedCues: "only" },
    pictures,
  ];
}
