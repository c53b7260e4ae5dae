import { indexFirst } from "../../../shared/media/containers/mp4-index-first.ts";
import { blobSource } from "../bytes/blob-source.ts";
import type { OpenFile } from "../storage/store.ts";
import type { BlobFiles } from "./blob-files.ts";

/** The files that one command writes. Each call must have ended before the next. */
export type Outputs = {
  /** The command as ffmpeg gets it. */
  args: string[];
  write(path: string, position: number, bytes: Uint8Array): Promise<void>;
  close(): Promise<void>;
  /** Does nothing to files that are closed. */
  abort(): Promise<void>;
};

/**
 * ffmpeg moves an MP4's index to the front by reading the whole file back, which cannot be done while it is open. So
 * that is done here afterwards, by putting the blob's parts in another order.
 */
export function outputsOf(files: BlobFiles, wanted: readonly string[]): Outputs {
  const args = wanted.map((arg, at) =>
    wanted[at - 1] === "-movflags" ? arg.replace("+faststart", "-faststart") : arg,
  );
  const movesIndex = args.some((arg, at) => arg !== wanted[at]);
  const open = new Map<string, OpenFile>();
  return {
    args,
    async write(path, position, bytes) {
      const file = open.get(path) ?? (await files.open(path));
      open.set(path, file);
      if (bytes.length > 0) await file.write(position, bytes);
    },
    async close() {
      for (const [path, file] of open) {
        const blob = await file.close();
        open.delete(path);
        const moved = movesIndex && (await indexFirst(blobSource(blob)));
        if (!moved) continue;
        const { index, from, to } = moved;
        files.blobs.set(path, new Blob([blob.slice(0, to), index as BlobPart, blob.slice(to, from)]));
      }
    },
    async abort() {
      for (const file of open.values()) await file.abort();
    },
  };
}
