import { joinBytes } from "../../base/bytes/build.ts";
import { type ByteSource, littleEndian } from "../../base/bytes/byte-source.ts";
import { toHex } from "../../base/bytes/hex.ts";

// Windows Media Center's recordings are a small file system, whose file "timeline" holds the streams.
// https://github.com/FFmpeg/FFmpeg/blob/n5.1.4/libavformat/wtvdec.c

const SIGNATURE = "b7d800203749da11a64e0007e95ead8d";
const DIRECTORY_ENTRY = "92b774915970704488df063b82cc213d";
const [SECTOR, LARGE_SECTOR] = [0x1000, 0x40000];
const DEEPEST_TABLE = 2;

/** In the order of its bytes in the file. */
export const guidAt = (bytes: Uint8Array, at: number): string => toHex(bytes.subarray(at, at + 16));

export const looksLikeWtv = (head: Uint8Array): boolean => guidAt(head, 0) === SIGNATURE;

export async function wtvTimeline(source: ByteSource): Promise<ByteSource | undefined> {
  const header = await source.read(0, 0x3c);
  const root = await source.read(
    littleEndian(header, 0x38, 4) * SECTOR,
    Math.min(littleEndian(header, 0x30, 4), SECTOR),
  );
  for (let at = 0; guidAt(root, at) === DIRECTORY_ENTRY; at += Math.max(littleEndian(root, at + 16, 2), 48)) {
    const nameEnd = at + 40 + 2 * littleEndian(root, at + 32, 4);
    if (new TextDecoder("utf-16le").decode(root.subarray(at + 40, nameEnd)).split("\0")[0] !== "timeline") continue;
    const depth = littleEndian(root, nameEnd + 4, 4);
    if (depth > DEEPEST_TABLE) return undefined;
    const unit = (root[at + 31] ?? 0) & 0x80 ? SECTOR : LARGE_SECTOR;
    const sectors = await sectorsUnder(source, littleEndian(root, nameEnd, 4), depth);
    return fileOf(source, sectors, unit, littleEndian(root, at + 24, 6));
  }
  return undefined;
}

async function sectorsUnder(source: ByteSource, first: number, depth: number): Promise<number[]> {
  let sectors = [first];
  for (let level = 0; level < depth; level++) {
    const listed = new Set<number>();
    for (const sector of sectors) {
      const table = await source.read(sector * SECTOR, SECTOR);
      for (let at = 0; at + 4 <= table.length; at += 4) listed.add(littleEndian(table, at, 4));
    }
    sectors = [...listed].filter((sector) => sector !== 0);
  }
  return sectors;
}

/** It ends early where the recording is cut short. */
function fileOf(source: ByteSource, sectors: readonly number[], unit: number, stated: number): ByteSource {
  const size = Math.min(stated, sectors.length * unit, source.size);
  return {
    size,
    async read(offset, length) {
      const parts: Uint8Array[] = [];
      for (let at = offset, end = Math.min(offset + length, size); at < end; ) {
        const wanted = Math.min(unit - (at % unit), end - at);
        const part = await source.read((sectors[Math.floor(at / unit)] ?? 0) * SECTOR + (at % unit), wanted);
        parts.push(part);
        if (part.length < wanted) break;
        at += wanted;
      }
      return joinBytes(parts);
    },
  };
}
