import { covers, hasVariant, type Language, languageTag } from "../../base/languages/language.ts";
import { parseNamedLanguage, parseTrackRules } from "../../base/languages/track-rules.ts";
import { stemOf } from "../../base/paths/names.ts";
import { readLabel, type SubtitleKind } from "./label.ts";
import type { SubtitleCandidate } from "./match.ts";

/** One sidecar that a video should have. */
export type WantedSidecar = {
  language: Language;
  name: string;
  /** The name of an equivalent that is there already. */
  present?: string;
  /** In groups, of which a later one is only a fallback. Within a group the largest file is the best. */
  sources: SubtitleCandidate[][];
};

const KINDS: SubtitleKind[] = ["full", "forced", "sdh"];

/** Those that were asked for, else those that the subtitle rules name, else English. */
export function sidecarLanguages(asked: string | undefined, keepSubtitles: string | undefined): Language[] {
  const typed = (asked ?? "").split(",").flatMap((each) => each.trim() || []);
  if (typed.length > 0) return typed.map(parseNamedLanguage);
  const kept = parseTrackRules(keepSubtitles ?? "").flatMap(({ language }) =>
    typeof language === "string" ? [] : language,
  );
  return kept.length > 0 ? kept : [parseNamedLanguage("en")];
}

/** A sidecar for each wanted language and kind that is on offer. `beside` are the names in the video's folder. */
export function wantedSidecars(
  video: string,
  offered: readonly SubtitleCandidate[],
  wanted: readonly Language[],
  beside: readonly string[],
): WantedSidecar[] {
  const stem = stemOf(video);
  const needs: WantedSidecar[] = [];
  for (const want of wanted) {
    const spoken = offered.filter(({ language }) => covers(want, language));
    for (const kind of KINDS.filter((each) => spoken.some((candidate) => candidate.kind === each))) {
      const fitting = spoken.filter((candidate) => candidate.kind === kind);
      // The name claims a region only where the file does, and that region was asked for.
      const exact = hasVariant(want) ? fitting.filter(({ language }) => hasVariant(language)) : [];
      const [language, pool] = exact.length > 0 ? [want, exact] : [{ code: want.code }, fitting];
      const name = `${stem}.${languageTag(language)}${kind === "full" ? "" : `.${kind}`}.srt`;
      if (needs.some((need) => need.name === name)) continue;
      const sources = [pool.filter(({ isSrt }) => isSrt), pool.filter(({ isSrt }) => !isSrt)];
      needs.push({ language, name, present: beside.find((file) => isEquivalent(file, stem, want, kind)), sources });
    }
  }
  return needs;
}

function isEquivalent(file: string, stem: string, want: Language, kind: SubtitleKind): boolean {
  if (!/\.srt$/i.test(file)) return false;
  const name = file.normalize();
  const start = `${stem.normalize()}.`;
  if (name.slice(0, start.length).toLowerCase() !== start.toLowerCase()) return false;
  const label = readLabel(name.slice(start.length, -".srt".length));
  return label.start === 0 && label.kind === kind && label.language !== undefined && covers(want, label.language);
}
