import { formatCount } from "../../base/text/units.ts";
import { containerName, holds, isMp4Family, type WritableContainer } from "../../media/containers/containers.ts";
import { OPENING_CHAPTER } from "../../media/info/chapters.ts";
import type { MediaInfo } from "../../media/info/media-info.ts";
import { keepsSegment } from "./own-writer.ts";

/** In seconds. A first chapter that starts this soon starts with the film. */
const AT_ONCE = 0.1;

/** How much earlier the chapters are in a new file. A tool that moves a film's clock may leave them counting from zero. */
export const chapterShift = ({ chapterList = [], start }: MediaInfo): number =>
  chapterList.every((chapter) => chapter.start < start) ? 0 : start;

/** The chapters on the new file's clock, which starts at zero. */
export function fitChapters(
  container: WritableContainer,
  media: MediaInfo,
): Pick<MediaInfo, "chapters" | "chapterList"> & { lost: string[] } {
  const { chapters, chapterList, duration = Infinity } = media;
  if (chapters > 0 && !holds(container, "chapters")) {
    return { chapters: 0, lost: [`${containerName(container)} has no place for ${formatCount(chapters, "chapter")}`] };
  }
  if (!chapterList) return { chapters, lost: [] };
  const shift = chapterShift(media);
  const moved = chapterList
    .map((chapter) => ({ ...chapter, start: Math.max(chapter.start - shift, 0) }))
    .toSorted((a, b) => a.start - b.start);
  if (keepsSegment(media.container, container)) return { chapters, chapterList: moved, lost: [] };
  // Of several at one time, players and ffprobe see only one.
  const distinct = moved.filter((chapter, at) => (moved[at + 1]?.start ?? Infinity) - chapter.start >= 0.001);
  // MP4's chapters are a track, so one long after the end would make the film seem longer than it is, and cut off.
  const kept = distinct.filter((chapter) => !isMp4Family(container) || chapter.start <= duration + 1);
  const merged = formatCount(moved.length - kept.length, "chapter");
  const [first, ...rest] = kept;
  const opening = first && (first.start > AT_ONCE ? [OPENING_CHAPTER, first] : [{ ...first, start: 0 }]);
  const fitted = opening && isMp4Family(container) ? [...opening, ...rest] : kept;
  return {
    chapters: fitted.length,
    chapterList: fitted,
    lost: kept.length < moved.length ? [`${merged} without any length will be left out`] : [],
  };
}
