import { formatClock } from "./clock.ts";
import type { Cue } from "./cue.ts";
import { WORD_JOINER } from "./markup.ts";

const clock = (seconds: number): string => formatClock(seconds, { hourDigits: 2, separator: ",", fractionDigits: 3 });

export function writeSrt(cues: readonly Cue[]): string {
  return cues.map((cue, at) => `${at + 1}\n${clock(cue.start)} --> ${clock(cue.end)}\n${body(cue)}\n\n`).join("");
}

/** A blank line would end the cue, and a line like a time line would start another. */
function body({ text }: Cue): string {
  return text
    .trim()
    .split(/[\r\n]/)
    .filter((line) => line.trim() !== "")
    .map((line) => (/\d:\d/.test(line) ? line.replaceAll("->", `-${WORD_JOINER}>`) : line))
    .join("\n");
}
