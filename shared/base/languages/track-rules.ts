import { PlayfitError } from "../errors.ts";
import { unknownName } from "../text/nearest.ts";
import { isKnownLanguage, LANGUAGE_SPELLINGS, type Language, parseLanguage } from "./language.ts";

export type RuleFlag = "forced" | "default";

/** One code of striptracks' grammar, `:lll[(+|-)mods][=name]`. */
export type TrackRule = {
  /** `org` is the title's original language, and `und` an untagged track. */
  language: Language | "any" | "org" | "und";
  with: RuleFlag[];
  without: RuleFlag[];
  limit?: number;
  /** In lower case; matches any part of the track's name. */
  name?: string;
};

const KEYWORDS = new Map<string, TrackRule["language"]>([
  ["any", "any"],
  ["all", "any"],
  ["org", "org"],
  ["original", "org"],
  ["und", "und"],
  ["unknown", "und"],
]);

/** Reads `eng,de,pt-BR` or `:org:eng+1`. `none` and the empty text give no rules. */
export function parseTrackRules(text: string): TrackRule[] {
  const trimmed = text.trim();
  if (trimmed.toLowerCase() === "none") return [];
  return trimmed
    .split(trimmed.startsWith(":") && trimmed.includes("=") ? ":" : /[:,]/)
    .map((code) => code.trim())
    .filter(Boolean)
    .map(parseRule);
}

function parseRule(code: string): TrackRule {
  const [selector = "", ...name] = code.toLowerCase().split("=");
  // Three digits after a dash are a region, as in es-419.
  const modifiers = /(?:\+[fd\d]+|-(?!\d{3})[fd\d]+)*$/.exec(selector)?.[0] ?? "";
  const spelling = selector.slice(0, selector.length - modifiers.length);
  if (spelling.includes("+") || name.length > 1) {
    throw new PlayfitError(
      "usage",
      `"${code}" is not a track rule. Write it like eng, eng+f, eng-d, any+2 or eng=name.`,
    );
  }
  const flagsAfter = (sign: string): RuleFlag[] => {
    const letters = modifiers.match(/[+-][fd\d]+/g)?.filter((group) => group.startsWith(sign)) ?? [];
    return (["forced", "default"] as const).filter((flag) => letters.join("").includes(flag.charAt(0)));
  };
  const limit = /\d+/.exec(modifiers)?.[0];
  return {
    language: KEYWORDS.get(spelling) ?? parseNamedLanguage(spelling),
    with: flagsAfter("+"),
    without: flagsAfter("-"),
    limit: limit === undefined ? undefined : Number(limit),
    name: name[0] || undefined,
  };
}

/** For what a user typed, where a slip must not quietly match no track. */
export function parseNamedLanguage(spelling: string): Language {
  const language = parseLanguage(spelling);
  if (language && isKnownLanguage(language)) return language;
  throw new PlayfitError("usage", unknownName("language", spelling, LANGUAGE_SPELLINGS));
}
