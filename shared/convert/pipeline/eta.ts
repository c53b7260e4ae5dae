import type { ConvertProgress } from "./task.ts";

export type ProgressWithEta = ConvertProgress & {
  /** Seconds of the film in a second of work. */
  speed?: number;
  secondsLeft?: number;
};

/** Adds the speed and the time left to each report of one job. `now` is in milliseconds. */
export function etaTracker(): (progress: ConvertProgress, now: number) => ProgressWithEta {
  let started: number | undefined;
  return (progress, now) => {
    const { fraction, seconds } = progress;
    // Each step of the hardware fallback starts again from nothing.
    if (!fraction || started === undefined) started = now;
    const elapsed = (now - started) / 1000;
    if (!fraction || elapsed <= 0) return progress;
    return {
      ...progress,
      speed: seconds && seconds / elapsed,
      secondsLeft: Math.ceil((elapsed * (1 - fraction)) / fraction),
    };
  };
}
