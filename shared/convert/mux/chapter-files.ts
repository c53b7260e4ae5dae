import { PlayfitError } from "../../base/errors.ts";
import { msg } from "../../base/text/message.ts";
import { normalizeLines } from "../../base/text/unicode.ts";
import { ratio } from "../../media/info/ffprobe-json.ts";
import { decodeSubtitleFile } from "../../media/subtitles/decode.ts";
import { decodeEntities } from "../../media/subtitles/entities.ts";
import { parseChapter } from "./chapters.ts";
import { parseTime, wrong } from "./notation.ts";
import type { Chapter } from "./settings.ts";

export const LARGEST_CHAPTER_FILE = 1_000_000;

/** Reads MKVToolNix's simple and XML formats, ffmpeg's metadata, or a time and a title on each line. */
export function readChapterFile(bytes: Uint8Array, name: string): Chapter[] {
  try {
    if (bytes.length > LARGEST_CHAPTER_FILE) throw new PlayfitError("usage", "It is over 1 MB; check the path.");
    const text = normalizeLines(decodeSubtitleFile(bytes).text).trim();
    const chapters = readerOf(text)(text);
    if (chapters.length > 0) return chapters;
    throw new PlayfitError("usage", "It has none; check the path.");
  } catch (error) {
    if (!(error instanceof PlayfitError)) throw error;
    throw new PlayfitError("usage", msg`The chapters in "${name}" cannot be read. ${error}`);
  }
}

function readerOf(text: string): (text: string) => Chapter[] {
  if (text.startsWith("<")) return readXml;
  if (/^;FFMETADATA/i.test(text)) return readFfmpegMetadata;
  return /^CHAPTER\d+ ?=/im.test(text) ? readSimple : readChapterLines;
}

export const readChapterLines = (text: string): Chapter[] =>
  text
    .split("\n")
    .filter((line) => line.trim())
    .map((line) => parseChapter(line.slice(0, 1000)));

const timeOf = (typed = ""): number => parseTime(typed) ?? wrong(typed.slice(0, 40), "a time", "00:12:30.000");

function readSimple(text: string): Chapter[] {
  const entries = (pattern: RegExp): [number, string][] =>
    [...text.matchAll(pattern)].map(([, number, value = ""]) => [Number(number), value.trim()]);
  const titles = new Map(entries(/^[ \t]*CHAPTER(\d+)NAME ?=(.*)$/gim));
  return entries(/^[ \t]*CHAPTER(\d+) ?=(.*)$/gim).map(([number, time]) => ({
    start: timeOf(time),
    title: titles.get(number) ?? "",
  }));
}

/** The first edition's chapters, with nested ones in line and hidden ones left out. */
function readXml(text: string): Chapter[] {
  const uncommented = text.split("<!--").map((part, at) => (at === 0 ? part : part.slice(part.indexOf("-->") + 3)));
  const [edition = ""] = uncommented.join("").split(/<\/EditionEntry/i);
  return edition
    .split(/<ChapterAtom\b/i)
    .slice(1)
    .flatMap((atom) => {
      const field = (name: string): string | undefined => new RegExp(`<${name}>([^<]*)`, "i").exec(atom)?.[1]?.trim();
      if (field("ChapterFlagHidden") === "1" || field("ChapterFlagEnabled") === "0") return [];
      return [{ start: timeOf(field("ChapterTimeStart")), title: decodeEntities(field("ChapterString") ?? "") }];
    });
}

function readFfmpegMetadata(text: string): Chapter[] {
  return text
    .split(/^(?=\[)/m)
    .filter((section) => /^\[CHAPTER\]/i.test(section))
    .map((section) => {
      const field = (name: string): string | undefined =>
        new RegExp(`^${name}=((?:\\\\[^]|[^\\\\\\n]){0,1000})`, "im").exec(section)?.[1]?.replace(/\\(.)/gs, "$1");
      const start = Number(field("START")) * (ratio(field("TIMEBASE")) ?? 1e-9);
      if (!(start >= 0)) wrong(field("START") ?? "", "a chapter's start", "START=750000");
      return { start: Math.round(start * 1000) / 1000, title: field("title")?.trim() ?? "" };
    });
}
