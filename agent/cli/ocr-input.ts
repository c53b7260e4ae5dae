import { PlayfitError } from "../../shared/base/errors.ts";
import { parseNamedLanguage } from "../../shared/base/languages/track-rules.ts";
import { withGlyphs } from "../../shared/media/ocr/corrections.ts";
import { isGarbled, type OcrResult, textCueOf } from "../../shared/media/ocr/reading.ts";
import type { Cue } from "../../shared/media/subtitles/cue.ts";
import { looksLikeTextSubtitles } from "../../shared/media/subtitles/sniff.ts";
import type { Settings } from "../../shared/plan/settings/schema.ts";
import { disk } from "../base/files/disk.ts";
import { statVideo } from "../engine/convert/plan-file.ts";
import { readPictureFile } from "../engine/ocr/subtitle-file.ts";

export type InputOptions = {
  language?: string;
  track?: string;
  encoding?: string;
  frameRate?: string;
  correct?: string[];
};

type Input = {
  cues: (Cue & { forced?: boolean })[];
  warnings: string[];
  /** From pictures. */
  reading?: OcrResult & { track: number };
  /** From a text file in a code page. */
  encoding?: string;
};

const GARBLED = "Much of the text is in doubt; if the language is wrong, name the right one with --language";

/** Reads the cues of a text subtitle file, or of a picture track through OCR. */
export async function readInput(
  path: string,
  settings: Settings,
  options: InputOptions,
  signal: AbortSignal,
): Promise<Input> {
  const language = options.language === undefined ? undefined : parseNamedLanguage(options.language);
  const index = numberOf("--track", options.track, /^\d+$/);
  const frameRate = numberOf("--frame-rate", options.frameRate, /^\d+(\.\d+)?$/);
  await statVideo(path);
  if (looksLikeTextSubtitles(await disk.read(path, (source) => source.read(0, 8192)))) {
    const { LARGEST_SUBTITLE_FILE, readSubtitles } = await import("../../shared/media/subtitles/read.ts");
    const bytes = await disk.read(path, (source) => source.read(0, LARGEST_SUBTITLE_FILE + 1));
    return readSubtitles(bytes, { language: language?.code, encoding: options.encoding, frameRate });
  }

  const show = (text: string): void => void (process.stderr.isTTY && process.stderr.write(`\r${text}\x1b[K`));
  const onProgress = (cues: number): void => void (cues % 20 === 0 && show(`  Reading cue ${cues}`));
  const read = await readPictureFile(path, settings, { index, language, signal, onProgress }).finally(() => show(""));
  const reading = { ...(options.correct ?? []).reduce<OcrResult>(corrected, read), track: read.track };
  return { cues: reading.cues.map(textCueOf), warnings: isGarbled(reading) ? [GARBLED] : [], reading };
}

function numberOf(flag: string, text: string | undefined, pattern: RegExp): number | undefined {
  if (text !== undefined && !pattern.test(text)) throw new PlayfitError("usage", `${flag}: "${text}" is not a number.`);
  return text === undefined ? undefined : Number(text);
}

function corrected(reading: OcrResult, correction: string): OcrResult {
  const [, number, text = ""] = /^(\d+)=(.*)$/.exec(correction) ?? [];
  const glyph = Number(number);
  if (reading.cues.some(({ lines }) => lines.flat().some((token) => token.glyph === glyph))) {
    return { ...reading, cues: reading.cues.map((cue) => withGlyphs(cue, { [glyph]: text })) };
  }
  throw new PlayfitError(
    "usage",
    `--correct: "${correction}" names no glyph of this track. Write it as GLYPH=TEXT, such as 17=é.`,
  );
}
