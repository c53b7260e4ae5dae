import type { Glyph, GlyphKind, GlyphLine } from "../glyphs/glyph-set.ts";
import { median } from "../glyphs/measures.ts";
import type { AlignedText } from "./align.ts";

/** How much of a space lies before a glyph: about 0 inside a word, and about 1 between words. */
export type Spacing = ReadonlyMap<Glyph, number>;

type Pair = { before: GlyphKind; glyph: Glyph; aligned?: boolean; spaced: boolean };

/** Typical of text faces, in capital heights; used until the engine has read enough gaps of each sort. */
const USUAL = { inside: 0.13, between: 0.5 };
const PASSES = 4;

export const isUnclear = (space: number): boolean => Math.abs(space - 0.5) < 0.16;

/**
 * Models each gap as the two glyphs' own side bearings, plus a space or not. The bearings matter: "11" has a wider gap
 * than "f j". The engine's word breaks start the fit, and the whole track refines it.
 */
export function fitSpacing(lines: readonly GlyphLine[], aligned: ReadonlyMap<Glyph, AlignedText>): Spacing {
  const pairs = lines.flatMap(({ glyphs }) =>
    glyphs.slice(1).map((glyph, at): Pair => {
      const before = (glyphs[at] ?? glyph).kind;
      return { before, glyph, aligned: aligned.get(glyph)?.startsWord, spaced: false };
    }),
  );
  const typical = (spaced: boolean, otherwise: number): number => {
    const gaps = pairs.filter((pair) => pair.aligned === spaced).map(({ glyph }) => glyph.gap);
    return gaps.length > 0 ? median(gaps) : otherwise;
  };
  const inside = typical(false, USUAL.inside);
  const space = Math.max(typical(true, inside + USUAL.between - USUAL.inside) - inside, 0.15);

  let right = new Map<GlyphKind, number>();
  let left = new Map<GlyphKind, number>();
  const share = ({ before, glyph }: Pair): number =>
    (glyph.gap - inside - (right.get(before) ?? 0) - (left.get(glyph.kind) ?? 0)) / space;
  const bearings = (kindOf: (pair: Pair) => GlyphKind, old: Map<GlyphKind, number>): Map<GlyphKind, number> => {
    const sums = new Map<GlyphKind, { sum: number; count: number }>();
    for (const pair of pairs) {
      const entry = sums.get(kindOf(pair)) ?? { sum: 0, count: 0.5 };
      // A very wide gap, as between two speakers, says nothing about a bearing.
      entry.sum += Math.min(share(pair) - Number(pair.spaced), 0.8) * space + (old.get(kindOf(pair)) ?? 0);
      entry.count++;
      sums.set(kindOf(pair), entry);
    }
    return new Map([...sums].map(([kind, { sum, count }]) => [kind, sum / count]));
  };
  for (let pass = 0; pass < PASSES; pass++) {
    for (const pair of pairs) {
      const now = share(pair);
      pair.spaced = pair.aligned !== undefined && Math.abs(now - 0.5) < 0.3 ? pair.aligned : now > 0.5;
    }
    right = bearings((pair) => pair.before, right);
    left = bearings((pair) => pair.glyph.kind, left);
  }
  return new Map(pairs.map((pair) => [pair.glyph, share(pair)]));
}
