import { minBy } from "es-toolkit";
import { countBefore } from "../../../base/sorted.ts";
import type { Frames } from "../packet-stats.ts";
import { CAUGHT_SECONDS, type Span } from "../span.ts";

const MOMENT_SECONDS = 0.3;
/** A seek aims a frame early, and ffmpeg takes off another 3/23 s. That must not reach into the group before. */
const AFTER_KEY_SECONDS = 0.2;
/** Starting ffmpeg costs as much as decoding this many pixels. */
const START_PIXELS = 40e6;

/** A picture's frames on the source's clock, and the pixels in each. */
export type Decodable = Frames & { pixels: number };

export const keyBefore = ({ keys }: Frames, time: number): number => keys[countBefore(keys, time) - 1] ?? 0;

/**
 * The moments to compare, each where the two files have the least to decode on the way from a key frame. There are none
 * if it is as cheap to compare everything.
 */
export function chooseMoments(source: Decodable, result: Decodable, end: number): Span[] | undefined {
  const costOf = ({ from, to }: Span): number =>
    [source, result].reduce((sum, side) => {
      const first = countBefore(side.times, keyBefore(side, from - AFTER_KEY_SECONDS + 0.001));
      return sum + (countBefore(side.times, to) - first) * side.pixels;
    }, START_PIXELS);
  // It starts at a frame: the next one, or at a variable rate the one that is long on show.
  const momentFrom = (time: number): Span => {
    const next = countBefore(result.times, time);
    const isSoon = (result.times[next] ?? Number.POSITIVE_INFINITY) - time < MOMENT_SECONDS;
    const from = (result.times[isSoon ? next : next - 1] ?? time) - 0.001;
    return { from, to: from + MOMENT_SECONDS };
  };
  const starts = [...source.keys, ...result.keys].map((key) => key + AFTER_KEY_SECONDS).sort((a, b) => a - b);
  const [first = 0] = result.times;

  const moments = [momentFrom(first)];
  for (let last = first; last + CAUGHT_SECONDS < end; ) {
    const since = last;
    const latest = since + CAUGHT_SECONDS - 2 * MOMENT_SECONDS;
    const times = starts.slice(countBefore(starts, since + CAUGHT_SECONDS / 3), countBefore(starts, latest));
    last = minBy([...times, latest], (time) => costOf(momentFrom(time)) / (time - since)) ?? latest;
    const moment = momentFrom(last);
    if (moment.from !== moments.at(-1)?.from) moments.push(moment);
  }
  const cost = moments.reduce((sum, moment) => sum + costOf(moment), 0);
  const costOfAll = source.times.length * source.pixels + result.times.length * result.pixels;
  return cost < costOfAll * 0.75 ? moments : undefined;
}
