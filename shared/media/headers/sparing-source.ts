import type { ByteSource } from "../../base/bytes/byte-source.ts";
import { sure } from "./unsure.ts";

/** A disk gives this much in far less time than it takes to seek. */
const LEAST_READ = 32 * 1024;

/** Beyond these, ffprobe would read the file as cheaply. They also bound the work that a damaged file can cause. */
const MOST = { bytes: 16 * 1024 * 1024, reads: 300, requests: 20_000 };

/** Serves many small requests from a few reads, all of which it keeps. */
export function sparingSource(file: ByteSource): ByteSource {
  const held: { start: number; bytes: Uint8Array }[] = [];
  let [bytesRead, requests] = [0, 0];
  return {
    size: file.size,
    async read(offset, length) {
      sure(++requests <= MOST.requests, "a header of very many parts");
      const end = Math.min(offset + length, file.size);
      if (!(end > offset)) return new Uint8Array(0);
      let piece = held.findLast(({ start, bytes }) => start <= offset && end <= start + bytes.length);
      if (!piece) {
        const wanted = Math.max(end - offset, LEAST_READ);
        bytesRead += wanted;
        sure(bytesRead <= MOST.bytes && held.length < MOST.reads, "a very large header");
        piece = { start: offset, bytes: await file.read(offset, wanted) };
        held.push(piece);
      }
      return piece.bytes.subarray(offset - piece.start, end - piece.start);
    },
  };
}
