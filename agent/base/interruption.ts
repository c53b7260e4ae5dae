import { constants } from "node:os";
import { PlayfitError } from "../../shared/base/errors.ts";

export type Interruption = {
  signal: AbortSignal;
  /** The shell's code for the signal, once one has come. */
  exitCode?: number;
};

/** Ctrl-C stops ffmpeg and lets the clean-up run. */
export function watchForInterruption(): Interruption {
  const controller = new AbortController();
  const interruption: Interruption = { signal: controller.signal };
  for (const name of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
    // npm passes the terminal's signal on, so a second one is no sign of impatience.
    process.on(name, () => {
      interruption.exitCode = 128 + constants.signals[name];
      controller.abort(
        new PlayfitError("cancelled", "Cancelled; the source is untouched and the work files are removed."),
      );
    });
  }
  return interruption;
}
