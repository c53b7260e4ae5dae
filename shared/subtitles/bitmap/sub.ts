import { type ByteSource, bigEndian } from "../../bytes/byte-source.ts";
import { buffered, findNext } from "../../containers/buffered-source.ts";
import { CUT_SHORT, joined, PART_MISSING, type Packets } from "../../containers/packet.ts";
import { hasStartCode, pesHeader } from "../../containers/pes.ts";
import type { IdxTrack } from "./idx.ts";

const PACK = 0xba;
const PRIVATE_STREAM = 0xbd;
/** A cue takes at most 64 kB, but packets of other languages may lie between its parts. */
const WIDEST_SPREAD = 1024 * 1024;

export const isProgramStream = (head: Uint8Array): boolean => hasStartCode(head, 0) && head[3] === PACK;

const isPacketStart = (bytes: Uint8Array, at: number): boolean =>
  hasStartCode(bytes, at) && (bytes[at + 3] ?? 0) >= PACK;

/** The subpicture units that a .idx lists for one language, joined from the program stream in its .sub. */
export async function* subPackets(file: ByteSource, { entries }: IdxTrack): Packets {
  const source = buffered(file, 256 * 1024);
  const listed = entries.filter((entry) => entry !== undefined).sort((a, b) => a.time - b.time);
  const offsets = [...new Set(listed.map(({ offset }) => offset))].sort((a, b) => a - b);
  const following = new Map(offsets.map((offset, index) => [offset, offsets[index + 1] ?? source.size]));
  for (const { time, offset } of listed) {
    const limit = Math.min(following.get(offset) ?? Infinity, offset + WIDEST_SPREAD, source.size);
    const data = await unitAt(source, offset, limit);
    if (data) yield { time, data };
    else yield { damaged: limit === source.size ? CUT_SHORT : PART_MISSING, start: time };
  }
  for (let lost = listed.length; lost < entries.length; lost++) yield { damaged: "a line of the .idx cannot be read" };
}

async function unitAt(source: ByteSource, offset: number, limit: number): Promise<Uint8Array | undefined> {
  const parts: Uint8Array[] = [];
  let stream: number | undefined;
  let missing = 0;
  for (let at: number | undefined = offset; at !== undefined && at < limit; ) {
    const head = await source.read(at, 6);
    if (!isPacketStart(head, 0) || head[3] === PACK) {
      // Searching passes over a pack header of either MPEG version, and over stuffing.
      at = await findNext(source, at + 1, 4, isPacketStart, limit);
      continue;
    }
    const packet = await source.read(at, 6 + bigEndian(head, 4, 2));
    at += packet.length;
    const start = head[3] === PRIVATE_STREAM ? pesHeader(packet)?.payloadStart : undefined;
    if (start === undefined || start >= packet.length) continue;
    if (stream === undefined) {
      stream = packet[start];
      missing = bigEndian(packet, start + 1, 2);
    }
    if (packet[start] !== stream) continue;
    parts.push(packet.subarray(start + 1));
    missing -= packet.length - start - 1;
    if (missing <= 0) return joined(parts);
  }
  return undefined;
}
