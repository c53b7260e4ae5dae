import type { ByteSource } from "../../base/bytes/byte-source.ts";

export const STREAMING_CHUNK = 1024 * 1024;

/** Serves small reads from one larger one. What it gives are views, which stay valid after later reads. */
export function buffered(source: ByteSource, chunkSize = STREAMING_CHUNK): ByteSource {
  let held: { start: number; bytes: Uint8Array } = { start: 0, bytes: new Uint8Array(0) };
  return {
    size: source.size,
    async read(offset, length) {
      const end = Math.min(offset + length, source.size);
      if (end <= offset) return new Uint8Array(0);
      if (offset < held.start || end > held.start + held.bytes.length) {
        const wanted = Math.min(Math.max(length, chunkSize), source.size - offset);
        held = { start: offset, bytes: await source.read(offset, wanted) };
      }
      return held.bytes.subarray(offset - held.start, end - held.start);
    },
  };
}

/** The offset of the first place from `from` on that `matches`, which may look at `width` bytes. */
export async function findNext(
  source: ByteSource,
  from: number,
  width: number,
  matches: (bytes: Uint8Array, at: number) => boolean,
  limit = source.size,
): Promise<number | undefined> {
  const step = 4096;
  for (let offset = from; offset < limit; offset += step) {
    const bytes = await source.read(offset, step + width);
    const last = Math.min(step - 1, bytes.length - width, limit - offset - 1);
    for (let at = 0; at <= last; at++) if (matches(bytes, at)) return offset + at;
  }
  return undefined;
}
