import { decodeUnicodeLoosely, normalizeLines } from "../../base/text/unicode.ts";
import { MICRODVD_LINE } from "./read-microdvd.ts";
import { parseTimeLine } from "./time-line.ts";

export type ReadableFormat = "srt" | "vtt" | "ass" | "microdvd" | "sami";

const SNIFFED_BYTES = 65_536;

/** Takes the start of a file, which may end in the middle of a character. */
export function looksLikeTextSubtitles(head: Uint8Array): boolean {
  return formatOf(head) !== undefined;
}

/** Every format's structure is ASCII, so it shows before the code page is known. The first telling line decides. */
export function formatOf(bytes: Uint8Array): ReadableFormat | undefined {
  const text = normalizeLines(decodeUnicodeLoosely(bytes.subarray(0, SNIFFED_BYTES)));
  if (isBinary(text)) return undefined;
  for (const line of text.split("\n").map((each) => each.trim())) {
    if (line.startsWith("WEBVTT")) return "vtt";
    if (/^(\[(script info|v4\+? styles|events)\]|dialogue: ?[\w=]{1,12},)/i.test(line)) return "ass";
    if (/<sami[\s>]|<sync\s{1,9}start/i.test(line)) return "sami";
    if (MICRODVD_LINE.test(line)) return "microdvd";
    if (parseTimeLine(line)) return "srt";
  }
  return undefined;
}

/** A video or an archive can hold subtitle text near its start, but control bytes come before it. */
function isBinary(text: string): boolean {
  const controls = Array.from(text.slice(0, 256)).filter((character) => character < "\t");
  return controls.length > 3;
}
