import type { ByteSource } from "../../../shared/base/bytes/byte-source.ts";
import { rehoused } from "./free.ts";

export const blobSource = (blob: Blob): ByteSource => ({
  size: blob.size,
  async read(offset, length, room) {
    const bytes = new Uint8Array(await blob.slice(offset, offset + length).arrayBuffer());
    return room ? rehoused(bytes, room) : bytes;
  },
});
