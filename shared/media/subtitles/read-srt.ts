import { isAlignedToTop, switchOfOverride } from "./ass.ts";
import type { ParsedCues } from "./cue.ts";
import { EMPHASES, formatMarkup, type Piece, switchOf } from "./markup.ts";
import { parseTimeLine, type TimeLine } from "./time-line.ts";

type Block = { index?: number; times?: TimeLine; lines: string[] };

const KNOWN_TAGS = new Set([...EMPHASES, "em", "strong", "s", "strike", "font", "span", "p", "div", "c", "v", "br"]);
const TAG_OR_OVERRIDE = /(< ?[/\\]? ?[a-z][^<>\n]{0,300}>|\{(?:\\|[ycfsp]:)[^{}\n]{0,300}\}|\{\/?[ibu]\})/i;

export function readSrt(text: string, keepsTags = false): ParsedCues {
  const markup = keepsTags ? (written: string): string => written : markupFromSrt;
  const blocks = splitBlocks(text.split("\n").map((line) => line.trim()));
  const cues = blocks.flatMap(({ times, lines }) =>
    times ? [{ start: times.start, end: times.end, text: markup(lines.join("\n")) }] : [],
  );
  return { cues, untimed: blocks.length - cues.length, notes: [] };
}

/** Blank lines are often missing or doubled, so cues are found by their time lines and numbers. */
function splitBlocks(allLines: string[]): Block[] {
  const lines = allLines.flatMap((text, at) =>
    text ? [{ text, afterBlank: !allLines[at - 1], times: parseTimeLine(text) }] : [],
  );
  const blocks: Block[] = [];
  let index: number | undefined;
  for (const [at, { text, afterBlank, times }] of lines.entries()) {
    const last = blocks.at(-1);
    if (times) {
      blocks.push({ index, times: times === "broken" ? undefined : times, lines: [] });
      index = undefined;
      continue;
    }
    const number = /^\d{1,9}$/.test(text) ? Number(text) : undefined;
    if (number === undefined) {
      last?.lines.push(text);
      continue;
    }
    const next = lines[at + 1];
    const inSequence = last ? number - 1 === last.index : number <= 1;
    const followsText = afterBlank && last?.lines.length !== 0;
    const leadsTimeLine = next?.afterBlank ? followsText : afterBlank || last?.index !== undefined;
    if (next?.times && leadsTimeLine) index = number;
    else if (inSequence && followsText) blocks.push({ index: number, lines: [] });
    else last?.lines.push(text);
  }
  return blocks;
}

/** SRT has no specification: players take HTML tags, ASS overrides and MicroDVD codes in it, and show the rest. */
export function markupFromSrt(text: string): string {
  const parts = text.split(TAG_OR_OVERRIDE);
  const tags = parts.map((part, at) => (at % 2 === 1 && part.startsWith("<") ? parseTag(part) : undefined));
  const namesOf = (closing: boolean): Set<string> =>
    new Set(tags.flatMap((tag) => (tag?.closing === closing ? [tag.name] : [])));
  const opened = namesOf(false);
  const closed = namesOf(true);
  const pieces = parts.flatMap((part, at): Piece[] => {
    if (at % 2 === 0) return [unescaped(part)];
    const tag = tags[at];
    if (!tag) return switchesOfBraces(part);
    const isMarkup = KNOWN_TAGS.has(tag.name) ? !tag.wordy : opened.has(tag.name) && closed.has(tag.name);
    if (!isMarkup) return [part];
    return tag.name === "br" ? ["\n"] : switchOf(tag.name, !tag.closing);
  });
  const overrides = parts.filter((part, at) => at % 2 === 1 && part.startsWith("{")).join("");
  return formatMarkup({ top: isAlignedToTop(overrides) ?? false, pieces });
}

/** `wordy` marks the likes of `<I am late>` and `a <b and c> d`, which only begin like a tag. */
function parseTag(tag: string): { name: string; closing: boolean; wordy: boolean } {
  const [, slash, written = "", rest = ""] = /^< ?([/\\]?) ?(\w+)(.*)>$/s.exec(tag) ?? [];
  const name = written.toLowerCase();
  const bare = rest.trim() === "" || rest.trim() === "/";
  return {
    name,
    closing: slash !== "" || rest.trim() === "/",
    wordy: name.length === 1 && !bare && !rest.includes("=") && !rest.startsWith("."),
  };
}

function switchesOfBraces(braces: string): Piece[] {
  const inside = braces.slice(1, -1);
  if (inside.startsWith("\\")) return inside.split("\\").flatMap((tag) => switchOfOverride(tag));
  if (/^y:/i.test(inside)) return inside.split(/[:,]/).flatMap((name) => switchOf(name, true));
  return switchOf(inside.replace("/", ""), !inside.startsWith("/"));
}

/** Players read `\N` and `\h` as in ASS, which would spoil a Windows path or the likes of `his\hers`. */
function unescaped(text: string): string {
  if (/\b[A-Z]:\\|\\\\\w/.test(text)) return text;
  return text.replaceAll("\\N", "\n").replace(/\\h(?!(?<=\p{L}..)[aeiou]\p{Ll})/gu, "\u00a0");
}
