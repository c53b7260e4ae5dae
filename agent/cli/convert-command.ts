import { resolve } from "node:path";
import { PlayfitError } from "../../shared/base/errors.ts";
import { list, wholeNumber } from "../../shared/plan/settings/values.ts";
import { watchForInterruption } from "../base/interruption.ts";
import { containerOfOutput } from "../engine/convert/names.ts";
import { planFile, type Run } from "../engine/convert/plan-file.ts";
import { recoverFolder } from "../engine/trash/recover.ts";
import { assertDevicesChosen, planConversion } from "../jobs/kinds/conversion.ts";
import { convertNow } from "../jobs/run-now.ts";
import { IN_PLACE } from "../jobs/work.ts";
import { type FileWork, runBatch, videosAtEach } from "./batch.ts";
import type { CommonOptions } from "./options.ts";
import { parsedAs } from "./options.ts";
import { configuredServices, withServices } from "./services.ts";
import { startRun } from "./start-run.ts";
import { sweepAfterCommand } from "./sweep-trash.ts";

type ConvertOptions = CommonOptions & {
  inPlace?: boolean;
  outputDir?: string;
  beside?: string;
  dryRun?: boolean;
  overwrite?: boolean;
  dropStreams?: string;
  defaultStreams?: string;
};

export async function convertCommand(paths: string[], options: ConvertOptions): Promise<number> {
  const write = formOf(options);
  const interruption = watchForInterruption();
  const run = { ...(await startRun(options)), signal: interruption.signal };
  const code = await write(run, paths, options);
  if (options.inPlace && !options.dryRun) await sweepAfterCommand(run);
  return interruption.exitCode ?? code;
}

function formOf({
  inPlace,
  outputDir,
  beside,
  overwrite,
  dropStreams,
  defaultStreams,
}: ConvertOptions): typeof writeOutput {
  const flags = { "--in-place": inPlace, "--output-dir": outputDir, "--beside": beside };
  const [form, other] = Object.entries(flags).flatMap(([flag, value]) => (value === undefined ? [] : flag));
  if (!form) return writeOutput;
  if (other) throw new PlayfitError("usage", `${form} and ${other} each say where the result goes; give one of them.`);
  if (dropStreams !== undefined || defaultStreams !== undefined) {
    const advice = `with ${form}, give --keep-audio, --keep-subtitles or --set-default-audio`;
    throw new PlayfitError("usage", `Stream numbers change with each conversion, so they need an OUTPUT; ${advice}.`);
  }
  if (inPlace) return replaceFiles;
  if (overwrite) {
    const said = `${form} replaces only playfit's own versions, and needs no --overwrite for that`;
    throw new PlayfitError("usage", `${said}; move any other file out of the way.`);
  }
  return async (...args) => (await import("./versions/version-run.ts")).writeVersions(...args);
}

async function writeOutput(run: Run, paths: string[], options: ConvertOptions): Promise<number> {
  const { json = false, dryRun, overwrite = false, dropStreams, defaultStreams } = options;
  const [input, output, ...more] = paths;
  if (input === undefined || output === undefined || more.length > 0) {
    throw new PlayfitError(
      "usage",
      "convert takes one INPUT and one OUTPUT; to replace files where they are, add --in-place, or for versions --output-dir.",
    );
  }
  const tracks = {
    drop: indexesIn("--drop-streams", dropStreams),
    makeDefault: indexesIn("--default-streams", defaultStreams),
  };
  const request = { container: containerOfOutput(output), tracks };
  // Only a film that is replaced may be one that the services know.
  const services = overwrite ? configuredServices(run.settings) : undefined;
  let isLeftAlone = false;
  const code = await runBatch(run, [{ path: input }], json, async (fileRun) => {
    if (dryRun)
      return void (await planFile(fileRun, resolve(input), { ...request, alwaysWrite: true }, resolve(output)));
    const outcome = await convertNow(
      fileRun,
      input,
      request,
      { type: "new-file", path: output, overwrite },
      { services },
    );
    isLeftAlone = outcome.status === "skipped";
    return outcome;
  });
  // A script takes 0 to mean that OUTPUT is there, and may go on to delete INPUT.
  return isLeftAlone ? 1 : code;
}

const indexesIn = (flag: string, text = ""): number[] => parsedAs(list(wholeNumber), text, flag);

async function replaceFiles(run: Run, paths: string[], options: ConvertOptions): Promise<number> {
  const { json = false, dryRun } = options;
  assertDevicesChosen(run.settings);
  const preview: FileWork = async (fileRun, path) => void (await planConversion(fileRun, resolve(path), {}, IN_PLACE));
  if (dryRun) return runBatch(run, videosAtEach(paths, run.settings), json, preview);
  return withServices({ services: configuredServices(run.settings), signal: run.signal }, paths, (inStep) =>
    runBatch(run, videosAtEach(paths, run.settings, recoverFolder), json, (fileRun, path) =>
      convertNow(fileRun, path, {}, IN_PLACE, inStep),
    ),
  );
}
