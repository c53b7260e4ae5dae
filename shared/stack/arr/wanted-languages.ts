import { isKnownLanguage, languageTag, parseLanguage } from "../../base/languages/language.ts";
import type { ArrLanguage } from "./records.ts";

export type Profile = {
  name?: string | null;
  /** Radarr only. */
  language?: ArrLanguage;
  formatItems?: { format?: number; score?: number }[] | null;
};

type Condition = {
  implementation?: string | null;
  negate?: boolean;
  fields?: { name?: string | null; value?: unknown }[] | null;
};

type LanguageSettings = {
  profile: Profile;
  formats: { id?: number; specifications?: Condition[] | null }[];
  /** What Sonarr 3's language profile allows. */
  allowed: ArrLanguage[];
  /** The instance's own list, since the ids differ between the apps. */
  known: ArrLanguage[];
};

const ANY = -1;
const KEYWORDS: Record<number, string> = { [-2]: "org", [ANY]: "any", 0: "und" };

/** Keep rules such as `:org:en` for what a title's profile asks for, or nothing if it asks for no language. */
export function profileLanguageRules({ profile, formats, allowed, known }: LanguageSettings): string | undefined {
  const own = profile.language?.id;
  const choices = [
    own === undefined || own === ANY ? [] : [own],
    scoredLanguages(profile, formats),
    own === ANY ? [ANY] : allowed.flatMap(({ id }) => id ?? []),
  ];
  const ids = choices.find((each) => each.length > 0);
  return ids && [...new Set(ids)].map((id) => `:${codeOf(id, known)}`).join("");
}

/** A format that rewards a language wants it, and so does one that punishes its absence. */
function scoredLanguages({ formatItems }: Profile, formats: LanguageSettings["formats"]): number[] {
  return formats.flatMap(({ id, specifications }) => {
    const score = formatItems?.find(({ format }) => format === id)?.score ?? 0;
    return (specifications ?? []).flatMap(({ implementation, negate = false, fields }) => {
      const field = (wanted: string): unknown => fields?.find(({ name }) => name === wanted)?.value;
      const except = field("exceptLanguage") === true;
      const wants = score > 0 ? !negate && !except : score < 0 && negate !== except;
      return implementation === "LanguageSpecification" && wants ? [Number(field("value"))] : [];
    });
  });
}

/** A language that cannot be named might be any track's, so it keeps them all. */
function codeOf(id: number, known: ArrLanguage[]): string {
  return KEYWORDS[id] ?? tagOfArrLanguage(known.find((each) => each.id === id)?.name) ?? "any";
}

export function tagOfArrLanguage(name: string | null | undefined): string | undefined {
  const language = parseLanguage(name ?? undefined);
  return language && isKnownLanguage(language) ? languageTag(language) : undefined;
}
