import { PlayfitError } from "../../base/errors.ts";
import { flag, msg } from "../../base/text/message.ts";
import type { ParsedCues } from "./cue.ts";
import { EMPHASES, formatMarkup, type Piece, switchOf } from "./markup.ts";

export const MICRODVD_LINE = /^\{(-?\d{1,9})\}\{(-?\d{1,9})?\}/;

const CONTROL_CODE = /\{([a-z]):([^{}]{0,100})\}/gi;
const SECONDS_WITHOUT_END = 4;

export const isFrameRate = (rate: number): boolean => rate >= 1 && rate <= 1000;

export function readMicroDvd(text: string, givenRate?: number): ParsedCues {
  const lines = text
    .split("\n")
    .map((line) => line.trim())
    .filter((line) => line !== "" && !/^(\{DEFAULT\}|\[(BEGIN|END)\])/i.test(line));
  const entries = lines.flatMap((line) => {
    const [frames, first, last] = MICRODVD_LINE.exec(line) ?? [];
    return frames
      ? [{ first: Number(first), last: last ? Number(last) : undefined, text: line.slice(frames.length) }]
      : [];
  });
  const untimed = lines.length - entries.length;

  const opening = entries[0];
  const stated = opening && opening.first <= 1 && (opening.last ?? 0) <= 1 ? Number(opening.text.replace(",", ".")) : 0;
  if (isFrameRate(stated)) entries.shift();
  const rate = isFrameRate(stated) ? stated : givenRate;
  if (rate === undefined) {
    throw new PlayfitError(
      "unreadable",
      msg`This MicroDVD file counts in frames and does not state its frame rate; give the video's with ${flag("frameRate")}, such as 23.976.`,
    );
  }

  const notes: string[] = [];
  if (givenRate !== undefined && Math.abs(givenRate - rate) > 0.005) {
    notes.push(`The file states ${rate} frames a second, which was used in place of ${givenRate}.`);
  }
  if (entries.some(({ last }) => last === undefined)) {
    notes.push(`Cues with no end last until the next one, for at most ${SECONDS_WITHOUT_END} seconds.`);
  }
  const seconds = (frame: number): number => Math.round((frame / rate) * 1000) / 1000;
  const cues = entries.map(({ first, last, text }, at) => ({
    start: seconds(first),
    end: seconds(last ?? Math.min(entries[at + 1]?.first ?? Infinity, first + SECONDS_WITHOUT_END * rate)),
    text: markupFromMicroDvd(text),
  }));
  return { cues, untimed, notes };
}

/** `{y:i}` styles one line and `{Y:i}` the whole cue; a slash in front is an older way to ask for italics. */
function markupFromMicroDvd(text: string): string {
  const stylesIn = (part: string, code: string): string =>
    Array.from(part.matchAll(CONTROL_CODE), ([, letter, value]) => (letter === code ? value : "")).join("");
  const wholeCue = new Set(stylesIn(text, "Y").toLowerCase());
  const pieces = text.split("|").flatMap((line): Piece[] => {
    const words = line.replace(CONTROL_CODE, "");
    const own = stylesIn(line, "y").toLowerCase() + (words.startsWith("/") ? "i" : "");
    const runs = words.replace(/^\//, "").split(/<(\/?[ibu])>/i);
    return [
      ...EMPHASES.map((emphasis) => ({ emphasis, on: wholeCue.has(emphasis) || own.includes(emphasis) })),
      ...runs.flatMap((run, at) => (at % 2 === 0 ? [run] : switchOf(run.slice(-1), run.length === 1))),
      "\n",
    ];
  });
  return formatMarkup({ top: text.includes("{P:0}"), pieces });
}
