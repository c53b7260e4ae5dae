import { constants } from "node:os";
import { PlayfitError } from "../../shared/base/errors.ts";
import { loadConfig } from "../base/config/load.ts";
import { disk } from "../base/files/disk.ts";
import type { Run } from "../engine/convert/plan-file.ts";
import { locateFfmpeg } from "../engine/ffmpeg/locate.ts";
import { type CommonOptions, settingFlags } from "./options.ts";

export async function startRun(options: CommonOptions): Promise<Run> {
  const config = await loadConfig(settingFlags(options), options.config ?? options.configFile);
  return { ...config, files: disk, ffmpeg: await locateFfmpeg(config.settings.ffmpeg) };
}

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
