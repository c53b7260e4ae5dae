/** Letters at a place along their row. */
type Piece = { letters: string; at: number; spaced: boolean };

const WIDE = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}ー]/u;
const FROM_RIGHT = /[\p{sc=Arabic}\p{sc=Hebrew}]/u;

/** In ems, true enough of most fonts. */
function widthOf(letter: string): number {
  if (WIDE.test(letter)) return 1;
  if (/[ijlI.,:;'’!]/.test(letter)) return 0.25;
  if (/[ftr()-]/.test(letter)) return 0.33;
  if (/[mwMW]/.test(letter)) return 0.82;
  return letter === letter.toLowerCase() ? 0.54 : 0.68;
}

/** A script does not say how wide its letters are, nor always by which point they are placed, so each way is tried. */
const WIDTHS = [widthOf, (): number => 0.54];
const ANCHORS = [0.5, 0];
const SPACE = 0.27;

/** The text of a row, with a space wherever its pieces stand further apart than their widths explain. */
export function spacedRow(row: readonly Piece[]): string {
  // A syllable that is lit while it is sung lies over its own letters, or over a copy of itself.
  const pieces = row.filter(
    ({ letters, at }, index) => at === 0 || at !== row[index - 1]?.at || letters !== row[index - 1]?.letters,
  );
  const spaces = spacesAfter(pieces);
  const parts = pieces.map(({ letters }, index) => letters + (spaces[index] ? " " : ""));
  if (!FROM_RIGHT.test(parts.join(""))) return parts.join("").trim();
  return pieces
    .map(({ letters }, index) => (spaces[index] ? " " : "") + letters)
    .reverse()
    .join("")
    .trim();
}

function spacesAfter(pieces: readonly Piece[]): boolean[] {
  if (pieces.some(({ spaced }) => spaced)) return pieces.map(({ spaced }) => spaced);
  const lengths = pieces.map(({ letters }) => [...letters].length);
  const areWords = lengths.reduce((sum, length) => sum + length, 0) > pieces.length * 2.8;
  const fits = WIDTHS.flatMap((width) =>
    ANCHORS.map((anchor) => {
      const widths = pieces.map(({ letters }) => [...letters].reduce((sum, letter) => sum + width(letter), 0));
      const steps = pieces.slice(1).map(({ at }, index) => ({
        distance: at - (pieces[index]?.at ?? 0),
        expected: (widths[index] ?? 0) * (1 - anchor) + (widths[index + 1] ?? 0) * anchor,
      }));
      // Most steps are within words, and those are the shorter ones.
      const scales = steps.map(({ distance, expected }) => distance / expected).sort((a, b) => a - b);
      const scale = scales[Math.floor(scales.length * 0.35)] || Infinity;
      const gaps = steps.map(({ distance, expected }) => distance / scale - expected);
      const misfit = gaps.reduce((sum, gap) => sum + Math.min(Math.abs(gap), Math.abs(gap - SPACE) + 0.03, 0.15), 0);
      return { gaps, misfit };
    }),
  );
  const [best] = fits.sort((a, b) => a.misfit - b.misfit);
  const spaces = best?.gaps.map((gap) => gap > SPACE * 0.55) ?? [];
  return areWords && !WIDE.test(pieces[0]?.letters ?? "") ? spaces.map(() => true) : spaces;
}
