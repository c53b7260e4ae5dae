import { containerName, holds, isMatroska, type WritableContainer } from "../../media/containers/containers.ts";
import { isWrittenByFfmpeg } from "../../media/containers/mp4-tags.ts";
import type { Tags } from "../../media/info/ffprobe-json.ts";
import type { MediaInfo } from "../../media/info/media-info.ts";

/** In characters. Tags that ffmpeg does not copy by itself pass through its command line. */
const MOST_TEXT = 8000;

const PLACE = /^(recording_location|location|com\.apple\.quicktime\.location)/;

function tagsInWords(names: readonly string[]): string[] {
  const others = names.filter((name) => !PLACE.test(name));
  const shown = others.length > 6 ? [...others.slice(0, 5), `${others.length - 5} more`] : others;
  return [
    ...(others.length < names.length ? ["the place of the recording"] : []),
    ...(others.length > 0 ? [`the tag${others.length > 1 ? "s" : ""} ${shown.join(", ")}`] : []),
  ];
}

type Fitted = { tags: Tags | undefined; lost: string[] };

function fitTags(
  container: WritableContainer,
  tags: Tags,
  isHeld: boolean,
  isCopied: (tag: [string, string]) => boolean,
): Fitted {
  let room = MOST_TEXT;
  const fits = ([name, value]: [string, string]): boolean => {
    const length = isCopied([name, value]) ? 0 : name.length + value.length;
    if (length > room || name.includes("=")) return false;
    room -= length;
    return true;
  };
  const kept = Object.fromEntries(isHeld ? Object.entries(tags).filter(fits) : []);
  const lost = tagsInWords(Object.keys(tags).filter((name) => !Object.hasOwn(kept, name)));
  const why = isHeld ? "There is no room for" : `${containerName(container)} has no place for`;
  return { tags: Object.keys(kept).length > 0 ? kept : undefined, lost: lost.map((what) => `${why} ${what}`) };
}

export function fitFileTags(container: WritableContainer, media: MediaInfo): Fitted & Pick<MediaInfo, "date"> {
  const isHeld = holds(container, "tags");
  const isCopied = (tag: [string, string]): boolean => isMatroska(container) || isWrittenByFfmpeg(container, tag);
  const { tags, lost } = media.tags ? fitTags(container, media.tags, isHeld, isCopied) : { tags: undefined, lost: [] };
  if (isHeld) return { date: media.date, tags, lost };
  const fields = [
    media.date && "the date of the recording",
    media.title && "the title",
    media.comment && "the comment",
  ];
  return {
    tags,
    lost: [...fields.flatMap((what) => (what ? `${containerName(container)} has no place for ${what}` : [])), ...lost],
  };
}

/** Only Matroska has tags for a track. */
export const fitTrackTags = (container: WritableContainer, tags: Tags): Fitted =>
  fitTags(container, tags, isMatroska(container), () => false);
