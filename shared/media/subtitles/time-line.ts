import { parseClock } from "./clock.ts";

export type TimeLine = { start: number; end: number; settings: string };

const LONGEST_TIME_LINE = 400;
const ARROW = /(?:- ?){1,3}>|[–—]>|→/;
const END = /^-?\d+(?: ?: ?\d+){1,3}(?:[,.،] ?\d+|[,.])?/;

/** Reads `start --> end settings`, the line that opens a cue in SRT and WebVTT. */
export function parseTimeLine(line: string): TimeLine | "broken" | undefined {
  const arrow = line.length <= LONGEST_TIME_LINE ? ARROW.exec(line) : null;
  if (!arrow) return undefined;
  const plain = (side: string): string =>
    side
      .replace(/[\u200b-\u200f\u202a-\u202e]/g, "")
      .replace(/\s+/g, " ")
      .trim();
  // The cue's number sometimes shares the line.
  const before = plain(line.slice(0, arrow.index)).replace(/^\d+ (?=\d+:\d+:)/, "");
  const after = plain(line.slice(arrow.index + arrow[0].length));
  const endText = END.exec(after)?.[0] ?? "";
  const settings = after.slice(endText.length);
  const start = parseClock(before);
  const end = parseClock(endText);
  // "10:30 -> 11:00" is something a character might say; a time line has hours or a fraction.
  const isFull = (clock: string): boolean => /:[ \d]+[:,.]/.test(clock);
  if (start !== undefined && end !== undefined && /^( |$)/.test(settings)) {
    if (isFull(before) || isFull(endText) || arrow[0] === "-->") return { start, end, settings };
  }
  const isClockOrEmpty = (side: string): boolean => /^-?(\d\w*:\w+[:,.]|$)/.test(side);
  const halves = [before, after].filter(isClockOrEmpty);
  return halves.some(Boolean) && (halves.length === 2 || arrow[0] === "-->") ? "broken" : undefined;
}
