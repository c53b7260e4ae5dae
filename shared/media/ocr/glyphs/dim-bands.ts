import type { Bounds } from "./blobs.ts";
import type { InkedImage } from "./ink.ts";

/** Some of a picture's rows, from `top` down. */
export type Band = InkedImage & { top?: number };

const LOWEST_LINE = 10;
/** The soft edge of a bright line reaches this far beyond its letters. */
const EDGE_ROWS = 3;
const FAINTEST = 35;

/** A second speaker's line in navy or grey is too faint beside a white one, so it is brightened and read on its own. */
export function dimBands({ width, height, indexes, levels }: InkedImage, bright: readonly Bounds[]): Band[] {
  const covered = new Uint8Array(height + 1).fill(1, height);
  for (const { top, bottom } of bright) covered.fill(1, Math.max(top - EDGE_ROWS, 0), bottom + EDGE_ROWS);
  const bands: Band[] = [];
  for (let top = covered.indexOf(0); top >= 0; ) {
    const bottom = covered.indexOf(1, top);
    const rows = indexes.subarray(top * width, bottom * width);
    let lit = 0;
    let brightest = 0;
    for (const index of bottom - top >= LOWEST_LINE ? rows : []) {
      const level = levels[index] ?? 0;
      if (level >= FAINTEST) lit++;
      if (level > brightest) brightest = level;
    }
    // Rows that are lit all over are a box, not letters.
    if (lit > 30 && lit < rows.length * 0.45) {
      bands.push({
        width,
        height: bottom - top,
        top,
        indexes: rows,
        levels: levels.map((level) => Math.min((level * 255) / brightest, 255)),
      });
    }
    top = covered.indexOf(0, bottom);
  }
  return bands;
}
