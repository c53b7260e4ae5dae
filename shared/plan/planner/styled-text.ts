import { languageTag, parseLanguage } from "../../base/languages/language.ts";
import { MUXER_SUPPORT } from "../../media/containers/containers.ts";
import { TEXT_SUBTITLES } from "../../media/info/codecs.ts";
import type { SubtitleStream } from "../../media/info/media-info.ts";
import { purposeOf } from "../../media/info/track-names.ts";
import { showsSubtitle } from "../devices/support.ts";
import type { Attempt } from "./plan.ts";
import { HAS_TEXT, type SubtitlePlan, UNNAMED } from "./subtitle-plan.ts";

export const isPlainText = ({ codec }: SubtitleStream): boolean => codec !== "ass" && TEXT_SUBTITLES.includes(codec);

function wordsKey(track: SubtitleStream): string {
  const language = parseLanguage(track.language);
  return [language && languageTag(language), purposeOf(track)].join();
}

/**
 * Keeps an ASS track that some device needs as plain text: behind that text where the container holds both, and else
 * beside the film. Each of `spare`, the film's own plain tracks, can stand for one ASS track.
 */
export function planStyledText(
  attempt: Attempt,
  plain: SubtitlePlan,
  spare: SubtitleStream[],
  room: number,
): SubtitlePlan[] {
  const { rewrite, request, target, container } = attempt;
  const { source, reasons, output: { flags } = source } = plain;
  if (request.dropsOriginals) return [plain];
  const canStay = !rewrite || (plain.action === "convert" && MUXER_SUPPORT[rewrite].subtitles.includes("ass"));
  // The plain text is the one that starts by itself, since every device shows it.
  const styled: SubtitlePlan = {
    source,
    action: "copy",
    reasons: [],
    output: { ...source, flags: { ...flags, default: false } },
  };
  const twin = flags.default ? -1 : spare.findIndex((text) => wordsKey(text) === wordsKey(source));
  const isShown = target.some((device) => showsSubtitle(device, "ass", container));
  if (rewrite && request.lean && !(isShown && canStay && room > 1)) {
    if (twin < 0) return [plain];
    spare.splice(twin, 1);
    return [{ source, action: "drop", reasons: [...reasons, HAS_TEXT] }];
  }
  if (canStay && room > 0 && twin >= 0) {
    spare.splice(twin, 1);
    return [{ ...styled, reasons: reasons.filter(({ code }) => code !== "subtitle-codec") }];
  }
  return [
    plain,
    canStay && room > 1 ? styled : { source, action: "extract", reasons, output: source, sidecar: UNNAMED },
  ];
}
