import { type Language, parseLanguage } from "../../base/languages/language.ts";
import { COMMON_WORDS } from "./common-words.ts";

/** Scripts that in films stand for one language. Kana come first, since Japanese has Chinese characters too. */
const OWN_SCRIPTS: [code: string, letters: RegExp, share: number][] = [
  ["jpn", /[\p{sc=Hiragana}\p{sc=Katakana}]/gu, 0.25],
  ["zho", /\p{sc=Han}/gu, 0.85],
  ["kor", /\p{sc=Hangul}/gu, 0.6],
  ["ell", /\p{sc=Greek}/gu, 0.6],
  ["heb", /\p{sc=Hebrew}/gu, 0.6],
  ["tha", /\p{sc=Thai}/gu, 0.6],
  ["kat", /\p{sc=Georgian}/gu, 0.6],
  ["hye", /\p{sc=Armenian}/gu, 0.6],
];
/** A Japanese sign may have no kana. */
const FEWEST_LETTERS: Record<string, number> = { zho: 20 };
const LONGEST_SAMPLE = 20_000;

/** A language needs this many common words that a rival lacks, and this many times as many as the rival has over it. */
const FEWEST_OWN_WORDS = 3;
const LEAD = 2.5;
const LEAST_COMMON_SHARE = 0.2;

/** Letter statistics tell nothing of a shorter text, and they alone decide only for a much longer one. */
const STATISTICS = { objectFrom: 150, objectBelow: 0.85, decideFrom: 1000, runnerUpBelow: 0.93 };

const UNMARKED: Record<string, string> = { ł: "l", ø: "o", ı: "i", đ: "d", ß: "ss", "’": "'" };

/** Without accents, which OCR in the wrong language and careless typing both lose. */
function wordsOf(text: string): string[] {
  const bare = text.toLowerCase().normalize("NFD").replace(/\p{M}/gu, "");
  return bare.replace(/[łøıđß’]/g, (letter) => UNMARKED[letter] ?? letter).match(/[¿¡]|\p{L}+(?:'\p{L}+)?/gu) ?? [];
}

const VOCABULARIES = Object.entries(COMMON_WORDS).map(([code, words]) => ({ code, words: new Set(wordsOf(words)) }));

/** The language of some dialogue, which may have tags. Gives nothing unless every other language is ruled out. */
export async function languageOfText(dialogue: string): Promise<Language | undefined> {
  const text = dialogue.slice(0, LONGEST_SAMPLE).replace(/<\/?[a-z][^<>]{0,80}>|\{\\[^{}]{0,300}\}/gi, "");
  const letters = text.match(/[\p{L}\p{M}]/gu)?.length ?? 0;
  const [byScript] =
    OWN_SCRIPTS.find(
      ([code, own, share]) =>
        letters >= (FEWEST_LETTERS[code] ?? 4) && (text.match(own)?.length ?? 0) >= letters * share,
    ) ?? [];
  if (byScript) return parseLanguage(byScript);

  const byWords = byCommonWords(wordsOf(text));
  if (letters < (byWords ? STATISTICS.objectFrom : STATISTICS.decideFrom)) return parseLanguage(byWords);
  const { francAll } = await import("franc");
  const ranked = francAll(text).map(([code, score]) => ({ language: parseLanguage(code), score }));
  if (byWords) {
    // A language without a list of words may share many with one that has.
    const score = ranked.find(({ language }) => language?.code === byWords)?.score ?? 1;
    return score < STATISTICS.objectBelow ? undefined : parseLanguage(byWords);
  }
  const [best, runnerUp] = ranked;
  const isListed = (best?.language?.code ?? "") in COMMON_WORDS;
  return !isListed && (runnerUp?.score ?? 0) < STATISTICS.runnerUpBelow ? best?.language : undefined;
}

function byCommonWords(words: readonly string[]): string | undefined {
  const counts = new Map<string, number>();
  for (const word of words) counts.set(word, (counts.get(word) ?? 0) + 1);
  // A word that is said over and over, such as a name, must not outweigh many different ones.
  const weightOf = (some: string[]): number => some.reduce((sum, word) => sum + Math.sqrt(counts.get(word) ?? 0), 0);
  const [best, ...rivals] = VOCABULARIES.map((each) => ({
    ...each,
    found: [...each.words].filter((word) => counts.has(word)),
  })).sort((a, b) => weightOf(b.found) - weightOf(a.found));
  if (!best || words.filter((word) => best.words.has(word)).length < words.length * LEAST_COMMON_SHARE)
    return undefined;
  const beats = (rival: typeof best): boolean => {
    const own = best.found.filter((word) => !rival.words.has(word));
    const theirs = rival.found.filter((word) => !best.words.has(word));
    return own.length >= FEWEST_OWN_WORDS && weightOf(own) >= weightOf(theirs) * LEAD;
  };
  return rivals.every(beats) ? best.code : undefined;
}
