import { resolve } from "node:path";
import { type Config, loadTarget } from "../agent/config/load.ts";
import { previewPlan } from "../agent/convert/plan-file.ts";
import { locateFfmpeg } from "../agent/ffmpeg/locate.ts";
import { disk } from "../agent/files/disk.ts";
import { explain } from "../agent/files/explain.ts";
import { DEFAULT_DEVICES } from "../shared/devices/catalog/catalog.ts";
import { resolveTarget } from "../shared/devices/target.ts";
import type { MediaInfo } from "../shared/media/media-info.ts";
import { probeMedia } from "../shared/pipeline/probe.ts";
import { type PlanJson, planJson } from "../shared/plan/plan-json.ts";
import { plan as planFor } from "../shared/plan/planner.ts";
import { settingsFrom } from "../shared/settings/resolve.ts";

export { type ErrorCode, PlayfitError } from "../shared/errors.ts";
export type { MediaInfo, PlanJson };

/** Settings as a config file has them. Nothing is read from the environment or from playfit's home. */
export type Options = { device?: string | string[]; ffmpeg?: string; [setting: string]: unknown };

async function withConfig<Result>(options: Options, work: (config: Config) => Promise<Result>): Promise<Result> {
  try {
    const settings = settingsFrom(options);
    return await work({ settings, target: await loadTarget(settings, process.cwd()) });
  } catch (error) {
    throw explain(error);
  }
}

/** What `playfit plan --json` prints for the file. */
export const planFile = (path: string, options: Options = {}): Promise<PlanJson> =>
  withConfig(options, async (config) => {
    const run = { ...config, files: disk, ffmpeg: await locateFfmpeg(config.settings.ffmpeg) };
    return planJson(path, await previewPlan(run, resolve(path)));
  });

/** Reads a file once, for any number of plans. The result is plain data. */
export const probe = (path: string, options: Options = {}): Promise<MediaInfo> =>
  withConfig(options, async ({ settings }) =>
    probeMedia({ files: disk, ffmpeg: await locateFfmpeg(settings.ffmpeg) }, resolve(path)),
  );

/** The planner alone: it touches no file, and takes it that ffmpeg can do everything. */
export function plan(media: MediaInfo, options: Options = {}, file = ""): PlanJson {
  const settings = settingsFrom(options);
  const target = resolveTarget(settings.device ?? DEFAULT_DEVICES, { custom: settings.customDevices });
  return planJson(file, planFor(media, target, settings));
}
