import type { ByteSource, Patch } from "./byte-source.ts";

/** A change to a few of a file's bytes. The patches do not overlap, and cover all that lies past the old end. */
export type FileEdit = { patches: Patch[]; size: number };

/** Lays the patches over `bytes`, which were read from the file at `offset`. */
export function overlay(bytes: Uint8Array, offset: number, { patches }: FileEdit): Uint8Array {
  for (const patch of patches) {
    const from = Math.max(patch.offset, offset);
    const to = Math.min(patch.offset + patch.bytes.length, offset + bytes.length);
    if (from < to) bytes.set(patch.bytes.subarray(from - patch.offset, to - patch.offset), from - offset);
  }
  return bytes;
}

/** The file as it will be after the edit, with nothing written. */
export function withEdit(source: ByteSource, edit: FileEdit): ByteSource {
  return {
    size: edit.size,
    async read(offset, length) {
      const edited = new Uint8Array(Math.max(Math.min(length, edit.size - offset), 0));
      edited.set(await source.read(offset, edited.length));
      return overlay(edited, offset, edit);
    },
  };
}
