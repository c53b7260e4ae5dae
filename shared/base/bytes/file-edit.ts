import type { ByteSource, Patch } from "./byte-source.ts";

/** A change to a few of a file's bytes. The patches do not overlap, and cover all that lies past the old end. */
export type FileEdit = { patches: Patch[]; size: number };

/** The file as it will be after the edit, with nothing written. */
export function withEdit(source: ByteSource, { patches, size }: FileEdit): ByteSource {
  return {
    size,
    async read(offset, length) {
      const edited = new Uint8Array(Math.max(Math.min(length, size - offset), 0));
      edited.set(await source.read(offset, edited.length));
      for (const patch of patches) {
        const from = Math.max(patch.offset, offset);
        const to = Math.min(patch.offset + patch.bytes.length, offset + edited.length);
        if (from < to) edited.set(patch.bytes.subarray(from - patch.offset, to - patch.offset), from - offset);
      }
      return edited;
    },
  };
}
