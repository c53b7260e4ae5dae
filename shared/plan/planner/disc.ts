import type { MediaInfo } from "../../media/info/media-info.ts";
import type { Reason } from "../devices/reason.ts";

/** `files` are a DVD's, lying loose in the film's folder. */
export type DiscKind = "image" | "folder" | "files";

const WHAT: Record<DiscKind, string> = {
  image: "It is a disc image, which playfit does not open",
  folder: "It belongs to a disc, whose files only make a film together",
  files: "It belongs to a DVD, whose VOB and IFO files only make a film together",
};

export function discRefusal(kind: DiscKind | undefined): Reason | undefined {
  return kind && { code: "disc", message: `${WHAT[kind]}; copy the film into one file first, such as with MakeMKV` };
}

/** A disc is never probed. */
export const discMedia = (size: number): MediaInfo => ({
  container: "other",
  size,
  start: 0,
  chapters: 0,
  streams: [],
});
