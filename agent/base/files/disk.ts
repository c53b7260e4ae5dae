import { constants } from "node:fs";
import { copyFile, type FileHandle, open, rm, writeFile } from "node:fs/promises";
import { crc32 } from "node:zlib";
import type { ByteSource, Patch } from "../../../shared/base/bytes/byte-source.ts";
import type { FileEdit } from "../../../shared/base/bytes/file-edit.ts";
import type { FileAccess } from "../../../shared/convert/pipeline/task.ts";
import { withSink, writeAll } from "./file-sink.ts";
import { nativeZlib } from "./zlib.ts";

export async function withHandle<Result>(
  path: string,
  mode: string,
  use: (file: FileHandle) => Promise<Result>,
): Promise<Result> {
  const file = await open(path, mode);
  try {
    return await use(file);
  } finally {
    await file.close();
  }
}

export function fileSource(file: FileHandle, size: number): ByteSource {
  return {
    size,
    async read(offset, length, room) {
      const wanted = Math.max(Math.min(length, size - offset), 0);
      const bytes = room?.subarray(0, wanted) ?? new Uint8Array(wanted);
      let filled = 0;
      while (filled < bytes.length) {
        const { bytesRead } = await file.read(bytes, filled, bytes.length - filled, offset + filled);
        if (bytesRead === 0) break;
        filled += bytesRead;
      }
      return bytes.subarray(0, filled);
    },
  };
}

async function writePatches(file: FileHandle, patches: readonly Patch[]): Promise<void> {
  for (const { offset, bytes } of patches) await writeAll(file, offset, bytes);
}

/** It goes from the end, so that a disk with no room for a longer file fails before any old byte has changed. */
export async function writeEdit(file: FileHandle, { patches, size }: FileEdit): Promise<void> {
  await writePatches(
    file,
    patches.toSorted((a, b) => b.offset - a.offset),
  );
  if ((await file.stat()).size !== size) await file.truncate(size);
}

export const disk: FileAccess = {
  read: (path, use) => withHandle(path, "r", async (file) => use(fileSource(file, (await file.stat()).size))),
  write: (path, bytes) => writeFile(path, bytes),
  create: (path, use) => withHandle(path, "w", (file) => withSink(file, use)),
  patch: (path, patches) => withHandle(path, "r+", (file) => writePatches(file, patches)),
  copy: (from, to) => copyFile(from, to, constants.COPYFILE_FICLONE),
  remove: (path) => rm(path, { force: true }),
  crc32,
  nativeZlib,
};
