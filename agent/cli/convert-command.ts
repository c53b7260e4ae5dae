import { resolve } from "node:path";
import { PlayfitError } from "../../shared/base/errors.ts";
import { list, wholeNumber } from "../../shared/plan/settings/values.ts";
import { watchForInterruption } from "../base/interruption.ts";
import { assertDevicesChosen, convertInPlace, planInPlace } from "../engine/convert/in-place.ts";
import { planFile, type Run } from "../engine/convert/plan-file.ts";
import { convertToOutput, outputRequest } from "../engine/convert/to-output.ts";
import { sweepTrash } from "../engine/trash/expiry.ts";
import { recoverFolder } from "../engine/trash/recover.ts";
import { runBatch, videosAtEach } from "./batch.ts";
import type { CommonOptions } from "./options.ts";
import { startRun } from "./start-run.ts";

type ConvertOptions = CommonOptions & {
  inPlace?: boolean;
  dryRun?: boolean;
  overwrite?: boolean;
  dropStreams?: string;
  defaultStreams?: string;
};

export async function convertCommand(paths: string[], options: ConvertOptions): Promise<number> {
  const interruption = watchForInterruption();
  const run = { ...(await startRun(options)), signal: interruption.signal };
  const code = await (options.inPlace ? replaceFiles : writeOutput)(run, paths, options);
  return interruption.exitCode ?? code;
}

function writeOutput(run: Run, paths: string[], options: ConvertOptions): Promise<number> {
  const { json = false, dryRun, overwrite = false, dropStreams, defaultStreams } = options;
  const [input, output, ...more] = paths;
  if (input === undefined || output === undefined || more.length > 0) {
    throw new PlayfitError(
      "usage",
      "convert takes one INPUT and one OUTPUT; to replace files where they are, add --in-place.",
    );
  }
  const tracks = {
    drop: indexesIn("--drop-streams", dropStreams),
    makeDefault: indexesIn("--default-streams", defaultStreams),
  };
  const job = { ...outputRequest(output), tracks };
  return runBatch(run, [{ path: input }], json, async (fileRun) => {
    if (!dryRun) return convertToOutput(fileRun, input, output, overwrite, job);
    await planFile(fileRun, resolve(input), job, resolve(output));
    return undefined;
  });
}

function indexesIn(flag: string, text = ""): number[] {
  const { data, error } = list(wholeNumber).safeParse(text);
  if (error) throw new PlayfitError("usage", `${flag}: ${error.issues[0]?.message}`);
  return data;
}

async function replaceFiles(run: Run, paths: string[], options: ConvertOptions): Promise<number> {
  const { json = false, dryRun, dropStreams, defaultStreams } = options;
  if (dropStreams !== undefined || defaultStreams !== undefined) {
    const advice = "with --in-place, give --keep-audio, --keep-subtitles or --set-default-audio";
    throw new PlayfitError("usage", `Stream numbers change with each conversion, so they need an OUTPUT; ${advice}.`);
  }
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
