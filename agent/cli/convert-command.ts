import { resolve } from "node:path";
import { PlayfitError } from "../../shared/errors.ts";
import { assertDevicesChosen, convertInPlace, planInPlace } from "../convert/in-place.ts";
import { planFile, type Run } from "../convert/plan-file.ts";
import { convertToOutput, outputJob } from "../convert/to-output.ts";
import { sweepTrash } from "../trash/expiry.ts";
import { recoverFolder } from "../trash/recover.ts";
import { runBatch, videosAtEach } from "./batch.ts";
import type { CommonOptions } from "./options.ts";
import { startRun, watchForInterruption } from "./start-run.ts";

type ConvertOptions = CommonOptions & { inPlace?: boolean; dryRun?: boolean; overwrite?: boolean };

export async function convertCommand(paths: string[], options: ConvertOptions): Promise<number> {
  const interruption = watchForInterruption();
  const run = { ...(await startRun(options)), signal: interruption.signal };
  const code = await (options.inPlace ? replaceFiles : writeOutput)(run, paths, options);
  return interruption.exitCode ?? code;
}

function writeOutput(
  run: Run,
  paths: string[],
  { json = false, dryRun, overwrite = false }: ConvertOptions,
): Promise<number> {
  const [input, output, ...more] = paths;
  if (input === undefined || output === undefined || more.length > 0) {
    throw new PlayfitError(
      "usage",
      "convert takes one INPUT and one OUTPUT; to replace files where they are, add --in-place.",
    );
  }
  const job = outputJob(output);
  return runBatch(run, [{ path: input }], json, async (fileRun) => {
    if (!dryRun) return convertToOutput(fileRun, input, output, overwrite);
    await planFile(fileRun, resolve(input), job, resolve(output));
    return undefined;
  });
}

async function replaceFiles(run: Run, paths: string[], { json = false, dryRun }: ConvertOptions): Promise<number> {
  assertDevicesChosen(run.settings);
  if (dryRun) {
    return runBatch(
      run,
      videosAtEach(paths),
      json,
      async (fileRun, path) => void (await planInPlace(fileRun, resolve(path))),
    );
  }
  const code = await runBatch(run, videosAtEach(paths, recoverFolder), json, convertInPlace);
  await sweepTrash();
  return code;
}
