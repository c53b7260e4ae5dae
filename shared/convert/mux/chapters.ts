import { formatClock } from "../../media/subtitles/clock.ts";
import { parseTime, wrong } from "./notation.ts";
import type { Chapter } from "./settings.ts";

export const chapterTime = (seconds: number): string =>
  formatClock(seconds, { hourDigits: 2, separator: ".", fractionDigits: 3 }).replace(/\.000$/, "");

/** A time, then a title after `=` or a space. */
export function parseChapter(typed: string): Chapter {
  const [, time = "", title = ""] = /^([^\s=]*)(?:\s*=|\s+[-–]\s)?(.*)$/s.exec(typed.trim()) ?? [];
  return { start: parseTime(time) ?? wrong(typed, "a chapter", '"00:12:30=The chase"'), title: title.trim() };
}

/** Those of a stretch of the film, beginning with the one that is running when it starts. */
export function chaptersBetween(chapters: readonly Chapter[], from: number, to: number): Chapter[] {
  const running = chapters.findLastIndex(({ start }) => start < from + 0.01);
  return chapters
    .slice(Math.max(running, 0))
    .filter(({ start }) => start < to - 0.01)
    .map((chapter, at) => (at === 0 && running >= 0 ? { ...chapter, start: from } : chapter));
}

export const shifted = (chapters: readonly Chapter[], seconds: number): Chapter[] =>
  chapters.map((chapter) => ({ ...chapter, start: chapter.start + seconds }));

/** In ffmpeg's metadata format. */
export function chaptersText(chapters: readonly Chapter[], end: number): string {
  const sections = chapters.map(({ start, title }, at) => {
    const [from, to] = [start, Math.max(chapters[at + 1]?.start ?? end, start)].map((time) => Math.round(time * 1000));
    // ffmpeg takes a line that ends in a backslash, even an escaped one, to go on.
    // https://github.com/FFmpeg/FFmpeg/blob/n5.1.4/libavformat/ffmetadec.c#L48
    const escaped = title.replace(/[=;#\\\n\r]/g, "\\$&").replace(/\\$/, "\\ ");
    return `[CHAPTER]\nTIMEBASE=1/1000\nSTART=${from}\nEND=${to}\ntitle=${escaped}\n`;
  });
  return `;FFMETADATA1\n${sections.join("")}`;
}
