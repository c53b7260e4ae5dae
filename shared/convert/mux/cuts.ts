import type { PacketInfo } from "../verify/packet-stats.ts";
import type { Split } from "./notation.ts";

/** A place where a part can start. */
export type Cut = {
  time: number;
  /** No frame after it needs one from before it. */
  isClean: boolean;
  /** What lies before it: at least and at most, since the other tracks are counted in slices of time. */
  bytes: [least: number, most: number];
};

type Group = { keyTime: number; first: number; last: number; bytes: number };

/** Where every packet is a key frame, a place for each would fill the memory. */
const SHORTEST_GROUP_SECONDS = 0.2;
const SLICES_A_SECOND = 20;
/** How far a cut moves to reach a clean place. */
const DETOUR_SECONDS = 10;

export type CutFinder = { onPacket(packet: PacketInfo): void; places(): { cuts: Cut[]; total: number } };

/** Follows a file's packets. `lead` is the stream whose key frames count, and `overhead` what each packet adds. */
export function findCuts(lead: number, overhead: number): CutFinder {
  const groups: Group[] = [];
  const slices = new Map<number, number>();
  const sliceOf = (time: number): number => Math.max(Math.floor(time * SLICES_A_SECOND), 0);
  return {
    onPacket({ stream, time, size, key }) {
      const bytes = size + overhead;
      const group = groups.at(-1);
      if (stream !== lead) slices.set(sliceOf(time), (slices.get(sliceOf(time)) ?? 0) + bytes);
      else if (!group || (key && time - group.keyTime >= SHORTEST_GROUP_SECONDS)) {
        groups.push({ keyTime: time, first: time, last: time, bytes });
      } else {
        group.first = Math.min(group.first, time);
        group.last = Math.max(group.last, time);
        group.bytes += bytes;
      }
    },
    places() {
      const waiting = [...slices].sort(([a], [b]) => b - a);
      const cuts: Cut[] = [];
      let before = 0;
      let latest = -Infinity;
      for (const [at, { keyTime, first, last, bytes }] of groups.entries()) {
        while ((waiting.at(-1)?.[0] ?? Infinity) < sliceOf(first)) before += waiting.pop()?.[1] ?? 0;
        // Packets are sorted into parts by their times, so all the earlier frames must also show earlier.
        if (at > 0 && first > Math.max(latest, 0)) {
          cuts.push({
            time: first,
            isClean: first === keyTime,
            bytes: [before, before + (slices.get(sliceOf(first)) ?? 0)],
          });
        }
        before += bytes;
        latest = Math.max(latest, last);
      }
      return { cuts, total: waiting.reduce((sum, [, bytes]) => sum + bytes, before) };
    },
  };
}

/**
 * A time is the least that a part lasts, and a size the most that it holds, unless no key frame comes sooner.
 * `reserved` is what a part holds beside its packets.
 */
export function chooseCuts(
  { cuts, total }: ReturnType<CutFinder["places"]>,
  split: Split,
  reserved: (part: number) => number,
): Cut[] {
  const chosen: Cut[] = [];
  for (let rest = cuts; ; ) {
    const last = chosen.at(-1);
    let candidates: Cut[];
    if (split.by === "time") candidates = rest.filter(({ time }) => time >= (last?.time ?? 0) + split.seconds - 0.001);
    else {
      const limit = (last?.bytes[0] ?? 0) + split.bytes - reserved(chosen.length);
      const fitting = rest.filter(({ bytes }) => bytes[1] <= limit).reverse();
      candidates = total <= limit ? [] : fitting.length > 0 ? fitting : rest.slice(0, 1);
    }
    const [best] = candidates;
    if (!best) return chosen;
    const cut = candidates.find(({ isClean, time }) => isClean && Math.abs(time - best.time) <= DETOUR_SECONDS) ?? best;
    chosen.push(cut);
    rest = rest.slice(rest.indexOf(cut) + 1);
  }
}
