import type { GlyphKind, GlyphSet } from "../glyphs/glyph-set.ts";
import { extentOf, ITALIC_SLANT, median, runsInRow, thickestIn } from "../glyphs/measures.ts";

// What a glyph's own geometry says. Engines drop dashes, have never seen a music note, and cannot tell I from l.

/** Stands for a bare upright stroke until its word decides between I and l. */
export const STEM = "|";

export const isNote = (label: string | undefined): boolean => label === "♪" || label === "♫";

/** `certain` labels are not put to the vote. */
export type ShapeGuess = { label: string; certain: boolean };

export function guessMarks({ kinds, lines }: GlyphSet): Map<GlyphKind, ShapeGuess> {
  const apart = new Map<GlyphKind, number>();
  const neighbourLean = new Map<GlyphKind, number>();
  for (const { glyphs } of lines) {
    const lean = glyphs.reduce((sum, { kind }) => sum + (kind.zone === "letter" ? Math.sign(kind.lean) : 0), 0);
    for (const [at, glyph] of glyphs.entries()) {
      neighbourLean.set(glyph.kind, (neighbourLean.get(glyph.kind) ?? 0) + lean - Math.sign(glyph.kind.lean));
      const clear = (other: number, gap = 1): boolean =>
        !glyphs[other] || glyphs[other].kind === glyph.kind || gap > 0.2;
      if (clear(at - 1, glyph.gap) && clear(at + 1, glyphs[at + 1]?.gap)) {
        apart.set(glyph.kind, (apart.get(glyph.kind) ?? 0) + 1);
      }
    }
  }
  const guesses = new Map<GlyphKind, ShapeGuess>();
  for (const kind of kinds) {
    const standsApart = (apart.get(kind) ?? 0) >= kind.count * 0.3;
    const guess =
      kind.zone === "letter"
        ? (noteGuess(kind, standsApart) ?? stemGuess(kind, (neighbourLean.get(kind) ?? 0) >= 0))
        : markGuess(kind);
    if (guess) guesses.set(kind, guess);
  }
  return guesses;
}

function markGuess({ shape, zone, size, drop }: GlyphKind): ShapeGuess | undefined {
  const width = shape.width - 2;
  const height = shape.height - 2;
  if (shape.parts > 1) return undefined;
  const filled = shape.data.reduce((sum, level) => sum + level, 0) / 255 / (width * height);
  if (zone === "middle" && width >= height * 1.6 && height < size * 0.25 && filled > 0.7) {
    return {
      label: width < size * 0.61 ? "-" : width < size * 1.08 ? "–" : "—",
      certain: width < size * 0.5 || filled > 0.75,
    };
  }
  if (width > size * 0.36 || filled < 0.4) return undefined;
  if (zone === "low") return { label: drop > size * 0.07 && height > width ? "," : ".", certain: false };
  return zone === "high" && height > width ? { label: "'", certain: false } : undefined;
}

/** A leaning stroke among upright letters is a slash. */
function stemGuess({ shape, size, drop, lean }: GlyphKind, amongItalics: boolean): ShapeGuess | undefined {
  const height = shape.height - 2;
  const slanted = lean > 0;
  if (slanted && !amongItalics) return undefined;
  if (shape.parts > 1 || height < size * 0.88 || Math.abs(drop) > size * 0.08) return undefined;
  const rows = Array.from({ length: height - 2 }, (_, y) => runsInRow(shape, y + 2));
  if (rows.some((runs) => runs.length !== 1)) return undefined;
  const widths = rows.map(([run]) => (run ? run[1] - run[0] : 0));
  const stroke = median(widths);
  const [left, right] = extentOf(shape, slanted ? ITALIC_SLANT : 0);
  const bare =
    Math.max(...widths) < stroke * 1.25 + 0.6 && right - left < stroke + size * 0.1 + 0.5 && stroke < size * 0.3;
  return bare ? { label: STEM, certain: true } : undefined;
}

/** A note is a solid head at the bottom, far thicker than the stem that rises from its right side. */
function noteGuess({ shape, size }: GlyphKind, standsApart: boolean): ShapeGuess | undefined {
  const { height } = shape;
  if (!standsApart || shape.parts > 1 || height < size * 0.7) return undefined;
  const narrowest = (runs: [number, number][]): number => Math.min(...runs.map(([from, to]) => to - from));
  const waist = [0.5, 0.55, 0.6].map((share) => runsInRow(shape, Math.round(height * share)));
  const stem = median(waist.map(narrowest));
  const head = thickestIn(shape, Math.round(height * 0.7));
  if (head < Math.max(stem * 1.7, height * 0.1, 3)) return undefined;

  const rows = Array.from({ length: Math.floor(height * 0.3) }, (_, up) => runsInRow(shape, height - 2 - up));
  const [foot] = rows.flatMap((runs) => runs.slice(0, 1)).sort((a, b) => a[0] - b[0]);
  const [first] = waist[1] ?? [];
  const leftOfStem = foot && first && first[0] - foot[0] > head * 0.7 && first[0] - foot[0] < head * 2.8;
  // A letter with a heavy foot, such as a serif J, is as heavy higher up.
  if (!leftOfStem || thickestIn(shape, Math.round(height * 0.45), Math.round(height * 0.62)) > head * 0.75) {
    return undefined;
  }
  const heads = Math.max(...rows.map((runs) => runs.filter(([from, to]) => to - from >= head * 0.8).length));
  return { label: heads > 1 || (waist[1]?.length === 2 && shape.width > height * 0.72) ? "♫" : "♪", certain: true };
}
