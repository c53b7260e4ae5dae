import type { Reason } from "../devices/reason.ts";
import { covers, parseLanguage, spokenLanguage } from "../languages/language.ts";
import { BITMAP_SUBTITLES, TEXT_SUBTITLES } from "../media/codecs.ts";
import { NO_FLAGS, type SubtitleStream } from "../media/media-info.ts";
import { isCommentary, isForced } from "../media/track-names.ts";
import type { Attempt } from "./plan.ts";

/** The text that the film already has, inside it or beside it. Each piece can stand for one picture track. */
export function existingTexts({ job }: Attempt, kept: readonly SubtitleStream[]): SubtitleStream[] {
  const sidecars = (job.takenSidecars ?? [])
    .filter((ending) => /\.(srt|ass|ssa|vtt)$/.test(ending))
    .map((ending, at): SubtitleStream => {
      const parts = ending.split(".").slice(1, -1);
      const language = parts.find((part) => !/^(\d+|forced|sdh|cc|default)$/.test(part));
      return {
        type: "subtitle",
        index: -1 - at,
        codec: "subrip",
        language,
        flags: { ...NO_FLAGS, forced: parts.includes("forced") },
      };
    });
  return [...kept.filter(({ codec }) => TEXT_SUBTITLES.includes(codec)), ...sidecars];
}

/** Takes from `texts` the one that says what this picture track says, if there is one. */
export function takeTextFor({ policy }: Attempt, picture: SubtitleStream, texts: SubtitleStream[]): boolean {
  const spoken = spokenLanguage(picture.language);
  const fits = (text: SubtitleStream): boolean => {
    const written = parseLanguage(text.language);
    const beside = text.index < 0;
    // playfit puts its text just before the pictures, under their name, and gives it the language that it detected.
    const madeFromIt = beside || (text.index === picture.index - 1 && text.title === picture.title);
    const sameLanguage = spoken ? written !== undefined && covers(spoken, written) : madeFromIt || !written;
    const samePurpose =
      isForced(text) === isForced(picture) && (beside || isCommentary(text) === isCommentary(picture));
    return sameLanguage && samePurpose && (madeFromIt || policy.subMode !== "force");
  };
  const at = texts.findIndex(fits);
  return at >= 0 && texts.splice(at, 1).length > 0;
}

/** Why a picture track should be read into text; none if it should not. */
export function ocrReasons({ policy }: Attempt, source: SubtitleStream, obstacles: Reason[]): Reason[] {
  if (!BITMAP_SUBTITLES.includes(source.codec) || policy.subMode === "skip") return [];
  if (obstacles.length > 0 || policy.subMode === "auto") return obstacles;
  return [{ code: "subtitle-codec", message: "The settings ask for text from every picture track" }];
}
