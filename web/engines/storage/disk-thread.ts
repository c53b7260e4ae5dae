import { expose } from "comlink";
import { free } from "../bytes/free.ts";

// Only a worker may write straight into a file of the browser's private storage.

const open = new Map<string, FileSystemSyncAccessHandle>();

/** Safari cannot hand a folder to a worker, so it is found again by its name. */
async function access(folder: string, name: string): Promise<FileSystemSyncAccessHandle> {
  const parent = await (await navigator.storage.getDirectory()).getDirectoryHandle(folder);
  return (await parent.getFileHandle(name, { create: true })).createSyncAccessHandle();
}

const disk = {
  /** Makes an empty file that long for a moment, since Chromium's `estimate` gives 10 GiB whatever its quota is. */
  async hasRoom(folder: string, bytes: number): Promise<boolean> {
    const file = await access(folder, "room");
    try {
      file.truncate(bytes);
      // In a private window it fails without an error.
      return file.getSize() === bytes;
    } catch {
      return false;
    } finally {
      file.truncate(0);
      file.close();
    }
  },
  async open(folder: string, name: string): Promise<void> {
    open.set(name, await access(folder, name));
  },
  write(name: string, at: number, bytes: Uint8Array): void {
    // A full disk shows as a short count, and in a private window as one that makes no sense.
    if (open.get(name)?.write(bytes, { at }) !== bytes.length) throw new DOMException("No room", "QuotaExceededError");
    free(bytes);
  },
  close(name: string): void {
    open.get(name)?.close();
    open.delete(name);
  },
};

export type Disk = typeof disk;

expose(disk);
