import { ChunkedFile } from "../../../shared/base/bytes/chunked-file.ts";
import { free } from "../bytes/free.ts";

/** A file that is being written. It can be read only once it is closed. */
export type OpenFile = {
  /** Uses up the bytes, which must have a buffer to themselves. */
  write(offset: number, bytes: Uint8Array): Promise<void>;
  close(): Promise<Blob>;
  abort(): Promise<void>;
};

/** Where one job's large files are kept. */
export type Store = {
  open(name: string): Promise<OpenFile>;
  remove(name: string): Promise<void>;
};

export const inMemory: Store = {
  async open() {
    const file = new ChunkedFile();
    return {
      async write(offset, bytes) {
        file.write(bytes, offset);
        free(bytes);
      },
      close: async () => new Blob(file.chunks() as BlobPart[]),
      abort: async () => {},
    };
  },
  remove: async () => {},
};
