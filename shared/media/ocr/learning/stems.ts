import { STEM } from "./marks.ts";

/** `open` where the word may as well be spelt with the other letter, as Al and AI are. */
export type StemReading = { letter: "I" | "l"; certainty: "sure" | "likely" | "open" };

/** Where a word stands in its sentence. */
export type WordPlace = "opening" | "after-article" | "other";

const isLower = (text = ""): boolean => /\p{Ll}/u.test(text);
const isUpper = (text = ""): boolean => /\p{Lu}/u.test(text);

const sure = (letter: "I" | "l"): StemReading => ({ letter, certainty: "sure" });
const likely = (letter: "I" | "l"): StemReading => ({ letter, certainty: "likely" });
const open = (letter: "I" | "l"): StemReading => ({ letter, certainty: "open" });

/** What follows the first letter, in the few words where a vowel follows a capital I, or a consonant a small l. */
const AFTER_CAPITAL =
  /^(an|ain|ago|amb\w*|o|owa|owan|on|ona|ons|onia\w*|onic|oni[sz]\w+|onesco|odi\w+|ota|o[|l]an\w+|oan\w*|osif|u[|l]i\w+|eyasu)$/;
const AFTER_SMALL = /^(bs?|[|l]amas?)$/;
/** Both letters make a word or a name of these. */
const AFTER_EITHER = /^(one|a|e)$/;

/**
 * Decides from its word whether a bare stroke is a capital I or a small L. `before` and `after` are the rest of the
 * word, with other strokes still undecided. `shouting` means that the line is in capitals.
 */
export function readStem(
  before: string,
  after: string,
  shouting: boolean,
  language: string,
  place: WordPlace = "other",
): StemReading {
  const [head = ""] = /[\p{L}|']*$/u.exec(before) ?? [];
  const [tail = ""] = /^[\p{L}|']*/u.exec(after) ?? [];
  const opening = head.replace(/^'+/, "");
  const [rest = ""] = tail.split("'");

  if (opening === "" || (opening.endsWith("'") && language !== "eng")) {
    return atWordStart(tail, shouting, language, opening !== "", place);
  }
  if (/^Ma?c$/.test(opening)) return likely(/^[aeiouy]/.test(rest) && opening === "Mac" ? "l" : "I");
  if (isLower(opening)) return isUpper(tail[0]) ? likely("I") : sure("l");
  // "APIs" and "O'Neill"
  if (isLower(rest)) return /^\p{Lu}{2,}$/u.test(opening) && rest === "s" ? likely("I") : sure("l");
  // "I'll" and "He'll"
  if (/^.'\|$/.test(opening + rest)) return sure("l");
  const letters = opening + rest;
  if (shouting || letters.replace(/[|']/g, "").length >= 2 || /^\d/.test(after)) return sure("I");
  if (opening.includes("'")) return sure("l");
  if (/^[|]+$/.test(letters)) {
    // The numerals II and III, or "Il" and "Ill"
    const isWord = letters.length === 1 ? ["fra", "ita"].includes(language) : language === "eng" && place === "opening";
    if (["fra", "ita"].includes(language) && isWord) return likely("l");
    return language === "eng" && letters.length <= 2 ? open(isWord ? "l" : "I") : likely("I");
  }
  if (letters === `A${STEM}`) return likely("l");
  if (letters === "A") return language === "eng" ? open("l") : likely("l");
  return likely(/^[EOU]/.test(letters) ? "l" : "I");
}

function atWordStart(
  tail: string,
  shouting: boolean,
  language: string,
  afterApostrophe: boolean,
  place: WordPlace,
): StemReading {
  const elides = ["fra", "ita", "cat"].includes(language);
  if (tail.startsWith("'")) return sure(elides && !shouting ? "l" : "I");
  const [rest = ""] = tail.split("'");
  if (!isLower(rest) || isUpper(rest[0])) return sure("I");
  if (AFTER_SMALL.test(rest)) return likely("l");
  // Spanish words start with ll; elsewhere two strokes are the Il of "Illinois".
  if (rest.startsWith(STEM)) return likely(language === "spa" || language === "cat" ? "l" : "I");
  if (!/^[aeiouyæœøj]/.test(rest.normalize("NFD"))) return afterApostrophe ? likely("I") : sure("I");
  if (language !== "eng") return likely("l");
  if (AFTER_EITHER.test(rest) && place !== "after-article") return open(place === "opening" ? "I" : "l");
  if (AFTER_CAPITAL.test(rest)) return likely("I");
  return place === "opening" ? open("l") : likely("l");
}
