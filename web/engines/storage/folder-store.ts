import { messageOf, PlayfitError } from "../../../shared/base/errors.ts";
import { stemOf } from "../../../shared/base/paths/names.ts";
import { diskFullError } from "../../../shared/convert/ffmpeg/failures.ts";
import { blobSource } from "../bytes/blob-source.ts";
import { free } from "../bytes/free.ts";
import type { Store } from "./store.ts";

// What only Chromium has, and the DOM's types leave out.
type Movable = FileSystemFileHandle & { move(folder: FileSystemDirectoryHandle, name: string): Promise<void> };

export type NamedBlob = { name: string; blob: Blob };

const COPIED_AT_ONCE = 4 * 1024 * 1024;

export const failureIn =
  (picked: FileSystemDirectoryHandle) =>
  (cause: unknown): never => {
    if (cause instanceof Error && cause.name === "QuotaExceededError") throw diskFullError(cause, picked.name);
    const what = `The folder "${picked.name}" cannot be written to (${messageOf(cause).replace(/\.$/, "")})`;
    throw new PlayfitError("read-only", `${what}; choose it again, or choose another.`, { cause });
  };

/** Keeps files in `work`, which is inside a folder that the user picked. */
export function folderStore(picked: FileSystemDirectoryHandle, work: FileSystemDirectoryHandle): Store {
  const fail = failureIn(picked);
  return {
    async open(name) {
      const file = await work.getFileHandle(name, { create: true }).catch(fail);
      const stream = await file.createWritable().catch(fail);
      return {
        async write(position, bytes) {
          await stream.write({ type: "write", position, data: bytes as BufferSource }).catch(fail);
          free(bytes);
        },
        async close() {
          await stream.close().catch(fail);
          return file.getFile();
        },
        abort: () => stream.abort(),
      };
    },
    remove: (name) => work.removeEntry(name),
  };
}

async function isTaken(folder: FileSystemDirectoryHandle, name: string): Promise<boolean> {
  return folder.getFileHandle(name).then(
    () => true,
    (error: Error) => error.name === "TypeMismatchError" || (error.name !== "NotFoundError" && Promise.reject(error)),
  );
}

/** On every system, Chromium refuses some characters, and the names of Windows' devices, as in "Con.Air.mp4". */
const allowedName = (name: string): string =>
  name
    .replace(/[<>:"/\\|?*\p{Cc}\p{Cf}]|^[\s.~]/gu, "_")
    .replace(/^(con|prn|aux|nul|com[1-9]|lpt[1-9]|clock\$)\./i, "_$&");

/** The names, with one number in all of them if any is taken, so that subtitles still go by their film's name. */
async function freeNames(folder: FileSystemDirectoryHandle, wanted: readonly string[]): Promise<string[]> {
  const names = wanted.map(allowedName);
  const film = stemOf(names[0] ?? "");
  for (let number = 1; ; number++) {
    const numbered = names.map((name) => {
      const stem = name.startsWith(`${film}.`) ? film : stemOf(name);
      return number === 1 ? name : `${stem} (${number})${name.slice(stem.length)}`;
    });
    if (!(await Promise.all(numbered.map((name) => isTaken(folder, name)))).includes(true)) return numbered;
  }
}

/**
 * Puts verified files into the picked folder, and gives them as they are there. Each is whole before it gets its name,
 * and none replaces a file. They are copied, since the browser cannot write a header's patches into a closed file.
 */
export async function placeInFolder(
  { picked, work }: Record<"picked" | "work", FileSystemDirectoryHandle>,
  files: readonly NamedBlob[],
  onCopied: (bytes: number) => void,
): Promise<NamedBlob[]> {
  const fail = failureIn(picked);
  for (const [at, { blob }] of files.entries()) {
    const copy = await folderStore(picked, work).open(`result-${at}`);
    try {
      for (let offset = 0; offset < blob.size; offset += COPIED_AT_ONCE) {
        await copy.write(offset, await blobSource(blob).read(offset, COPIED_AT_ONCE));
        onCopied(Math.min(COPIED_AT_ONCE, blob.size - offset));
      }
      await copy.close();
    } catch (error) {
      await copy.abort().catch(() => {});
      throw error;
    }
  }
  // Closing a large file takes a while, in which the job may have been cancelled.
  onCopied(0);
  const wanted = files.map(({ name }) => name);
  const placed: NamedBlob[] = [];
  try {
    for (const [at, name] of (await freeNames(picked, wanted)).entries()) {
      const file = (await work.getFileHandle(`result-${at}`)) as Movable;
      await file.move(picked, name);
      placed.push({ name, blob: await file.getFile() });
    }
  } catch (error) {
    await Promise.allSettled(placed.map(({ name }) => picked.removeEntry(name)));
    fail(error);
  }
  return placed;
}
