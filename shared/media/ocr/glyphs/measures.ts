import { INK_FROM } from "./blobs.ts";
import type { Ink } from "./ink.ts";

/** Italics of nearly every font lean by 10 to 15 degrees. */
export const ITALIC_SLANT = 0.21;

/** Above zero where the strokes lean, below where they are upright, and near it for round or diagonal shapes. */
export function leanOf(ink: Ink): number {
  const sharpness = (slant: number): number => {
    const columns = new Float32Array(ink.width + Math.ceil(ink.height * slant) + 2);
    for (let at = 0; at < ink.data.length; at++) {
      const x = (at % ink.width) + Math.floor(at / ink.width) * slant + 0.5 * Number(slant === 0);
      const whole = Math.floor(x);
      const level = (ink.data[at] ?? 0) / 255;
      columns[whole] = (columns[whole] ?? 0) + level * (1 - (x - whole));
      columns[whole + 1] = (columns[whole + 1] ?? 0) + level * (x - whole);
    }
    return columns.reduce((sum, column) => sum + column * column, 0);
  };
  return Math.log(Math.max(sharpness(ITALIC_SLANT * 0.8), sharpness(ITALIC_SLANT * 1.2)) / sharpness(0));
}

/** The stretches of ink in a row, as a start and an end to a fraction of a pixel. */
export function runsInRow({ width, data }: Ink, y: number): [number, number][] {
  const level = (x: number): number => (x < 0 || x >= width ? 0 : (data[y * width + x] ?? 0)) / 255;
  const runs: [number, number][] = [];
  for (let x = 0; x < width; x++) {
    if (level(x) * 255 < INK_FROM) continue;
    const start = x;
    while (level(x) * 255 >= INK_FROM) x++;
    runs.push([start + 1 - level(start) - level(start - 1), x - 1 + level(x - 1) + level(x)]);
  }
  return runs;
}

/** The leftmost and rightmost ink, once the shape is stood upright about its bottom row. */
export function extentOf(ink: Ink, slant: number): [number, number] {
  let left = Infinity;
  let right = -Infinity;
  for (let y = 0; y < ink.height; y++) {
    const runs = runsInRow(ink, y);
    const lean = (ink.height - 1 - y) * slant;
    left = Math.min(left, (runs[0]?.[0] ?? Infinity) - lean);
    right = Math.max(right, (runs.at(-1)?.[1] ?? -Infinity) - lean);
  }
  return [left, right];
}

/** The side of the largest square of ink whose bottom lies in these rows. */
export function thickestIn({ width, height, data }: Ink, fromRow = 0, toRow = height): number {
  const sides = new Uint16Array(data.length);
  let most = 0;
  for (let at = width + 1; at < Math.min(toRow * width, data.length); at++) {
    if ((data[at] ?? 0) < INK_FROM) continue;
    sides[at] = 1 + Math.min(sides[at - 1] ?? 0, sides[at - width] ?? 0, sides[at - width - 1] ?? 0);
    if (at >= fromRow * width) most = Math.max(most, sides[at] ?? 0);
  }
  return most;
}

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)] ?? 0;
}

/** Whether the ink closes around a counter, as in o or A. Each place where two runs join a second time closes one. */
export function hasHole(ink: Ink, parts: number): boolean {
  let above: [number, number][] = [];
  let runs = 0;
  let joins = 0;
  for (let y = 0; y < ink.height; y++) {
    const row = runsInRow(ink, y);
    runs += row.length;
    for (const [from, to] of row) {
      joins += above.filter(([left, right]) => left < to + 0.5 && right > from - 0.5).length;
    }
    above = row;
  }
  return joins > runs - parts;
}
