import { groupBy } from "es-toolkit";
import type { Cue } from "./cue.ts";

export type Place = { x: number; y: number };

/** `order` is its place in the script. */
export type OrderedCue = Cue & { order: number };

/** An event of a letter, a syllable or a word. `spaced` if the script has a space after it. */
export type Letter = OrderedCue & {
  letters: string;
  style: string;
  places: Place[];
  generated: boolean;
  spaced: boolean;
};

export type Placed = Letter & Place;

/** In the script's pixels: more than letters bob, and less than lines lie apart. */
const BOBBING = 12;
/** In seconds: the longest pause between two syllables of a line. */
const BREATH = 0.6;
const SPARK = /^[^\p{L}\p{N}.,'’!?]+$/u;

export const lengthOf = ({ letters }: Letter): number => [...letters].length;
export const overlap = (a: Cue, b: Cue): number => Math.min(a.end, b.end) - Math.max(a.start, b.start);

/** In the order of their first items. */
export const grouped = <Item>(items: readonly Item[], keyOf: (item: Item) => string): Item[][] =>
  Object.values(groupBy(items, (item) => `:${keyOf(item)}`));

/** The letters of one style that stand about level with each other, around the heights that most of them share. */
function levelsOf(letters: readonly Placed[], across: keyof Place): Placed[][] {
  const heights = grouped(letters, (each) => `${Math.round(each[across])}`).sort((a, b) => b.length - a.length);
  const levels = new Map<number, number>();
  for (const [first] of heights) {
    const height = Math.round(first?.[across] ?? 0);
    if (levels.has(height)) continue;
    for (let by = -BOBBING; by <= BOBBING; by++) if (!levels.has(height + by)) levels.set(height + by, height);
  }
  return grouped(letters, (each) => {
    const height = Math.round(each[across]);
    if (Number.isNaN(height)) return `#${each.order}`;
    return `${SPARK.test(each.letters) ? height : levels.get(height)}`;
  });
}

/** The letters that stand level, and show together or one after another. One line fades out while the next fades in. */
export function rowsOf(letters: readonly Placed[], axis: keyof Place): Placed[][] {
  const levels = grouped(letters, ({ style }) => style).flatMap((some) => levelsOf(some, axis === "x" ? "y" : "x"));
  return levels.flatMap((level) => {
    const rows: Placed[][] = [];
    for (const letter of level.toSorted((a, b) => a.start - b.start || a[axis] - b[axis])) {
      const fits = (row: Placed[]): boolean => {
        const last = row.at(-1) as Placed;
        const shows = (other: Placed): boolean =>
          overlap(other, letter) > Math.min(other.end - other.start, letter.end - letter.start) / 2;
        if (shows(last) || shows(row[0] as Placed)) return true;
        const isSyllable = letter.generated || lengthOf(letter) <= 3;
        return isSyllable && letter[axis] > last[axis] && letter.start < last.end + BREATH;
      };
      const row = rows.slice(-2).findLast(fits);
      if (row) row.push(letter);
      else rows.push([letter]);
    }
    return rows;
  });
}

/** Letters along a wave or a slope: they show together, and the script lists them from left to right. */
export function wavesOf(letters: readonly Placed[]): Placed[][] {
  return grouped(letters, ({ style, start, end }) => `${style} ${start} ${end}`).flatMap((together) => {
    const runs: Placed[][] = [];
    for (const letter of together.toSorted((a, b) => a.order - b.order)) {
      const last = runs.at(-1)?.at(-1);
      if (last && Math.abs(letter.y - last.y) < (letter.x - last.x) * 1.5) runs.at(-1)?.push(letter);
      else runs.push([letter]);
    }
    const isWave = (run: Placed[]): boolean =>
      run.every((each) => lengthOf(each) === 1 || each.generated) &&
      run.some(({ y }) => Math.abs(y - (run[0]?.y ?? y)) > BOBBING);
    return runs.flatMap((run) => (isWave(run) ? [run] : run.map((each) => [each])));
  });
}
