import type { ByteSource } from "../../../base/bytes/byte-source.ts";
import type { Crc32 } from "../../../base/bytes/crc32.ts";
import type { HeaderChanges, TrackChanges } from "../header-changes.ts";

/** Another Matroska file that gives tracks. `delay` is the seconds that put its times on the main file's clock. */
export type AddedMatroska = { content: ByteSource; delay?: number };

export type RemuxTrack = {
  /** The main file if absent. Tracks that share the object are read in one pass. */
  file?: AddedMatroska;
  /** The stream index in that file. */
  index: number;
  /** In place of those that the job has for a track of the main file. */
  changes?: TrackChanges;
};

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
  /** For a result that stands beside its source, and must not be taken for it. */
  segmentUid?: Uint8Array;
  /** A faster one than the core's own. */
  crc32?: Crc32;
  /** The writer waits for it, so it can hold the writer back. */
  onProgress?(progress: RemuxProgress): void | Promise<void>;
  signal?: AbortSignal;
};
