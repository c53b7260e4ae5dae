import type { Layout, Written } from "../../plan/planner/plan.ts";
import { roomForTies } from "../ffmpeg/additions.ts";
import { muxerArgs, newTracksArgs } from "../ffmpeg/convert-args.ts";
import { forStream } from "../ffmpeg/encoder-args.ts";
import { carriedArgs, streamMetadataArgs, tagArgs } from "../ffmpeg/metadata-args.ts";
import { fileUrl, inputArgs } from "../ffmpeg/runner.ts";
import { sourceArgs } from "../ffmpeg/source-args.ts";
import { streamsOf } from "./attachments.ts";
import { chaptersText } from "./chapters.ts";
import type { MuxExtras } from "./extras.ts";
import { type MuxPlan, planOfInput } from "./plan.ts";
import type { Chapter } from "./settings.ts";
import type { MuxTask } from "./task.ts";

/** The inputs of one ffmpeg command. Opening a file in the same way for the same purpose gives the same number. */
export type Readers = { open(args: string[], purpose?: string): number; args(): string[] };

export function createReaders(): Readers {
  const opened = new Map<string, string[]>();
  return {
    open(args, purpose = "") {
      const key = JSON.stringify([purpose, args]);
      return [...opened.set(key, args).keys()].indexOf(key);
    },
    args: () => [...opened.values()].flat(),
  };
}

export function openInput(readers: Readers, plan: MuxPlan, input: number, delay = 0, purpose = ""): number {
  return readers.open(sourceArgs(planOfInput(plan, input).source, plan.settings.inputs[input] ?? "", delay), purpose);
}

/** A file that a mux writes: the result, or one of its parts. */
export type MuxFile = {
  path: string;
  tracks: Written[];
  attachments: MuxExtras["attachments"];
  chapters: Chapter[];
  /** The time at which it ends, by its own clock. */
  end: number;
  /** The bytes that its links will take. Their values may be known only once its neighbours are written. */
  tieRoom: number;
};

export function layoutOf({ result }: MuxPlan, { tracks, attachments, chapters }: MuxFile): Layout {
  const streams = streamsOf(tracks, attachments);
  return { streams: tracks, result: { ...result, streams, chapters: chapters.length } };
}

/** Where a track is read. `keepsTags` is for one that comes whole from Matroska. */
export type Feed = { reader: number; index: number; options: string[]; keepsTags?: boolean };

function trackArgs({ result: { container } }: MuxPlan, file: MuxFile, feeds: Feed[]): string[] {
  return feeds.flatMap(({ reader, index, options, keepsTags }, at) => {
    const track = file.tracks[at];
    if (!track) return [];
    const tag = track.output.type === "video" && track.output.tag ? ["-tag", track.output.tag] : [];
    return [
      ["-map", `${reader}:${index}`, ...forStream(at, [...options, ...tag])],
      // Otherwise a name or a language that the user cleared would come back with the tags.
      ...tagArgs(at, { title: "", language: "" }),
      ...streamMetadataArgs(track, at, keepsTags ? "mkv" : "other", container, reader),
    ].flat();
  });
}

/** The tracks that playfit's own writer cannot take from the main input. */
export function newTracksOutput(plan: MuxPlan, file: MuxFile, feeds: Feed[]): string[] {
  return [...trackArgs(plan, file, feeds), ...newTracksArgs(plan.result), fileUrl(file.path)];
}

export async function outputArgs(
  { plan, files }: MuxTask,
  readers: Readers,
  file: MuxFile,
  { feeds, tagsFrom, indexRoom }: { feeds: Feed[]; tagsFrom: number; indexRoom?: number },
): Promise<string[]> {
  const { title = "" } = plan.result;
  const chapters = `${file.path}.chapters`;
  if (file.chapters.length > 0)
    await files.write(chapters, new TextEncoder().encode(chaptersText(file.chapters, file.end)));
  const chaptersFrom =
    file.chapters.length > 0 ? readers.open(["-f", "ffmetadata", ...inputArgs(chapters, "ffmetadata")]) : -1;
  return [
    ...trackArgs(plan, file, feeds),
    ...attachmentArgs(plan, readers, file),
    ["-map_metadata", `${tagsFrom}`, "-map_metadata:s", "-1", "-map_chapters", `${chaptersFrom}`],
    ["-metadata", `title=${title}`, ...roomForTies(file.tieRoom)],
    ...carriedArgs(layoutOf(plan, file)),
    ...muxerArgs(plan.result, indexRoom),
    fileUrl(file.path),
  ].flat();
}

function attachmentArgs(plan: MuxPlan, readers: Readers, { tracks, attachments }: MuxFile): string[] {
  // ffmpeg numbers the streams that it maps before the files that it attaches.
  const ordered = attachments.toSorted(
    (a, b) => Number(typeof a.from === "string") - Number(typeof b.from === "string"),
  );
  return ordered.flatMap(({ from, name, mimeType, description = "" }, at) => {
    const index = tracks.length + at;
    const tags = tagArgs(index, { filename: name, mimetype: mimeType, title: description });
    const copied = (reader: number, stream: number): string[] => ["-map", `${reader}:${stream}`, `-c:${index}`, "copy"];
    if (typeof from !== "string") return [...copied(openInput(readers, plan, from.input), from.stream.index), ...tags];
    if (plan.result.container === "mkv") return ["-attach", fileUrl(from), ...tags];
    const demuxer = /png/i.test(mimeType) ? "png_pipe" : "jpeg_pipe";
    const cover = readers.open(["-f", demuxer, ...inputArgs(from, demuxer)]);
    return [...copied(cover, 0), `-disposition:${index}`, "attached_pic"];
  });
}
