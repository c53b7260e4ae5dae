import { maxBy } from "es-toolkit";
import type { Patch } from "../../../base/bytes/byte-source.ts";

/** A part of a header. If it starts at `home`, `weight` of its bytes need not be written. */
export type Block = { length: number; home?: number; weight: number };

/** A stretch of a file to fill. One at the file's end may grow. */
export type Room = { start: number; end: number; grows: boolean };

export type Arrangement = { starts: number[]; end: number; weight: number };

/** The blocks before `next` are placed, up to `end`. */
type Way = Arrangement & { next: number };

/** Places blocks in their order so that most bytes stay where they are. A gap is filled, so it has a smallest length. */
export function arrange(blocks: readonly Block[], room: Room, smallestGap: number): Arrangement | undefined {
  const isFillable = (gap: number): boolean => gap === 0 || gap >= smallestGap;
  const ways: Way[] = [{ starts: [], end: room.start, weight: 0, next: 0 }];
  const packedUpTo = (next: number): Way[] =>
    ways.map((way) => {
      const starts = [...way.starts];
      let { end } = way;
      for (const { length } of blocks.slice(way.next, next)) {
        starts.push(end);
        end += length;
      }
      return { starts, end, weight: way.weight, next };
    });
  // Each block adds the best way in which it stays at home. Those that do not stay close up to the one before.
  for (const [at, { home, length, weight }] of blocks.entries()) {
    if (home === undefined) continue;
    const best = heaviest(packedUpTo(at).filter(({ end }) => isFillable(home - end)));
    if (best)
      ways.push({ starts: [...best.starts, home], end: home + length, weight: best.weight + weight, next: at + 1 });
  }
  const best = heaviest(packedUpTo(blocks.length).filter(({ end }) => room.grows || isFillable(room.end - end)));
  if (!best) return undefined;
  const grown = best.end > room.end ? best.end : best.end + smallestGap;
  return { starts: best.starts, end: isFillable(room.end - best.end) ? room.end : grown, weight: best.weight };
}

export const heaviest = <Each extends { weight: number }>(all: readonly Each[]): Each | undefined =>
  maxBy(all, ({ weight }) => weight);

/** Fewer equal bytes than this are written again, which costs less than one more patch. */
const SHORTEST_SKIP = 32;

/** The patches that turn the bytes at `offset` into others, which may go on past their end. */
export function differences(offset: number, old: Uint8Array, fresh: Uint8Array): Patch[] {
  const patches: Patch[] = [];
  for (let at = 0; at < fresh.length; at++) {
    if (old[at] === fresh[at]) continue;
    const start = at;
    let end = at + 1;
    for (; at < fresh.length && at < end + SHORTEST_SKIP; at++) if (old[at] !== fresh[at]) end = at + 1;
    patches.push({ offset: offset + start, bytes: fresh.slice(start, end) });
    at = end;
  }
  return patches;
}
