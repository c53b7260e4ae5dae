import { countBefore } from "../../../base/sorted.ts";
import { formatCount, formatPosition } from "../../../base/text/units.ts";

const STRETCH_SECONDS = 10;
/** A frame at each end of a stretch may fall on its other side, and a lowered rate rounds. */
const SLACK = 3;

/** How many frames the result should have for each of the source's, and at most in a second. */
export type FrameYield = { each: number; rate: number };

/** Where the result has fewer frames than the source. Both lists of times are sorted, and on one clock. */
export function missingFrames(
  source: readonly number[],
  result: readonly number[],
  { each, rate }: FrameYield,
): string | undefined {
  const [first = 0, last = 0] = [source[0], source.at(-1)];
  const lackIn = (from: number, to: number): string | undefined => {
    const within = (times: readonly number[]): number => countBefore(times, to) - countBefore(times, from);
    const wanted = Math.round(Math.min(within(source) * each, (Math.min(to, last) - Math.max(from, first)) * rate));
    return within(result) < wanted - SLACK ? `has ${formatCount(within(result), "frame")}, not ${wanted}` : undefined;
  };
  for (let from = first; from < last; from = source[countBefore(source, from + STRETCH_SECONDS)] ?? last) {
    const to = from + STRETCH_SECONDS;
    const lack = lackIn(from, to);
    if (lack) return `${lack}, between ${formatPosition(from)} and ${formatPosition(Math.min(to, last))}`;
  }
  // A few in each stretch add up. With a lowered rate, only a stretch tells how many are due.
  return rate === Number.POSITIVE_INFINITY ? lackIn(Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY) : undefined;
}
