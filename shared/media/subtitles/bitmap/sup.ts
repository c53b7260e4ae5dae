import { type ByteSource, bigEndian } from "../../../base/bytes/byte-source.ts";
import { buffered, findNext } from "../../containers/buffered-source.ts";
import { CUT_SHORT, GARBAGE, PART_MISSING, type Packets } from "../../containers/packet.ts";
import { MPEG_CLOCK } from "../../containers/pes.ts";
import { isSegmentType } from "./pgs.ts";

/** "PG", two time stamps, and the segment's own type and length. */
const HEADER = 13;
const SEGMENT_START = 10;

function isHeader(bytes: Uint8Array, at: number): boolean {
  return bytes[at] === 0x50 && bytes[at + 1] === 0x47 && isSegmentType(bytes[at + SEGMENT_START] ?? 0);
}

/** Two segments in a row also identify a file whose start is damaged. */
export function looksLikeSup(head: Uint8Array): boolean {
  const isPair = (at: number): boolean =>
    isHeader(head, at) && isHeader(head, at + HEADER + bigEndian(head, at + 11, 2));
  return isHeader(head, 0) || head.some((_, at) => isPair(at));
}

/** The segments of a .sup file, one to a packet. */
export async function* supPackets(file: ByteSource): Packets {
  const source = buffered(file);
  for (let at = 0; at < source.size; ) {
    const header = await source.read(at, HEADER);
    if (header.length < HEADER || !isHeader(header, 0)) {
      yield { damaged: header.length < HEADER ? CUT_SHORT : GARBAGE };
      at = (await findNext(source, at + 1, HEADER, isHeader)) ?? source.size;
      continue;
    }
    const length = HEADER + bigEndian(header, 11, 2);
    const bytes = await source.read(at, length + HEADER);
    if (bytes.length !== length && !isHeader(bytes, length)) {
      // A header inside the segment shows that its length is wrong, or that a part of it is gone.
      const inside = await findNext(source, at + 1, HEADER, isHeader, Math.min(at + length, source.size));
      if (inside !== undefined || bytes.length < length) {
        yield { damaged: inside === undefined ? CUT_SHORT : PART_MISSING };
        at = inside ?? source.size;
        continue;
      }
    }
    yield { time: bigEndian(header, 2, 4) / MPEG_CLOCK, data: bytes.subarray(SEGMENT_START, length) };
    at += length;
  }
}
