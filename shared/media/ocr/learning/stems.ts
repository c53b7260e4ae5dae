import { STEM } from "./marks.ts";

export type StemReading = { letter: "I" | "l"; sure: boolean };

const isLower = (text = ""): boolean => /\p{Ll}/u.test(text);
const isUpper = (text = ""): boolean => /\p{Lu}/u.test(text);

/**
 * Decides from its word whether a bare stroke is a capital I or a small L. `before` and `after` are the rest of the
 * word, with other strokes still undecided. `shouting` means that the line is in capitals.
 */
export function readStem(before: string, after: string, shouting: boolean, language: string): StemReading {
  const [head = ""] = /[\p{L}|']*$/u.exec(before) ?? [];
  const [tail = ""] = /^[\p{L}|']*/u.exec(after) ?? [];
  const opening = head.replace(/^'+/, "");
  const sure = (letter: "I" | "l"): StemReading => ({ letter, sure: true });
  const unsure = (letter: "I" | "l"): StemReading => ({ letter, sure: false });

  if (opening === "" || (opening.endsWith("'") && language !== "eng")) {
    return atWordStart(tail, shouting, language, opening !== "");
  }
  if (isLower(opening)) {
    return isUpper(tail[0]) || /^Ma?c$/.test(opening) ? unsure(isUpper(tail[0]) ? "I" : "l") : sure("l");
  }
  if (isLower(tail.split("'")[0])) return sure("l");
  const capitals = (opening + tail).replace(/[|']/g, "").length;
  if (shouting || capitals >= 2) return sure("I");
  // "I'll" and "He'll"
  if (opening.includes("'")) return sure("l");
  // "All" and "Il", or the numerals II and VI
  if (/^[|VX]+$/.test(opening + tail)) {
    return unsure(["fra", "ita"].includes(language) && opening === STEM && tail === "" ? "l" : "I");
  }
  return unsure("l");
}

function atWordStart(tail: string, shouting: boolean, language: string, afterApostrophe: boolean): StemReading {
  const elides = ["fra", "ita", "cat"].includes(language);
  if (tail.startsWith("'")) return { letter: elides && !shouting ? "l" : "I", sure: true };
  if (!isLower(tail)) return { letter: "I", sure: true };
  if (isUpper(tail[0])) return { letter: "I", sure: true };
  // Spanish words start with ll; elsewhere two strokes are the Il of "Illinois".
  if (tail.startsWith(STEM)) return { letter: language === "spa" || language === "cat" ? "l" : "I", sure: false };
  const vowelFollows = /^[aeiouyæœøj]/.test(tail.normalize("NFD"));
  return { letter: vowelFollows ? "l" : "I", sure: !vowelFollows && !afterApostrophe };
}
