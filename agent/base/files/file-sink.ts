import type { FileHandle } from "node:fs/promises";
import type { ByteSink } from "../../../shared/base/bytes/byte-sink.ts";

const FLUSHED_EVERY = 128 * 1024 * 1024;

/** A flush holds one of Node's four threads for files, so several jobs at once must not each run one. */
let isAnyFlushing = false;

export async function writeAll(file: FileHandle, offset: number, bytes: Uint8Array): Promise<void> {
  // A disk that is filling takes part of a write without an error.
  for (let at = 0; at < bytes.length; )
    at += (await file.write(bytes, at, bytes.length - at, offset + at)).bytesWritten;
}

/** The system would let gigabytes gather before it writes any, so the disk is set to work while the file still grows. */
export async function withSink<Result>(file: FileHandle, use: (sink: ByteSink) => Promise<Result>): Promise<Result> {
  let unflushed = 0;
  let flushing: Promise<void> | undefined;
  // Linux reports a lost write only once, so the flush before the commit would not hear of it again.
  let failure: unknown;
  const flush = async (): Promise<void> => {
    unflushed = 0;
    isAnyFlushing = true;
    await file.datasync().catch((error: unknown) => {
      failure ??= error;
    });
    isAnyFlushing = false;
  };
  const result = await use({
    async write(offset, parts) {
      if (failure) throw failure;
      let at = offset;
      for (const bytes of parts) {
        await writeAll(file, at, bytes);
        at += bytes.length;
      }
      unflushed += at - offset;
      if (unflushed >= FLUSHED_EVERY && !isAnyFlushing) flushing = flush();
    },
  }).finally(() => flushing);
  if (failure) throw failure;
  return result;
}
