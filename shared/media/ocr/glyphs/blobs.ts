import type { InkedImage } from "./ink.ts";

/** `right` and `bottom` are just past the last pixel. */
export type Bounds = { left: number; top: number; right: number; bottom: number };

/** Connected ink. `runs` holds a row, a first column and an end column for each stretch of it. */
export type Blob = Bounds & { runs: number[]; area: number };

export const INK_FROM = 120;

export const heightOf = (box: Bounds): number => box.bottom - box.top;
export const widthOf = (box: Bounds): number => box.right - box.left;

export function boundsOf(boxes: readonly Bounds[]): Bounds {
  const bounds = { left: Infinity, top: Infinity, right: -Infinity, bottom: -Infinity };
  for (const box of boxes) {
    bounds.left = Math.min(bounds.left, box.left);
    bounds.top = Math.min(bounds.top, box.top);
    bounds.right = Math.max(bounds.right, box.right);
    bounds.bottom = Math.max(bounds.bottom, box.bottom);
  }
  return bounds;
}

/** Joins the runs of each row to those above that they touch, corners included. */
export function findBlobs({ width, height, indexes, levels }: InkedImage): Blob[] {
  const runs: number[] = [];
  const parents: number[] = [];
  const rootOf = (run: number): number => {
    let root = run;
    while (parents[root] !== root) root = parents[root] ?? root;
    parents[run] = root;
    return root;
  };
  let aboveStart = 0;
  for (let y = 0; y < height; y++) {
    const rowStart = parents.length;
    let above = aboveStart;
    for (let x = 0, row = y * width; x < width; x++) {
      if ((levels[indexes[row + x] ?? 0] ?? 0) < INK_FROM) continue;
      const left = x;
      while (x < width && (levels[indexes[row + x] ?? 0] ?? 0) >= INK_FROM) x++;
      const run = parents.push(parents.length) - 1;
      runs.push(y, left, x);
      while (above < rowStart && (runs[above * 3 + 2] ?? 0) < left) above++;
      for (let other = above; other < rowStart && (runs[other * 3 + 1] ?? 0) <= x; other++) {
        const mine = rootOf(run);
        const theirs = rootOf(other);
        parents[Math.max(mine, theirs)] = Math.min(mine, theirs);
      }
    }
    aboveStart = rowStart;
  }

  const blobs = new Map<number, Blob>();
  for (let run = 0; run < parents.length; run++) {
    const y = runs[run * 3] ?? 0;
    const left = runs[run * 3 + 1] ?? 0;
    const right = runs[run * 3 + 2] ?? 0;
    const root = rootOf(run);
    const blob = blobs.get(root) ?? { left, right, top: y, bottom: y, runs: [], area: 0 };
    if (root === run) blobs.set(root, blob);
    blob.left = Math.min(blob.left, left);
    blob.right = Math.max(blob.right, right);
    blob.bottom = y + 1;
    blob.area += right - left;
    blob.runs.push(y, left, right);
  }
  return [...blobs.values()];
}
