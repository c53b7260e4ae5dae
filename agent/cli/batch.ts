import type { Plan } from "../../shared/plan/planner/plan.ts";
import { discAt } from "../base/files/discs.ts";
import { type ExclusionSettings, exclusionUnder } from "../base/files/exclusion.ts";
import { explain } from "../base/files/explain.ts";
import { type Found, videosAt } from "../base/files/walk.ts";
import type { Run } from "../engine/convert/plan-file.ts";
import type { Converted } from "../jobs/run-now.ts";
import { progressLine } from "./progress.ts";
import { createReporter, type Note } from "./report.ts";

/** Gives nothing where it only plans. */
export type FileWork = (run: Run, path: string) => Promise<Converted | Note | undefined>;

/** A disc comes once, however many of its files are named. */
export async function* videosAtEach(
  paths: readonly string[],
  settings: ExclusionSettings,
  onFolder?: (folder: string) => Promise<void>,
): AsyncGenerator<Found> {
  const discs = new Set<string>();
  for (const path of paths) {
    const isExcluded = exclusionUnder(path, settings, process.cwd());
    for await (const found of videosAt(path, { onFolder, isExcluded, withDiscs: true })) {
      const disc = found.disc ?? (await discAt(found.path));
      if (!disc || !discs.has(disc.path)) yield { ...found, disc };
      if (disc) discs.add(disc.path);
    }
  }
}

/** Works through the files one by one. A failure is reported and the others still run. Gives the exit code. */
export async function runBatch(
  run: Run,
  files: AsyncIterable<Found> | Found[],
  json: boolean,
  work: FileWork,
  ifNone?: string,
): Promise<number> {
  const report = createReporter(json, run.target, ifNone);
  const progress = progressLine();
  for await (const { path, error: unlisted } of files) {
    if (run.signal?.aborted) break;
    let plan: Plan | undefined;
    const onPlan = (planned: Plan): void => {
      plan = planned;
      report.planned(path, planned);
    };
    try {
      if (unlisted) throw unlisted;
      const outcome = await work({ ...run, onPlan, onProgress: progress.update }, path).finally(progress.clear);
      if (outcome && "total" in outcome) report.noted(path, outcome);
      else if (outcome) report.finished(path, outcome);
      else if (plan) report.previewed(path, plan);
    } catch (error) {
      // Ctrl-C reaches ffmpeg too, whose death must not be taken for the cause.
      report.failed(path, explain(run.signal?.aborted ? run.signal.reason : error), plan);
    }
  }
  return report.close();
}
