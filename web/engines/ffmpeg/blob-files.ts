import { joinBytes } from "../../../shared/base/bytes/build.ts";
import type { ByteSink } from "../../../shared/base/bytes/byte-sink.ts";
import type { ByteSource, Patch } from "../../../shared/base/bytes/byte-source.ts";
import type { FileAccess } from "../../../shared/convert/pipeline/task.ts";
import type { Container } from "../../../shared/media/containers/containers.ts";
import type { SavableFile } from "../../base/object-url.ts";
import { blobSource } from "../bytes/blob-source.ts";

/** The files of one conversion. A blob is joined and cut without copying, and the browser may keep it on disk. */
export class BlobFiles implements FileAccess {
  readonly blobs = new Map<string, Blob>();

  get(path: string): Blob {
    const blob = this.blobs.get(path);
    if (blob) return blob;
    throw new Error(`there is no work file ${path}`);
  }

  /** Gives it an address, to be played from and saved under `name`. */
  offer(path: string, name: string, container?: Container): SavableFile {
    const blob = new Blob([this.get(path)], { type: container === "mp4" ? "video/mp4" : "application/octet-stream" });
    return { name, size: blob.size, url: URL.createObjectURL(blob) };
  }

  async read<Result>(path: string, use: (source: ByteSource) => Promise<Result>): Promise<Result> {
    return use(blobSource(this.get(path)));
  }

  async write(path: string, bytes: Uint8Array): Promise<void> {
    this.blobs.set(path, new Blob([bytes.slice()]));
  }

  create<Result>(path: string, use: (sink: ByteSink) => Promise<Result>): Promise<Result> {
    this.blobs.set(path, new Blob());
    return use({ write: (offset, parts) => this.patch(path, [{ offset, bytes: joinBytes(parts) }]) });
  }

  async patch(path: string, patches: readonly Patch[]): Promise<void> {
    for (const { offset, bytes } of patches) {
      const old = this.get(path);
      this.blobs.set(path, new Blob([old.slice(0, offset), bytes.slice(), old.slice(offset + bytes.length)]));
    }
  }

  async copy(from: string, to: string): Promise<void> {
    this.blobs.set(to, this.get(from));
  }

  async remove(path: string): Promise<void> {
    this.blobs.delete(path);
  }
}
