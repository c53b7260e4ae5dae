import { isKnownLanguage, type Language, parseLanguage, spokenLanguage } from "../../base/languages/language.ts";
import { onceForEachText } from "../../base/text/remember.ts";
import { type ParsedName, readName } from "./names.ts";

export type SubtitleKind = "full" | "forced" | "sdh" | "commentary";

/** What the end of a subtitle's name says of it. `start` counts the words before those tags. */
export type NameTags = { language?: Language; kind: SubtitleKind; name: ParsedName; start: number };

const KINDS: [SubtitleKind, string[]][] = [
  ["commentary", ["commentary", "comments"]],
  ["forced", ["forced", "foreign"]],
  ["sdh", ["sdh", "cc", "hoh", "impaired"]],
];
const FILLER = "full default complete sub subs subtitle subtitles track srt utf utf8 hearing non not only parts";

/** The words that narrow a language, each with the subtag that it stands for. */
const VARIANTS: Record<string, Record<string, string>> = {
  eng: { us: "US", united: "", states: "US", gb: "GB", uk: "GB", kingdom: "GB", british: "GB" },
  por: { br: "BR", brazil: "BR", brasil: "BR", brazilian: "BR", portugal: "PT", european: "PT" },
  spa: { 419: "419", latino: "419", latin: "419", america: "", american: "", mx: "MX", spain: "ES", european: "ES" },
  fra: { ca: "CA", canada: "CA", canadian: "CA", france: "FR", european: "FR" },
  zho: { hans: "Hans", simplified: "Hans", cn: "CN", hant: "Hant", traditional: "Hant", tw: "TW" },
};

const TAG_WORDS = new Set([
  ...KINDS.flatMap(([, words]) => words),
  ...FILLER.split(" "),
  ...Object.values(VARIANTS).flatMap(Object.keys),
]);

function languageOf(word: string): Language | undefined {
  const language = spokenLanguage(word);
  return language && isKnownLanguage(language) ? language : undefined;
}

const isTag = onceForEachText(
  (word: string): boolean => TAG_WORDS.has(word) || /^\d{1,2}$/.test(word) || languageOf(word) !== undefined,
);

/** Reads whole words from the end, up to the first that is no tag or is part of the video's own name. */
export function readLabel(stem: string, video?: ParsedName): NameTags {
  const label = labelAlone(stem);
  const { words } = label.name;
  for (let at = words.length - 1; video && at >= label.start; at--) {
    if (isOwn(words, at, video)) return labelAfter(stem, at + 1);
  }
  return label;
}

const labelAlone = onceForEachText((stem: string): NameTags => labelAfter(stem, 0));

function labelAfter(stem: string, earliest: number): NameTags {
  // In `de-AT` only the letter case tells a region from a second language.
  const region = /(?<![A-Za-z])([a-z]{2})[-_](?!HI|CC)([A-Z]{2})(?![A-Za-z])/.exec(stem);
  const name = readName(stem);
  const { words } = name;
  const isRegion = (at: number): boolean =>
    region !== null && words[at - 1] === region[1] && words[at] === region[2]?.toLowerCase();
  let start = words.length;
  while (start > earliest && (isRegion(start - 1) || isTag(words[start - 1] ?? ""))) start--;
  let tags = "";
  for (let at = start; at < words.length; at++) tags += (isRegion(at) ? "-" : " ") + words[at];
  const { language, kind } = meaningOf(tags);
  return { language, kind, name, start };
}

/** "English" is the film's in "Johnny.English.srt", and a language in "2_English.srt" beside the same film. */
function isOwn(words: string[], at: number, video: ParsedName): boolean {
  if (!video.words.includes(words[at] ?? "")) return false;
  if (at > 0) return video.spaced.includes(` ${words[at - 1]} ${words[at]} `);
  const [first, second] = video.words;
  return words[0] === first && (second === undefined || /\d/.test(second));
}

const meaningOf = onceForEachText((text: string): Pick<NameTags, "language" | "kind"> => {
  const words = text.replace(/\bno[nt] (?:forced|sdh|hi)\b/g, "").split(" ");
  const named = words.flatMap((word) => {
    const language = languageOf(word);
    return language ? [{ word, language }] : [];
  });
  const narrows = (word: string): boolean =>
    named.some((other) => other.word !== word && VARIANTS[other.language.code]?.[word] !== undefined);
  const others = named.filter(({ word }) => word !== "hi" && !narrows(word));
  const language = (others.at(-1) ?? named.at(-1))?.language;
  const saysHearingImpaired = words.includes("hi") && language?.code !== "hin";
  const kind = KINDS.find(([, signs]) => signs.some((sign) => words.includes(sign)))?.[0];
  const subtag = language && words.map((word) => VARIANTS[language.code]?.[word]).find(Boolean);
  return {
    language: subtag ? parseLanguage(`${language.code}-${subtag}`) : language,
    kind: kind ?? (saysHearingImpaired ? "sdh" : "full"),
  };
});
