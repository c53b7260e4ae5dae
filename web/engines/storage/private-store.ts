import { transfer, wrap } from "comlink";
import type { Disk } from "./disk-thread.ts";
import DiskThread from "./disk-thread.ts?worker";
import type { Store } from "./store.ts";

export type PrivateStore = Store & { hasRoom(bytes: number): Promise<boolean>; stop(): void };

/** Keeps files in a folder at the top of the browser's private storage. Its worker runs until `stop`. */
export function privateStore(folder: FileSystemDirectoryHandle): PrivateStore {
  const thread = new DiskThread();
  const disk = wrap<Disk>(thread);
  // A worker that fails to start never answers.
  const failed = new Promise<never>((_, reject) => thread.addEventListener("error", reject));
  return {
    hasRoom: (bytes) => Promise.race([disk.hasRoom(folder.name, bytes), failed]),
    async open(name) {
      await disk.open(folder.name, name);
      return {
        write: (offset, bytes) => disk.write(name, offset, transfer(bytes, [bytes.buffer])),
        async close() {
          await disk.close(name);
          return (await folder.getFileHandle(name)).getFile();
        },
        abort: () => disk.close(name),
      };
    },
    remove: (name) => folder.removeEntry(name),
    stop: () => thread.terminate(),
  };
}
