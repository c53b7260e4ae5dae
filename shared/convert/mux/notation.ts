import { PlayfitError } from "../../base/errors.ts";
import { DAY_MS } from "../../base/text/units.ts";
import { parseClock } from "../../media/subtitles/clock.ts";

// The ways in which MKVToolNix's users write sizes, times and UIDs.

export type Split = { by: "size"; bytes: number } | { by: "time"; seconds: number };

const LONGEST_DELAY_MS = DAY_MS;

export function wrong(typed: string, kind: string, examples: string): never {
  throw new PlayfitError("usage", `"${typed}" is not ${kind}; write it like ${examples}.`);
}

/** Seconds from `HH:MM:SS`, `MM:SS` or `1800s`, each with or without a fraction. */
export function parseTime(typed: string): number | undefined {
  const text = typed.trim().toLowerCase();
  if (/^\d{1,20}(\.\d+)?s$/.test(text)) return Number.parseFloat(text);
  return /^(\d{1,3}:)?[0-5]?\d:[0-5]\d([.,]\d{1,9})?$/.test(text) ? parseClock(text) : undefined;
}

export function parseSplit(typed: string): Split {
  const [, kind, value = ""] = /^(?:(size|duration|time):)?(.*)$/s.exec(typed.trim().toLowerCase()) ?? [];
  const seconds = kind === "size" ? undefined : parseTime(value);
  if (seconds) return { by: "time", seconds };
  const [, count, unit] =
    ((!kind || kind === "size") && /^(\d{1,20}(?:\.\d+)?) ?(?:([kmg])(?:i?b)?)?$/.exec(value)) || [];
  const bytes = Math.floor(Number(count) * 1024 ** (unit ? "kmg".indexOf(unit) + 1 : 0));
  return bytes > 0
    ? { by: "size", bytes }
    : wrong(typed, "a size or a time to split at", "700M, 100000K, 01:20:00 or 1800s");
}

/** Gives 32 hexadecimal digits. */
export function parseUid(typed: string): string {
  const text = typed.trim().toLowerCase();
  const digits = /^(0x[\da-f]{2}\s*){16}$/.test(text) ? text.replace(/0x|\s/g, "") : text;
  if (/^[\da-f]{32}$/.test(digits) && /[^0]/.test(digits)) return digits;
  return wrong(typed, "a segment UID of 16 bytes", '41da7366d9cfb21eae78ebb45ecab393 or "0x41 0xda 0x73 …"');
}

/** In milliseconds, which a bare number means too. */
export function parseDelay(typed: string): number {
  const [, count, unit] = /^([+-]?\d+(?:\.\d+)?) ?(ms|s)?$/.exec(typed.trim().toLowerCase()) ?? [];
  const delay = Math.round(Number(count) * (unit === "s" ? 1000 : 1));
  return Math.abs(delay) <= LONGEST_DELAY_MS ? delay : wrong(typed, "a delay", "250, -120ms or 1.5s");
}

/** The picture's width over its height. */
export function parseAspect(typed: string): number {
  const [, width, height = 1] = /^(\d+(?:\.\d+)?)(?: ?[:/x] ?(\d+(?:\.\d+)?))?$/.exec(typed.trim().toLowerCase()) ?? [];
  const aspect = Number(width) / Number(height);
  return aspect >= 0.1 && aspect <= 10 ? aspect : wrong(typed, "an aspect ratio", "16:9, 4/3 or 2.39");
}

/** A bare stream number means the first input's. */
export function parseTrackId(typed: string): string {
  const [, input = 0, stream] = /^(?:(\d{1,4}):)?(\d{1,4})$/.exec(typed.trim()) ?? [];
  return stream
    ? `${Number(input)}:${Number(stream)}`
    : wrong(typed, "a track", "0:1, for stream 1 of the first input");
}
