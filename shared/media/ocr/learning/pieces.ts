// Some characters are drawn as separate pieces side by side. Labels name the pieces, and the text puts them together.

/** The stroke of a Cyrillic ы. */
const BAR = "ı";

const PIECES: Record<string, string> = {
  '"': "''",
  "“": "''",
  "”": "''",
  "„": ",,",
  "‘": "'",
  "’": "'",
  "`": "'",
  "´": "'",
  "‚": ",",
  "«": "‹‹",
  "»": "››",
  "…": "...",
  "—": "-",
  "–": "-",
  ы: `ь${BAR}`,
  Ы: `Ь${BAR}`,
};

/** The PP-OCR model writes punctuation in its Chinese forms, which NFKC turns back, as it does ligatures. */
export function toPieces(text: string): string[] {
  return [...text.replace(/[`´]/g, "'").normalize("NFKC")].flatMap((character) => [
    ...(PIECES[character] ?? character),
  ]);
}

export function fromPieces(text: string): string {
  return text
    .replaceAll("''", '"')
    .replaceAll(",,", "„")
    .replaceAll("‹‹", "«")
    .replaceAll("››", "»")
    .replace(/ь[ı|]/g, "ы")
    .replace(/Ь[ı|]/g, "Ы");
}

/** Rough widths in capital heights, true enough of any font to tell one letter from two that touch. */
export function usualWidth(piece: string): number {
  if (/[iIl|!.,:;'jı¡íìї]/.test(piece)) return 0.22;
  if (/[ftr1\-()[\]‹›/]/.test(piece)) return 0.42;
  if (/[mwMWæœÆŒ%@жмшщюфЖМШЩЮФ]/.test(piece)) return 1.05;
  return piece === piece.toLowerCase() ? 0.64 : 0.8;
}

export const isSmallMark = (piece: string): boolean => /^[.,'\-_~°*‹›]+$/.test(piece);

/** Nothing for a character that has a hole in some fonts only, or is not listed. */
export function isHollow(piece: string): boolean | undefined {
  if (/^[abdeopqABDOPQR0689абвеорфьъюяАБВОРФЬЪЮЯ]$/.test(piece)) return true;
  return /^[cfhijlmnrstuvxyCEFGHIJLMNSTUVXYZ12357?!гиклмнпстухцчшщэ]$/.test(piece) ? false : undefined;
}
