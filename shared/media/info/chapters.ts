import { type Probe, ratio, tag } from "./ffprobe-json.ts";

/** `start` is in seconds. */
export type Chapter = { start: number; title: string };

export function chaptersIn({ chapters = [] }: Probe): Chapter[] {
  return chapters.map(({ start_time, tags }) => ({ start: ratio(start_time) ?? 0, title: tag(tags, "title") ?? "" }));
}

/** An MP4's first chapter starts with the film, so this one goes before a first that starts later. */
export const OPENING_CHAPTER: Chapter = { start: 0, title: "Start" };
