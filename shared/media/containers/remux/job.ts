import type { ByteSource } from "../../../base/bytes/byte-source.ts";
import type { Cue } from "../../subtitles/cue.ts";
import type { SubtitleFormat } from "../../subtitles/write.ts";
import type { HeaderChanges, TrackChanges } from "../header-changes.ts";

/**
 * Another Matroska file that gives tracks: on disk, or in chunks as ffmpeg pipes it, each of which is only read.
 * `delay` is the seconds to add to its times, to put them on the main file's clock.
 */
export type AddedMatroska = { content: ByteSource | AsyncIterable<Uint8Array>; delay?: number };

/** `index` is a stream index in the file that the track comes from. Tracks of one added file share one object. */
export type RemuxTrack =
  | { kind: "main"; index: number }
  | { kind: "added"; file: AddedMatroska; index: number; changes?: TrackChanges }
  | { kind: "text"; cues: readonly Cue[]; format: SubtitleFormat; changes?: TrackChanges };

/** `seconds` counts from the main file's first cluster. */
export type RemuxProgress = { fraction: number; seconds: number };

export type RemuxJob = {
  main: ByteSource;
  /** The result's tracks, in order. */
  tracks: readonly RemuxTrack[];
  /** The main file's attachments and covers to leave out, by stream index. */
  droppedAttachments?: ReadonlySet<number>;
  dropsChapters?: boolean;
  /** Of the main file and its tracks. */
  changes?: HeaderChanges;
  /** The writer waits for it, so it can hold the writer back. */
  onProgress?(progress: RemuxProgress): void | Promise<void>;
  signal?: AbortSignal;
};

/** The input is damaged, or of a kind that is left to ffmpeg. What was written so far is of no use. */
export class UnusualMatroska extends Error {
  override readonly name = "UnusualMatroska";
}
