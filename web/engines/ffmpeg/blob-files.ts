import { joinBytes } from "../../../shared/base/bytes/build.ts";
import type { ByteSink } from "../../../shared/base/bytes/byte-sink.ts";
import type { ByteSource, Patch } from "../../../shared/base/bytes/byte-source.ts";
import type { FileAccess } from "../../../shared/convert/pipeline/task.ts";
import { blobSource } from "../bytes/blob-source.ts";
import { inMemory, type OpenFile, type Store } from "../storage/store.ts";

/**
 * The files of one conversion. A large one is written once, into the store. A blob is joined and cut without copying,
 * so a patch or a copy only refers to that file, and takes no room.
 */
export class BlobFiles implements FileAccess {
  readonly blobs = new Map<string, Blob>();
  /** For each path whose blob refers to a file of the store, that file's name. */
  private readonly stored = new Map<string, string>();
  private opened = 0;

  constructor(private readonly store: Store = inMemory) {}

  get(path: string): Blob {
    const blob = this.blobs.get(path);
    if (blob) return blob;
    throw new Error(`there is no work file ${path}`);
  }

  async read<Result>(path: string, use: (source: ByteSource) => Promise<Result>): Promise<Result> {
    return use(blobSource(this.get(path)));
  }

  async write(path: string, bytes: Uint8Array): Promise<void> {
    this.blobs.set(path, new Blob([bytes.slice()]));
  }

  /** Starts a file afresh. It is there once it is closed. */
  async open(path: string): Promise<OpenFile> {
    await this.remove(path);
    const name = `work-${++this.opened}`;
    const file = await this.store.open(name);
    this.stored.set(path, name);
    return {
      write: file.write,
      close: async () => {
        this.blobs.set(path, await file.close());
        return this.get(path);
      },
      // It follows a failure, which is the one to tell of.
      abort: () => file.abort().catch(() => {}),
    };
  }

  async create<Result>(path: string, use: (sink: ByteSink) => Promise<Result>): Promise<Result> {
    const file = await this.open(path);
    try {
      const result = await use({ write: (offset, parts) => file.write(offset, joinBytes(parts)) });
      await file.close();
      return result;
    } catch (error) {
      await file.abort();
      throw error;
    }
  }

  async patch(path: string, patches: readonly Patch[]): Promise<void> {
    for (const { offset, bytes } of patches.toSorted((a, b) => a.offset - b.offset)) {
      const old = this.get(path);
      this.blobs.set(path, new Blob([old.slice(0, offset), bytes.slice(), old.slice(offset + bytes.length)]));
    }
  }

  async copy(from: string, to: string): Promise<void> {
    await this.remove(to);
    this.blobs.set(to, this.get(from));
    const name = this.stored.get(from);
    if (name) this.stored.set(to, name);
  }

  async remove(path: string): Promise<void> {
    const name = this.stored.get(path);
    this.blobs.delete(path);
    this.stored.delete(path);
    if (name && ![...this.stored.values()].includes(name)) await this.store.remove(name);
  }

  async keepOnly(paths: readonly string[]): Promise<void> {
    for (const path of [...this.stored.keys()]) if (!paths.includes(path)) await this.remove(path);
  }
}
