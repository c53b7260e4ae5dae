import { rename } from "node:fs/promises";
import { join, parse, resolve } from "node:path";
import { errorFields, PlayfitError } from "../../shared/base/errors.ts";
import type { Cue } from "../../shared/media/subtitles/cue.ts";
import { type SubtitleFormat, writeSubtitles } from "../../shared/media/subtitles/write.ts";
import type { Settings } from "../../shared/plan/settings/schema.ts";
import { loadSettings } from "../base/config/load.ts";
import { disk } from "../base/files/disk.ts";
import { exists, flushFile, moveWithoutOverwriting } from "../base/files/durable.ts";
import { explain } from "../base/files/explain.ts";
import { claimWorkspace } from "../base/files/workspace.ts";
import { watchForInterruption } from "../base/interruption.ts";
import { print, printError, printJson } from "../base/log/terminal.ts";
import { assertOcrSettings } from "../engine/ocr/preflight.ts";
import { type InputOptions, readInput } from "./ocr-input.ts";
import { type OcrSummary, ocrFindings, ocrView } from "./ocr-view.ts";
import { type CommonOptions, settingFlags } from "./options.ts";

type OcrCommandOptions = CommonOptions &
  InputOptions & {
    output?: string;
    engine?: string;
    probeOcrFixtures?: string;
    forcedOnly?: boolean;
    overwrite?: boolean;
  };

const FORMATS: Record<string, SubtitleFormat> = { ".srt": "srt", ".ass": "ass", ".vtt": "vtt" };

export async function ocrCommand(input: string | undefined, options: OcrCommandOptions): Promise<number> {
  const flags = settingFlags(options);
  const { settings } = await loadSettings(
    { ...flags, ocrEngine: options.engine ?? flags.ocrEngine },
    options.config ?? options.configFile,
  );
  assertOcrSettings(settings);
  if (options.probeOcrFixtures) {
    const { fixturesCommand } = await import("./fixtures-command.ts");
    return fixturesCommand(options.probeOcrFixtures, settings, options.json === true);
  }
  if (input === undefined || options.output === undefined) {
    throw new PlayfitError(
      "usage",
      "ocr needs an input and -o with the file to write, as in: playfit ocr film.mkv -o film.en.srt",
    );
  }

  const interruption = watchForInterruption();
  const { signal } = interruption;
  try {
    const { paths, findings } = await writeText(resolve(input), resolve(options.output), settings, options, signal);
    const [output, forcedOutput] = paths;
    if (options.json) printJson({ file: input, status: "done", output, forcedOutput, ...findings, error: null });
    else print(ocrView(paths, findings));
    return 0;
  } catch (thrown) {
    const error = explain(signal.aborted ? signal.reason : thrown);
    if (error.code === "usage") throw error;
    printError(error, input);
    if (options.json) {
      printJson({ file: input, status: "failed", output: null, ...errorFields(error), errorCode: error.code });
    }
    return interruption.exitCode ?? 1;
  }
}

async function writeText(
  input: string,
  output: string,
  settings: Settings,
  options: OcrCommandOptions,
  signal: AbortSignal,
): Promise<{ paths: string[]; findings: OcrSummary }> {
  const { dir, name, ext } = parse(output);
  const format = FORMATS[ext.toLowerCase()];
  if (!format) {
    throw new PlayfitError("usage", `playfit cannot write "${output}"; end its name with .srt, .ass or .vtt.`);
  }
  const forcedOutput = settings.ocrSplitForced && !options.forcedOnly ? [join(dir, `${name}.forced${ext}`)] : [];
  for (const path of options.overwrite ? [] : [output, ...forcedOutput]) {
    if (await exists(path)) {
      throw new PlayfitError("exists", `"${path}" already exists; give --overwrite to replace it.`);
    }
  }

  // Claimed first, so that a folder that cannot be written is noticed before the work.
  const workspace = await claimWorkspace(output);
  const write = async (path: string, cues: readonly Cue[]): Promise<string> => {
    const draft = join(workspace.path, "subtitles.part");
    await disk.write(draft, new TextEncoder().encode(writeSubtitles(cues, format)));
    await flushFile(draft);
    await (options.overwrite ? rename : moveWithoutOverwriting)(draft, path);
    return path;
  };
  try {
    const { cues, warnings, encoding, reading } = await readInput(input, settings, options, signal);
    const forced = cues.filter((cue) => cue.forced);
    const wanted = options.forcedOnly ? forced : cues;
    if (wanted.length === 0) {
      throw new PlayfitError("refused", "The track has no forced cues; leave out --forced-only.");
    }
    const paths = [await write(output, wanted)];
    for (const path of forced.length > 0 ? forcedOutput : []) paths.push(await write(path, forced));
    return { paths, findings: { ...ocrFindings(reading), cues: wanted.length, warnings, encoding } };
  } finally {
    await workspace.release();
  }
}
