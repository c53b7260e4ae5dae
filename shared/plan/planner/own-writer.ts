import { type Container, isMatroska } from "../../media/containers/containers.ts";
import { CHAPTER_EXTRAS, CROP_MARGINS } from "../../media/containers/inspect.ts";
import type { MediaInfo } from "../../media/info/media-info.ts";
import { embedded, losesDolbyVision, type StreamPlan } from "./plan.ts";

/** Whether the segment's UID, links, editions and tags go into the new file as they are, whichever way it is made. */
export const keepsSegment = (from: Container, to: Container): boolean =>
  isMatroska(from) && (to === from || to === "mkv");

/** Whether playfit's own Matroska writer can make the result. It takes no new or filtered picture. */
export function suitsWriter(source: MediaInfo, to: Container, streams: readonly StreamPlan[]): boolean {
  const pictures = embedded(streams).filter(({ output }) => output.type === "video");
  const isUntouched = (picture: StreamPlan): boolean => picture.action === "copy" && !losesDolbyVision(picture);
  return isMatroska(to) && source.container === to && pictures.every(isUntouched);
}

/** What stays as the source has it: its links and tags, its editions, and all that it says of a copied track. */
export type Untouched = Record<"segment" | "chapters" | "copies", boolean>;

export const NOTHING_UNTOUCHED: Untouched = { segment: false, chapters: false, copies: false };

export function untouchedBy(source: MediaInfo, to: Container, streams: readonly StreamPlan[]): Untouched {
  const segment = keepsSegment(source.container, to);
  return { segment, chapters: segment, copies: suitsWriter(source, to, streams) };
}

/** What the header holds beyond ffmpeg, and the result will lack. */
export function lostBeyondFfmpeg({ beyondFfmpeg = [] }: MediaInfo, { segment, chapters, copies }: Untouched): string[] {
  const ofChapters: string[] = Object.values(CHAPTER_EXTRAS);
  return beyondFfmpeg.filter(
    (what) => !(what === CROP_MARGINS ? copies : ofChapters.includes(what) ? chapters : segment),
  );
}

/** An encoder's lead-in puts a film's first packet this near to zero. No chapter or subtitle is moved for so little. */
export const isNearZero = (seconds: number): boolean => Math.abs(seconds) < 0.045;
