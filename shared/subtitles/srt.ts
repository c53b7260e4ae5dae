import type { Cue } from "./cue.ts";

function timestamp(seconds: number): string {
  return new Date(Math.round(Math.max(seconds, 0) * 1000)).toISOString().slice(11, 23).replace(".", ",");
}

export function writeSrt(cues: readonly Cue[]): string {
  // A blank line inside a cue would end it.
  const body = (cue: Cue): string => cue.text.trim().replace(/\n\s*\n/g, "\n");
  return cues
    .map((cue, at) => `${at + 1}\n${timestamp(cue.start)} --> ${timestamp(cue.end)}\n${body(cue)}\n\n`)
    .join("");
}
