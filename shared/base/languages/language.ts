import { type Language as IsoLanguage, iso6392 } from "iso-639-2";
import { onceForEachText } from "../text/remember.ts";

export type Language = {
  /** ISO 639-2/T, or the three-letter code as given where that standard lacks it. */
  code: string;
  script?: string;
  region?: string;
};

/** Retired codes, and the names that Sonarr, Radarr and subtitle sites use. */
const ALIASES: Record<string, string> = {
  iw: "he",
  in: "id",
  ji: "yi",
  scc: "sr",
  scr: "hr",
  mol: "ro",
  pob: "pt-BR",
  mo: "ro",
  jw: "jv",
  cmn: "zh",
  // ISO 639-3 has these for the standard form of a language that ISO 639-2 knows as a whole.
  arb: "ar",
  pes: "fa",
  zsm: "ms",
  ekk: "et",
  lvs: "lv",
  swh: "sw",
  greek: "el",
  farsi: "fa",
  tl: "fil",
  tgl: "fil",
  tagalog: "fil",
  mandarin: "zh",
  cantonese: "yue",
  brazilian: "pt-BR",
  "portuguese (brazil)": "pt-BR",
  "portuguese (portugal)": "pt-PT",
  "spanish (latino)": "es-419",
};

/** Asking for the language on the right also means the one on the left. */
const MACROLANGUAGES: Record<string, string> = { nob: "nor", nno: "nor", yue: "zho" };

const codeOf = (entry: IsoLanguage): string => entry.iso6392T ?? entry.iso6392B;
const namesOf = (entry: IsoLanguage): string[] => entry.name.split("; ");

const BY_SPELLING = new Map<string, IsoLanguage>([
  ...iso6392.flatMap((entry) => namesOf(entry).map((name) => [name.toLowerCase(), entry] as const)),
  // Codes come last, so that they win over a short name such as "Ga".
  ...iso6392.flatMap((entry) =>
    [entry.iso6391, entry.iso6392B, entry.iso6392T].flatMap((code) => (code ? [[code, entry] as const] : [])),
  ),
]);

export const LANGUAGE_SPELLINGS: readonly string[] = [...BY_SPELLING.keys()];

/** Reads `de`, `ger`, `deu`, `German` or `pt-BR`, in any letter case. An untagged track has no language. */
export const parseLanguage: (text: string | undefined) => Language | undefined = onceForEachText(readLanguage);

function readLanguage(text: string | undefined): Language | undefined {
  const typed = text?.trim().toLowerCase() ?? "";
  const named = BY_SPELLING.get(typed);
  const [first = "", ...subtags] = named || Object.hasOwn(ALIASES, typed) ? [typed] : typed.split(/[-_]/);
  if (Object.hasOwn(ALIASES, first)) return parseLanguage([ALIASES[first], ...subtags].join("-"));
  const entry = BY_SPELLING.get(first);
  const code = entry ? codeOf(entry) : first;
  if (code === "und" || !/^[a-z]{3}$/.test(code)) return undefined;
  const script = subtags.find((subtag) => /^[a-z]{4}$/.test(subtag));
  return {
    code,
    script: script?.replace(/^./, (letter) => letter.toUpperCase()),
    region: subtags.find((subtag) => /^([a-z]{2}|\d{3})$/.test(subtag))?.toUpperCase(),
  };
}

/** Nothing also for the codes that name no one language: several, uncoded, or none. */
export function spokenLanguage(text: string | undefined): Language | undefined {
  const language = parseLanguage(text);
  return language && !["mul", "mis", "zxx"].includes(language.code) ? language : undefined;
}

export function isKnownLanguage({ code }: Language): boolean {
  return BY_SPELLING.has(code) || code in MACROLANGUAGES || /^q[a-t][a-z]$/.test(code);
}

/** A track that names no region may be the wanted one, so it counts: only a different region rules a track out. */
export function covers(wanted: Language, track: Language): boolean {
  const agree = (one?: string, other?: string): boolean => !one || !other || one === other;
  const related =
    wanted.code === track.code ||
    MACROLANGUAGES[track.code] === wanted.code ||
    MACROLANGUAGES[wanted.code] === track.code;
  return related && agree(wanted.region, track.region) && agree(wanted.script, track.script);
}

export const hasVariant = (language: Language): boolean => Boolean(language.region ?? language.script);

/** The shortest BCP 47 tag: `en`, `pt-BR`. */
export function languageTag({ code, script, region }: Language): string {
  return [BY_SPELLING.get(code)?.iso6391 ?? code, script, region].filter(Boolean).join("-");
}

/** The code that Matroska's old language field takes: `ger` for German. */
export function bibliographicCode({ code }: Language): string {
  return BY_SPELLING.get(code)?.iso6392B ?? code;
}

export function languageName(language: Language): string {
  const entry = BY_SPELLING.get(language.code);
  const name = entry ? (namesOf(entry)[0]?.split(/,| \(/)[0] ?? language.code) : language.code;
  return hasVariant(language) ? `${name} (${languageTag(language)})` : name;
}

/** MP4 has no field for a region, so playfit ends the track's name with the tag, as in "Portuguese (pt-BR)". */
export function titleWithRegion(language: Language, title: string | undefined): string {
  const suffix = `(${languageTag(language)})`;
  if (!title) return languageName(language);
  return title.includes(suffix) ? title : `${title} ${suffix}`;
}

export function regionFromTitle(code: string | undefined, title: string | undefined): string | undefined {
  const tag = /\(([a-z]{2,3}(?:-[A-Za-z\d]{2,4}){1,2})\)/.exec(title ?? "")?.[1];
  return tag && code && parseLanguage(tag)?.code === parseLanguage(code)?.code ? tag : code;
}
