import { type Container, isMatroska } from "../../media/containers/containers.ts";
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

/** An encoder's lead-in puts a film's first packet this near to zero. No chapter or subtitle is moved for so little. */
export const isNearZero = (seconds: number): boolean => Math.abs(seconds) < 0.045;
