import { formatPosition } from "../../../base/text/units.ts";
import type { Size } from "../../ffmpeg/filters.ts";
import type { Judge } from "../side-by-side.ts";
import type { Span } from "../span.ts";
import { isNearlyBlank, pictureFault, standsStill, type Tolerance, type ToleranceAt } from "./faults.ts";
import { type Thumbnail, thumbnailOf } from "./thumbnail.ts";

export type PictureTerms = {
  size: Size;
  /** The result's frames in this stretch are judged. */
  span: Span;
  /** A frame may show any of the source's that lie within this many seconds. */
  reach: number;
  /** Where the source's frames lie further apart than this, the result may repeat one. */
  repeatsFrom: number;
  toleranceAt: ToleranceAt;
};

/** The source is not waited for longer than this, so that memory stays flat where the result has ended. */
const LONGEST_LEAD_SECONDS = 15;
const STRAY_SECONDS = 2;

/** The times of the source's frames, and whether one of them showed enough to betray a fault. */
export type SourceSeen = { sourceTimes: number[]; isTelling: boolean };

/** Holds each frame of track 1 against those of track 0 at its time. */
export function pictureJudge(terms: PictureTerms): Judge & { seen: SourceSeen } {
  const { size, span, reach, repeatsFrom, toleranceAt } = terms;
  const seen: SourceSeen = { sourceTimes: [], isTelling: false };
  const sources: Thumbnail[] = [];
  const waiting: Thumbnail[] = [];
  let last: Thumbnail | undefined;
  let judged = 0;
  let strays: { time: number; said: string }[] = [];

  /** Keeps the frame on show at that time, and the one before it. */
  const forgetBefore = (time: number): void => {
    while ((sources[2]?.time ?? Number.POSITIVE_INFINITY) <= time) sources.shift();
  };

  const faultOf = (result: Thumbnail, earlier: readonly Thumbnail[], tolerance: Tolerance): string | undefined => {
    const { time } = result;
    const distance = (source: Thumbnail): number => Math.abs(source.time - time);
    const near = earlier.filter((source) => distance(source) <= reach);
    // Where frames are added to reach a steady rate, they repeat the one before.
    const pauses = earlier.some((source, at) => (earlier[at + 1]?.time ?? time + reach) - source.time > repeatsFrom);
    const mayRepeat = pauses || near.length === 0;
    const onShow = mayRepeat ? earlier.filter((source) => !near.includes(source)).slice(-1) : [];
    const [nearest, ...others] = [...near, ...onShow].sort((a, b) => distance(a) - distance(b));
    if (!nearest) return "has a frame that its source lacks";
    seen.isTelling ||= !isNearlyBlank(nearest);
    if (last && !mayRepeat && tolerance.detail === "all" && standsStill(earlier, last, result)) return "stands still";
    const fault = pictureFault(nearest, result, tolerance);
    return others.every((source) => fault && pictureFault(source, result, tolerance)) ? fault : undefined;
  };

  const judgeUntil = (time: number): string | undefined => {
    for (let result = waiting[0]; result && result.time < time; result = waiting[0]) {
      forgetBefore(result.time - reach);
      const until = result.time + reach;
      const earlier = sources.filter((source) => source.time <= until);
      const tolerance = toleranceAt(result.time);
      // Measuring the source's snow costs more than the comparison, so it is done only for a frame in doubt.
      const fault = faultOf(result, earlier, tolerance) && faultOf(result, earlier, toleranceAt(result.time, earlier));
      if (fault) {
        const since = result.time - STRAY_SECONDS;
        strays = [
          ...strays.filter((each) => each.time > since),
          { time: result.time, said: `${fault} at ${formatPosition(result.time)}` },
        ];
        if (strays.length > tolerance.strayFrames) return strays[0]?.said;
      }
      last = waiting.shift();
      judged++;
    }
    return undefined;
  };

  return {
    seen,
    take({ track, time, data }) {
      if (track === 0) {
        seen.sourceTimes.push(time);
        sources.push(thumbnailOf(data, size, time));
        forgetBefore(Math.min(waiting[0]?.time ?? time, time) - LONGEST_LEAD_SECONDS);
      } else if (time >= span.from && time <= span.to) waiting.push(thumbnailOf(data, size, time));
      return judgeUntil((seen.sourceTimes.at(-1) ?? Number.NEGATIVE_INFINITY) - reach);
    },
    finish() {
      const fault = judgeUntil(Number.POSITIVE_INFINITY);
      if (judged === 0) return fault ?? "does not decode";
      return fault ?? (strays.length * 2 >= judged ? strays[0]?.said : undefined);
    },
  };
}
