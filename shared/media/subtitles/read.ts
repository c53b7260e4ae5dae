import { PlayfitError } from "../../base/errors.ts";
import { flag, msg } from "../../base/text/message.ts";
import { normalizeLines } from "../../base/text/unicode.ts";
import { formatBytes, formatCount } from "../../base/text/units.ts";
import { type Cue, type ParsedCues, tidyCues } from "./cue.ts";
import { decodeSubtitleFile, encodingNamed } from "./decode.ts";
import { readAss } from "./read-ass.ts";
import { isFrameRate, readMicroDvd } from "./read-microdvd.ts";
import { readSami } from "./read-sami.ts";
import { readSrt } from "./read-srt.ts";
import { readVtt } from "./read-vtt.ts";
import { formatOf, type ReadableFormat } from "./sniff.ts";

export { looksLikeTextSubtitles } from "./sniff.ts";

export const LARGEST_SUBTITLE_FILE = 50_000_000;

/** Each line costs memory, and a file of the largest size with real cues has fewer than this. */
const MOST_LINES = 3_000_000;
const LONGEST_LINE = 1_000_000;

/** Speech recognisers print these, and their output gets saved as subtitles. */
const TERMINAL_COLOUR = /[^\P{Cc}\t\n]\[[\d;]{0,20}m/gu;

export type ReadOptions = {
  /** ISO 639-2/T. Weighs on the guess at a code page, and picks among the languages of a SAMI file. */
  language?: string;
  /** The code page of a file that is not Unicode. */
  encoding?: string;
  /** For a MicroDVD file that does not state its own. */
  frameRate?: number;
  /** SRT that stays SRT keeps its colours and other tags as they are written. */
  keepsTags?: boolean;
};

export type Subtitles = {
  format: ReadableFormat;
  cues: Cue[];
  /** Set when a legacy code page was guessed or given. */
  encoding?: string;
  /** Cues that could not be read, and anything assumed, as sentences. */
  warnings: string[];
};

const READERS: Record<ReadableFormat, (text: string, options: ReadOptions) => ParsedCues> = {
  srt: (text, { keepsTags }) => readSrt(text, keepsTags),
  vtt: readVtt,
  ass: readAss,
  microdvd: (text, { frameRate }) => readMicroDvd(text, frameRate),
  sami: (text, { language }) => readSami(text, language),
};

/** Finds the format and the encoding from the content. The cues come in order of time, and each of them shows. */
export function readSubtitles(bytes: Uint8Array, options: ReadOptions = {}): Subtitles {
  const given = options.encoding === undefined ? undefined : encodingNamed(options.encoding);
  if (options.frameRate !== undefined && !isFrameRate(options.frameRate)) {
    throw new PlayfitError(
      "usage",
      msg`${options.frameRate} is not a frame rate; give ${flag("frameRate")} a number such as 25.`,
    );
  }
  if (bytes.length === 0) refuse("The subtitle file is empty; download or export it again.");
  if (bytes.length > LARGEST_SUBTITLE_FILE) {
    refuse(
      `The file is over the ${formatBytes(LARGEST_SUBTITLE_FILE)} limit for text subtitles; check that it is the right one.`,
    );
  }
  const format =
    formatOf(bytes) ??
    refuse(
      "The file is not SRT, WebVTT, ASS, SSA, MicroDVD or SAMI text; save it as one of these in a subtitle editor.",
    );

  const { text, encoding, notes } = decodeSubtitleFile(bytes, options.language, given);
  const parsed = READERS[format](plainLines(text), options);
  const { cues, losses } = playableCues(parsed);
  if (cues.length === 0) {
    const cause = losses.length > 0 ? ` (${losses.join(", ")})` : "";
    refuse(`The subtitle file has no readable cue${cause}; repair it in a subtitle editor, or get another copy.`);
  }

  const warnings = [...notes, ...parsed.notes, ...losses.map((loss) => `Left out ${loss}.`)];
  const early = cues.filter(({ start }) => start < 0).length;
  if (early > 0) warnings.push(`Moved the negative start of ${formatCount(early, "cue")} to zero.`);
  const garbled = cues.filter((cue) => cue.text.includes("\ufffd")).length;
  if (garbled > 0) warnings.push(`Found damaged characters in ${formatCount(garbled, "cue")}; they show as \ufffd.`);
  const fromZero = cues.map((cue) => ({ ...cue, start: Math.max(cue.start, 0) }));
  return { format, cues: tidyCues(fromZero), ...(encoding ? { encoding } : {}), warnings };
}

function refuse(message: string): never {
  throw new PlayfitError("unreadable", message);
}

/** Without control characters: a zero byte would end the text for ffmpeg and for players. */
export function plainLines(decoded: string): string {
  const text = normalizeLines(decoded);
  for (let start = 0, count = 1; start < text.length; count++) {
    const end = text.indexOf("\n", start) + 1 || text.length;
    if (count > MOST_LINES || end - start > LONGEST_LINE) {
      refuse("The file has more or longer lines than any subtitles; check that it is the right one.");
    }
    start = end;
  }
  return text
    .replace(TERMINAL_COLOUR, "")
    .replace(/[^\P{Cc}\t\n]/gu, "")
    .replace(/[\u2028\u2029]/g, " ");
}

function playableCues({ cues, untimed }: ParsedCues): { cues: Cue[]; losses: string[] } {
  const worded = cues.filter(({ text }) => text !== "");
  const lasting = worded.filter(({ start, end }) => end > start);
  const playable = lasting.filter(({ end }) => end > 0);
  const counts: [number, string][] = [
    [untimed, "with missing or broken times"],
    [worded.length - lasting.length, "not ending after the start"],
    [lasting.length - playable.length, "timed before the video begins"],
  ];
  const losses = counts.filter(([count]) => count > 0).map(([count, why]) => `${formatCount(count, "cue")} ${why}`);
  return { cues: playable, losses };
}
