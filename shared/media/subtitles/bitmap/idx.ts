import { checkCueCount } from "./limits.ts";
import type { Rgb } from "./palette.ts";

/** The head of a .idx file, which Matroska keeps as the track's private data. */
export type VobSubSettings = {
  screen?: { width: number; height: number };
  /** The disc's 16 colours, of which each cue picks four. */
  colours?: Rgb[];
  /** Four colours that replace those of every cue. */
  custom?: { colour: Rgb; transparent: boolean }[];
};

export type IdxEntry = { time: number; offset: number };
export type IdxTrack = { language?: string; title?: string; default: boolean; entries: (IdxEntry | undefined)[] };

/** Each line's key in lower case, and its value. */
function* fields(text: string): Generator<[string, string]> {
  for (const [line] of text.matchAll(/[^\r\n]+/g)) {
    const colon = line.indexOf(":");
    if (colon > 0) yield [line.slice(0, colon).trim().toLowerCase(), line.slice(colon + 1, colon + 512).trim()];
  }
}

function coloursIn(list: string): Rgb[] {
  return (list.match(/[\da-f]+/gi) ?? []).map((hex) => {
    const value = Number.parseInt(hex.slice(-6), 16);
    return [value >> 16, (value >> 8) & 255, value & 255];
  });
}

export function vobSubSettings(text: string): VobSubSettings {
  const settings: VobSubSettings = {};
  for (const [key, value] of fields(text)) {
    if (key === "size") {
      const [, width, height] = (/^(\d{1,5})\s*x\s*(\d{1,5})/i.exec(value) ?? []).map(Number);
      if (width && height) settings.screen = { width, height };
    } else if (key === "palette") {
      settings.colours = coloursIn(value);
    } else if (key === "custom colors") {
      const [, flags, list] = /^(?:on|1)\s*,\s*tridx:\s*([01]{4})\s*,\s*colors:(.*)/i.exec(value) ?? [];
      const colours = coloursIn(list ?? "");
      if (colours.length < 4) continue;
      settings.custom = colours.slice(0, 4).map((colour, index) => ({ colour, transparent: flags?.[index] === "1" }));
    }
  }
  return settings;
}

function millisecondsIn(value: string): number | undefined {
  const match = /^([+-]?)(\d{1,4}):(\d{1,2}):(\d{1,2})[:.,](\d{1,3})/.exec(value);
  if (!match) return undefined;
  const [hours = 0, minutes = 0, seconds = 0, rest = 0] = match.slice(2).map(Number);
  return (match[1] === "-" ? -1 : 1) * (((hours * 60 + minutes) * 60 + seconds) * 1000 + rest);
}

/** The languages of a .idx file. A line that cannot be read leaves a gap among the entries. */
export function idxTracks(text: string): IdxTrack[] {
  const tracks: IdxTrack[] = [];
  let defaultIndex = 0;
  let delay = 0;
  for (const [key, value] of fields(text)) {
    if (key === "langidx") {
      defaultIndex = Number.parseInt(value, 10);
    } else if (key === "id") {
      const index = Number(/index:\s*(\d+)/i.exec(value)?.[1] ?? tracks.length);
      const language = /^[a-z]{2,3}\b/i.exec(value)?.[0].toLowerCase();
      tracks.push({ language, default: index === defaultIndex, entries: [] });
      delay = 0;
    } else if (key === "alt") {
      const track = tracks.at(-1);
      if (track && value) track.title = value;
    } else if (key === "delay") {
      // Delays add up within a language, as VSFilter and mkvmerge read them.
      delay += millisecondsIn(value) ?? 0;
    } else if (key === "timestamp") {
      if (tracks.length === 0) tracks.push({ default: true, entries: [] });
      const { entries } = tracks.at(-1) as IdxTrack;
      const time = millisecondsIn(value);
      const offset = /filepos:\s*([\da-f]{1,12})\b/i.exec(value)?.[1];
      const isWhole = time !== undefined && offset !== undefined;
      checkCueCount(
        entries.push(isWhole ? { time: (time + delay) / 1000, offset: Number.parseInt(offset, 16) } : undefined),
      );
    }
  }
  return tracks;
}
