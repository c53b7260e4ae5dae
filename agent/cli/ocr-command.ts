import { rename } from "node:fs/promises";
import { extname, join, parse, resolve } from "node:path";
import { PlayfitError } from "../../shared/errors.ts";
import { parseNamedLanguage } from "../../shared/languages/track-rules.ts";
import { correctGlyph, isGarbled, type Reading, textCueOf } from "../../shared/ocr/reading.ts";
import type { Settings } from "../../shared/settings/schema.ts";
import type { Cue } from "../../shared/subtitles/cue.ts";
import { looksLikeTextSubtitles, readSubtitles } from "../../shared/subtitles/read.ts";
import { type SubtitleFormat, writeSubtitles } from "../../shared/subtitles/write.ts";
import { loadConfig } from "../config/load.ts";
import { statVideo } from "../convert/plan-file.ts";
import { disk } from "../files/disk.ts";
import { exists, flushFile, moveWithoutOverwriting } from "../files/durable.ts";
import { explain } from "../files/explain.ts";
import { claimWorkspace } from "../files/workspace.ts";
import { assertOcrSettings } from "../ocr/foresee.ts";
import { readPictureFile } from "../ocr/subtitle-file.ts";
import { ocrFindings, ocrView } from "./ocr-view.ts";
import { type CommonOptions, settingFlags } from "./options.ts";
import { watchForInterruption } from "./start-run.ts";
import { print, printError, printJson } from "./terminal.ts";

type TextOptions = Partial<
  Record<"output" | "language" | "track" | "engine" | "encoding" | "frameRate" | "probeOcrFixtures", string>
>;
export type OcrCommandOptions = CommonOptions &
  TextOptions & { forcedOnly?: boolean; overwrite?: boolean; correct?: string[] };

type Read = {
  cues: (Cue & { forced?: boolean })[];
  warnings: string[];
  reading?: Reading & { track: number };
  encoding?: string;
};

const FORMATS: Record<string, SubtitleFormat> = { ".srt": "srt", ".ass": "ass", ".vtt": "vtt" };

function usage(message: string): never {
  throw new PlayfitError("usage", message);
}

export async function ocrCommand(input: string | undefined, options: OcrCommandOptions): Promise<number> {
  const flags = settingFlags(options);
  const { settings } = await loadConfig(
    { ...flags, ocrEngine: options.engine ?? flags.ocrEngine },
    options.config ?? options.configFile,
  );
  assertOcrSettings(settings);
  if (options.probeOcrFixtures)
    return (await import("./fixtures-command.ts")).fixturesCommand(
      options.probeOcrFixtures,
      settings,
      options.json === true,
    );
  if (input === undefined || options.output === undefined)
    usage("ocr needs an input and -o with the file to write, as in: playfit ocr film.mkv -o film.en.srt");
  const format =
    FORMATS[extname(options.output).toLowerCase()] ??
    usage(`playfit cannot write "${options.output}"; end its name with .srt, .ass or .vtt.`);
  const output = resolve(options.output);
  const { dir, name, ext } = parse(output);
  const forcedOutput = settings.ocrSplitForced && !options.forcedOnly ? join(dir, `${name}.forced${ext}`) : undefined;

  const interruption = watchForInterruption();
  try {
    for (const path of options.overwrite ? [] : [output, forcedOutput ?? output]) {
      if (await exists(path))
        throw new PlayfitError("exists", `"${path}" already exists; give --overwrite to replace it.`);
    }
    // Claimed first, so that a folder that cannot be written is noticed before the work.
    const workspace = await claimWorkspace(output);
    try {
      const read = await readInput(resolve(input), settings, options, interruption.signal);
      const forced = read.cues.filter((cue) => cue.forced);
      if (options.forcedOnly && forced.length === 0)
        throw new PlayfitError("refused", "The track has no forced cues; leave out --forced-only.");
      const files = [
        { path: output, cues: options.forcedOnly ? forced : read.cues },
        ...(forcedOutput && forced.length > 0 ? [{ path: forcedOutput, cues: forced }] : []),
      ];
      for (const { path, cues } of files) {
        const draft = join(workspace.path, "subtitles.part");
        await disk.write(draft, new TextEncoder().encode(writeSubtitles(cues, format)));
        await flushFile(draft);
        await (options.overwrite ? rename : moveWithoutOverwriting)(draft, path);
      }
      const findings = {
        ...ocrFindings(read.reading),
        cues: files[0]?.cues.length ?? 0,
        warnings: read.warnings,
        encoding: read.encoding,
      };
      if (options.json)
        printJson({ file: input, status: "done", output, forcedOutput: files[1]?.path, ...findings, error: null });
      else
        print(
          ocrView(
            files.map(({ path }) => path),
            findings,
          ),
        );
      return 0;
    } finally {
      await workspace.release();
    }
  } catch (thrown) {
    const error = explain(interruption.signal.aborted ? interruption.signal.reason : thrown);
    if (error.code === "usage") throw error;
    printError(error, input);
    if (options.json)
      printJson({ file: input, status: "failed", output: null, error: error.message, errorCode: error.code });
    return interruption.exitCode ?? 1;
  }
}

async function readInput(
  path: string,
  settings: Settings,
  options: OcrCommandOptions,
  signal: AbortSignal,
): Promise<Read> {
  const language = options.language === undefined ? undefined : parseNamedLanguage(options.language);
  const number = (flag: string, text: string | undefined, pattern: RegExp): number | undefined =>
    text === undefined ? undefined : pattern.test(text) ? Number(text) : usage(`${flag}: "${text}" is not a number.`);
  const [index, frameRate] = [
    number("--track", options.track, /^\d+$/),
    number("--frame-rate", options.frameRate, /^\d+(\.\d+)?$/),
  ];
  const corrections = (options.correct ?? []).map(
    (each) => /^(\d+)=(.*)$/.exec(each) ?? usage(`--correct: write "${each}" as GLYPH=TEXT, such as 17=é.`),
  );

  await statVideo(path);
  const text = await disk.read(path, async (source) =>
    looksLikeTextSubtitles(await source.read(0, 8192)) ? source.read(0, Math.min(source.size, 100e6)) : undefined,
  );
  if (text) return readSubtitles(text, { language: language?.code, encoding: options.encoding, frameRate });

  const onProgress = (cues: number): void =>
    void (process.stderr.isTTY && cues % 20 === 0 && process.stderr.write(`\r  Reading cue ${cues}\x1b[K\r`));
  const read = await readPictureFile(path, settings, { index, language, signal, onProgress });
  if (process.stderr.isTTY) process.stderr.write("\x1b[K");
  const glyphs = new Set(read.cues.flatMap(({ lines }) => lines.flat().map(({ glyph }) => glyph)));
  for (const [, glyph] of corrections)
    if (!glyphs.has(Number(glyph))) usage(`--correct: this track has no glyph ${glyph}.`);
  const garbled = "Much of the text is in doubt; if the language is wrong, name the right one with --language";
  const reading = corrections.reduce<Reading>(
    (each, [, glyph, label = ""]) => correctGlyph(each, Number(glyph), label),
    read,
  );
  return {
    cues: reading.cues.map(textCueOf),
    warnings: isGarbled(reading) ? [garbled] : [],
    reading: { ...reading, track: read.track },
  };
}
