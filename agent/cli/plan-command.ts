import { resolve } from "node:path";
import { planFile } from "../engine/convert/plan-file.ts";
import { runBatch, videosAtEach } from "./batch.ts";
import type { CommonOptions } from "./options.ts";
import { startRun } from "./start-run.ts";

export async function planCommand(paths: string[], options: CommonOptions): Promise<number> {
  return runBatch(await startRun(options), videosAtEach(paths), options.json === true, async (run, path) => {
    await planFile({ ...run, previewOnly: true }, resolve(path), {});
    return undefined;
  });
}
