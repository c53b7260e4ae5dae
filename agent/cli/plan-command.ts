import { resolve } from "node:path";
import { PREVIEW } from "../../shared/plan/planner/plan.ts";
import { planIfDisc } from "../engine/convert/plan-disc.ts";
import { planFile } from "../engine/convert/plan-file.ts";
import { runBatch, videosAtEach } from "./batch.ts";
import type { CommonOptions } from "./options.ts";
import { startRun } from "./start-run.ts";

export async function planCommand(paths: string[], options: CommonOptions): Promise<number> {
  const usual = await startRun(options);
  return runBatch(usual, videosAtEach(paths, usual.settings), options.json === true, async (run, path) => {
    if (!(await planIfDisc(run, resolve(path)))) await planFile({ ...run, previewOnly: true }, resolve(path), PREVIEW);
    return undefined;
  });
}
