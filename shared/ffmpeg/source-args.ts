import type { MediaInfo } from "../media/media-info.ts";
import { inputArgs } from "./runner.ts";

/** These store no presentation times, or leave some out. */
const WITHOUT_TIMES = ["avi", "mpg", "ts", "m2ts", "other"];

/** Enough to meet a track that starts minutes into a broadcast. */
export const DEEP_PROBE = ["-analyzeduration", "600M", "-probesize", "500M"];

/** Opens a file in the way that its probe showed it needs. */
export function sourceArgs({ container, startError, needsDeepProbe }: MediaInfo, path: string): string[] {
  return [
    ...(WITHOUT_TIMES.includes(container) ? ["-fflags", "+genpts"] : []),
    ...(startError ? ["-itsoffset", `${startError}`] : []),
    ...(needsDeepProbe ? DEEP_PROBE : []),
    ...inputArgs(path),
  ];
}
