import type { Alphabet } from "./alphabets.ts";

// The chances below are estimates: only their orders of magnitude matter.
const CHANCE = { ascii: 0.05, punctuation: 0.03, foreignLetter: 3e-4, symbol: 1e-4, invalid: 1e-7 };
const CJK_CHANCE = { kana: 0.01, frequent: 0.005, ordinary: 1e-4, halfWidth: 3e-4, punctuation: 0.005, other: 1e-6 };
const COMMON_WORD_BONUS = 2;

const PUNCTUATION = "’‘“”„«»–—…¿¡°\u00a0€£·´ºª،؟؛♪\u200e\u200f";
const INSIDE_WORDS = "’´–—…·\u00a0،";
const ENDS_WORDS = "ςםןךףץةى";

const isLetter = (character: string): boolean => /[\p{L}\p{M}]/u.test(character);
const isAsciiLetter = (character: string): boolean => /[a-z]/i.test(character);
const isUpper = (character: string): boolean => character !== character.toLowerCase();
const isLower = (character: string): boolean => character !== character.toUpperCase() && character !== "ß";

/**
 * The logarithm of the chance that the language produces this text. Decodings of the same bytes can be compared by it:
 * a wrong one has rare or foreign letters, capitals inside words, or two scripts in one word.
 */
export function plausibility(text: string, alphabet: Alphabet): number {
  const letterChances = chancesByRank(alphabet.letters);
  let score = 0;
  for (let at = 0; at < text.length; at++) {
    const before = text.charAt(at - 1);
    const character = text.charAt(at);
    const after = text.charAt(at + 1);
    if (character < "\x80") score += Math.log(CHANCE.ascii);
    else if (/[\p{Cc}\p{Co}\ufffd]/u.test(character)) score += Math.log(CHANCE.invalid);
    else if (alphabet.script === "cjk") score += Math.log(cjkChance(before, character, after, alphabet));
    else if (PUNCTUATION.includes(character)) score += Math.log(punctuationChance(before, character, after));
    else if (!isLetter(character)) score += Math.log(CHANCE.symbol);
    else {
      const chance = letterChances.get(character) ?? letterChances.get(character.toLowerCase()) ?? CHANCE.foreignLetter;
      score += Math.log(chance * caseChance(before, character) * placeChance(before, character, after, alphabet));
    }
  }
  return score;
}

/** Tells apart languages whose accented letters share the same bytes, such as Italian "è" and Czech "č". */
export function commonWordScore(words: ReadonlySet<string>, alphabet: Alphabet): number {
  return alphabet.words.filter((word) => words.has(word)).length * COMMON_WORD_BONUS;
}

function chancesByRank(letters: string): Map<string, number> {
  const weights = Array.from(letters, (_, rank) => Math.exp((-3.5 * rank) / Math.max(letters.length, 6)));
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  return new Map(weights.map((weight, rank) => [letters.charAt(rank), weight / total]));
}

function punctuationChance(before: string, character: string, after: string): number {
  // Windows has the Greek "Ά" where ISO has the apostrophe.
  if (character === "’" && !isLetter(before) && /\p{Script=Greek}/u.test(after)) return CHANCE.symbol;
  const misplaced =
    isLetter(before) && ("¿¡£«„".includes(character) || (isLetter(after) && !INSIDE_WORDS.includes(character)));
  return misplaced ? CHANCE.symbol : CHANCE.punctuation;
}

function caseChance(before: string, character: string): number {
  if (!isUpper(character)) return 1;
  if (isLower(before)) return 0.005;
  return isUpper(before) ? 0.5 : 0.2;
}

function placeChance(before: string, character: string, after: string, { script }: Alphabet): number {
  const touchesAscii = isAsciiLetter(before) || isAsciiLetter(after);
  if (script === "other") return touchesAscii || (ENDS_WORDS.includes(character) && isLetter(after)) ? 0.01 : 1;
  if (before >= "\x80" && isLetter(before)) return touchesAscii ? 0.3 : 0.03;
  return touchesAscii ? 1 : 0.2;
}

function cjkChance(before: string, character: string, after: string, { letters, languages }: Alphabet): number {
  const place = (isAsciiLetter(before) ? 0.1 : 1) * (isAsciiLetter(after) ? 0.1 : 1);
  if (letters.includes(character)) return place * CJK_CHANCE.frequent;
  if (/[\u3000-\u303f\uff01-\uff1f\uff5e\u2010-\u2027♪]/.test(character)) return CJK_CHANCE.punctuation;
  if (languages.includes("jpn")) {
    if (/[\u3041-\u30fc]/.test(character)) return place * CJK_CHANCE.kana;
    if (/[\uff61-\uff9f]/.test(character)) return place * CJK_CHANCE.halfWidth;
  }
  const ordinary = languages.includes("kor") ? /[\uac00-\ud7a3]/ : /[\u4e00-\u9fff]/;
  return place * (ordinary.test(character) ? CJK_CHANCE.ordinary : CJK_CHANCE.other);
}
