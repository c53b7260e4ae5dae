import type { ParsedCues } from "./cue.ts";
import { parseTimeLine, type TimeLine } from "./time-line.ts";
import { markupFromVtt } from "./vtt.ts";

const NOT_A_CUE = /^(WEBVTT|NOTE|STYLE|REGION|Region:|X-TIMESTAMP-MAP|::cue)/;

export function readVtt(text: string): ParsedCues {
  const blocks: { times?: TimeLine; lines: string[] }[] = [];
  const lines = text.split("\n").map((line) => line.trim());
  let body: string[] | undefined;
  let inStyle = false;
  for (const [at, line] of lines.entries()) {
    const times = parseTimeLine(line);
    if (times) {
      body = [];
      inStyle = false;
      blocks.push({ times: times === "broken" ? undefined : times, lines: body });
    } else if (line === "") {
      // Automatic captions open a cue with a line of spaces.
      if (body?.length !== 0) body = undefined;
    } else if (lines[at - 1]) {
      const isNextCueNumber = /^\d+$/.test(line) && parseTimeLine(lines[at + 1] ?? "");
      if (!isNextCueNumber) body?.push(line);
    } else if (NOT_A_CUE.test(line) || parseTimeLine(lines[at + 1] ?? "")) {
      inStyle = line.startsWith("STYLE");
      body = undefined;
    } else if (body) {
      body.push(line);
    } else if (blocks.length > 0 && !inStyle) {
      blocks.push({ lines: [] });
    }
  }
  const cues = blocks.flatMap(({ times, lines }) =>
    times ? [{ start: times.start, end: times.end, text: markupFromVtt(lines.join("\n"), isTop(times.settings)) }] : [],
  );
  return { cues, untimed: blocks.length - cues.length, notes: [] };
}

/** `line:` is a percentage of the height, or a count of lines: from the top, or if negative from the bottom. */
function isTop(settings: string): boolean {
  const [, line, percent] = /\bline:(-?[\d.]+)(%?)/.exec(settings) ?? [];
  return !settings.includes("vertical:") && Number(line) >= 0 && Number(line) < (percent ? 50 : 8);
}
