import { resolve } from "node:path";
import { type Config, loadTarget } from "../agent/base/config/load.ts";
import { disk } from "../agent/base/files/disk.ts";
import { explain } from "../agent/base/files/explain.ts";
import { previewPlan } from "../agent/engine/convert/plan-file.ts";
import { locateFfmpeg } from "../agent/engine/ffmpeg/locate.ts";
import { probeMedia } from "../shared/convert/pipeline/probe.ts";
import type { MediaInfo } from "../shared/media/info/media-info.ts";
import { DEFAULT_DEVICES } from "../shared/plan/devices/catalog/catalog.ts";
import { assertReceiversKnown } from "../shared/plan/devices/receivers.ts";
import { resolveTarget } from "../shared/plan/devices/target.ts";
import { PREVIEW } from "../shared/plan/planner/plan.ts";
import { type PlanJson, planJson } from "../shared/plan/planner/plan-json.ts";
import { plan as planFor } from "../shared/plan/planner/planner.ts";
import { settingsFrom } from "../shared/plan/settings/resolve.ts";

export { type ErrorCode, PlayfitError } from "../shared/base/errors.ts";
export type { Loss } from "../shared/plan/planner/loss.ts";
export type { LossKind } from "../shared/plan/settings/loss-kinds.ts";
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
  assertReceiversKnown(settings.passthrough, { custom: settings.customDevices });
  return planJson(file, planFor(media, target, settings, PREVIEW));
}
