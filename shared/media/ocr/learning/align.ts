import type { Word } from "../engines/engine.ts";
import type { Glyph, GlyphKind } from "../glyphs/glyph-set.ts";
import { isHollow, isSmallMark, toPieces, usualWidth } from "./pieces.ts";

/** What an engine read at one glyph. `startsWord` is unknown where it read nothing there. */
export type AlignedText = { label: string; confidence: number; startsWord?: boolean };

/** How likely a kind is to be this label, from 0 to 1, by what has been learnt so far; nothing if that is nothing. */
export type LabelProbability = (kind: GlyphKind, label: string) => number | undefined;

type Piece = { text: string; confidence: number; startsWord: boolean };

const MOST_TOUCHING = 6;
const COST = { invented: 5, missed: 4, touching: 1, wrongHeight: 3, wrongHole: 1.5, wrongSpace: 1.5, innerSpace: 4 };
export const SURELY_SPACE = 0.42;
const SURELY_NONE = 0.2;

/** Shares an engine's text out among a line's glyphs in the cheapest way. A glyph may take no character, or several. */
export function align(
  glyphs: readonly Glyph[],
  words: readonly Word[],
  probabilityOf: LabelProbability,
): AlignedText[] {
  const pieces = words.flatMap(({ text, confidence }) =>
    toPieces(text).map((piece, at): Piece => ({ text: piece, confidence, startsWord: at === 0 })),
  );
  const columns = pieces.length + 1;
  const costs = new Float64Array((glyphs.length + 1) * columns).fill(Infinity);
  // How many pieces the last glyph took on the best way here, or -1 for a piece that no glyph has.
  const taken = new Int8Array(costs.length);
  const reach = (cell: number, cost: number, count: number): void => {
    if (cost >= (costs[cell] ?? 0)) return;
    costs[cell] = cost;
    taken[cell] = count;
  };
  const surplus = pieces.length - glyphs.length;
  costs[0] = 0;
  for (let row = 0; row <= glyphs.length; row++) {
    const glyph = glyphs[row];
    const last = Math.min(row + Math.max(surplus, 0) + 3, pieces.length);
    for (let column = Math.max(row + Math.min(surplus, 0) - 3, 0); column <= last; column++) {
      const cost = costs[row * columns + column] ?? Infinity;
      if (cost === Infinity) continue;
      if (column < pieces.length) reach(row * columns + column + 1, cost + COST.invented, -1);
      if (!glyph) continue;
      const room = Math.ceil(glyph.shape.width / glyph.kind.size / 0.3) + 1;
      const most = Math.min(MOST_TOUCHING, pieces.length - column, room);
      for (let count = 0; count <= most; count++) {
        const own = costOf(glyph, pieces.slice(column, column + count), row, probabilityOf);
        reach((row + 1) * columns + column + count, cost + own, count);
      }
    }
  }

  const aligned: AlignedText[] = [];
  for (let [row, column] = [glyphs.length, pieces.length]; row > 0; ) {
    const count = taken[row * columns + column] ?? 0;
    column -= Math.abs(count);
    if (count < 0) continue;
    const own = pieces.slice(column, column + count);
    row--;
    aligned[row] = {
      label: own.map(({ text }) => text).join(""),
      confidence: own[0]?.confidence ?? 0.3,
      startsWord: row > 0 ? own[0]?.startsWord : undefined,
    };
  }
  return aligned;
}

function costOf({ kind, shape, gap }: Glyph, pieces: Piece[], place: number, probabilityOf: LabelProbability): number {
  const label = pieces.map(({ text }) => text).join("");
  const [first] = pieces;
  let unlikely = COST.missed;
  let spacing = 0;
  if (first) {
    const width = (shape.width - 2 - (kind.slanted ? shape.height * 0.13 : 0)) / kind.size;
    const expected = pieces.reduce((sum, { text }) => sum + usualWidth(text) + 0.05, -0.05);
    const wrongHeight = isSmallMark(label) !== (kind.zone !== "letter") && label !== "‹" && label !== "›";
    unlikely =
      Math.min(Math.abs(width - expected) * 4, 5) +
      (pieces.length - 1) * COST.touching +
      (wrongHeight ? COST.wrongHeight : 0);
    // Engines like to read one glyph twice over, as "7?" for a question mark.
    if (pieces.length > 1 && expected > width * 1.7 + 0.1) unlikely += COST.invented;
    if (isHollow(label) === !kind.hollow) unlikely += COST.wrongHole;
    if (place > 0 && (first.startsWord ? gap < SURELY_NONE : gap > SURELY_SPACE)) spacing += COST.wrongSpace;
    if (pieces.slice(1).some(({ startsWord }) => startsWord)) spacing += COST.innerSpace;
  }
  const learnt = probabilityOf(kind, label);
  return spacing + (learnt === undefined ? unlikely : -Math.log(0.8 * learnt + 0.2 * Math.exp(-unlikely)));
}
