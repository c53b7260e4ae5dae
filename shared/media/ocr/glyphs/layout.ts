import { type Blob, type Bounds, boundsOf, heightOf, widthOf } from "./blobs.ts";

/** The blobs of one glyph: a letter with its dot or accent, or the two dots of a colon. */
export type BlobGroup = Bounds & { blobs: Blob[] };

/** Splits a picture's blobs into lines from the top down, and each line into glyphs from the left. */
export function layOut(blobs: readonly Blob[]): BlobGroup[][] {
  return splitLines(blobs).map(stack);
}

function splitLines(blobs: readonly Blob[]): Blob[][] {
  // Only the middle of each blob counts, since one line's tails can reach down between the next one's tall letters.
  const core = (blob: Blob): [number, number] => [
    blob.top + heightOf(blob) * 0.25,
    blob.bottom - heightOf(blob) * 0.25,
  ];
  const bands: Blob[][] = [];
  let reach = -Infinity;
  for (const blob of blobs.toSorted((a, b) => core(a)[0] - core(b)[0])) {
    if (core(blob)[0] > reach) bands.push([]);
    bands.at(-1)?.push(blob);
    reach = Math.max(reach, core(blob)[1]);
  }

  // Dots, accents and commas form bands of their own, which join the nearest line.
  const tallest = blobs.reduce((most, blob) => Math.max(most, heightOf(blob)), 0);
  for (;;) {
    const boxes = bands.map(boundsOf);
    const joinable = boxes.slice(1).flatMap((lower, at) => {
      const upper = boxes[at] ?? lower;
      const minor = Math.min(heightOf(upper), heightOf(lower)) < tallest * 0.6;
      const fits = heightOf(boundsOf([upper, lower])) <= tallest * (minor ? 1.75 : 1.3);
      return fits ? [{ at, gap: lower.top - upper.bottom }] : [];
    });
    const [nearest] = joinable.sort((a, b) => a.gap - b.gap);
    if (!nearest) return bands;
    bands.splice(nearest.at, 2, bands.slice(nearest.at, nearest.at + 2).flat());
  }
}

/** The columns that a blob covers in its upper or lower part. */
function edgeOf(blob: Blob, side: "top" | "bottom"): [number, number] {
  const depth = Math.max(heightOf(blob) * 0.4, 1);
  let left = Infinity;
  let right = -Infinity;
  for (let at = 0; at < blob.runs.length; at += 3) {
    const y = blob.runs[at] ?? 0;
    if ((side === "top" ? y - blob.top : blob.bottom - 1 - y) >= depth) continue;
    left = Math.min(left, blob.runs[at + 1] ?? 0);
    right = Math.max(right, blob.runs[at + 2] ?? 0);
  }
  return [left, right];
}

/** How far `upper` misses standing on `lower`, upright or leaning as italics do. Negative where it does stand on it. */
function misalignment(upper: Blob, lower: Blob): number {
  const [upperLeft, upperRight] = edgeOf(upper, "bottom");
  const [lowerLeft, lowerRight] = edgeOf(lower, "top");
  const narrower = Math.min(upperRight - upperLeft, lowerRight - lowerLeft);
  const miss = (shift: number): number =>
    narrower * 0.3 - (Math.min(upperRight - shift, lowerRight) - Math.max(upperLeft - shift, lowerLeft));
  // Only what stands on something about as narrow as itself can miss it by leaning.
  const slender = widthOf(lower) < widthOf(upper) * 2.5;
  return Math.min(miss(0), slender ? miss((lower.top - upper.bottom + narrower) * 0.22) : Infinity);
}

function stack(blobs: Blob[]): BlobGroup[] {
  const sorted = blobs.toSorted((a, b) => a.left - b.left);
  const owners = new Map<Blob, Blob>();
  for (const [at, mark] of sorted.entries()) {
    let least = 0;
    for (const base of sorted.slice(Math.max(at - 4, 0), at + 5)) {
      if (base.area < mark.area || base === mark || owners.get(base) === mark) continue;
      const [upper, lower] = mark.top < base.top ? [mark, base] : [base, mark];
      // The dot in a slashed zero, say, lies inside its glyph.
      const inside =
        mark.left > base.left && mark.right < base.right && mark.top > base.top && mark.bottom < base.bottom - 1;
      const miss = inside ? -0.1 : upper.bottom <= lower.top + 1 ? misalignment(upper, lower) : 0;
      if (miss >= least) continue;
      least = miss;
      owners.set(mark, base);
    }
  }
  const groups = new Map<Blob, Blob[]>();
  for (const blob of sorted) {
    let root = blob;
    for (let hops = 0; hops < 8; hops++) root = owners.get(root) ?? root;
    groups.set(root, [...(groups.get(root) ?? []), blob]);
  }
  return [...groups.values()]
    .map((parts) => ({ ...boundsOf(parts), blobs: parts }))
    .sort((a, b) => a.left + a.right - b.left - b.right);
}
