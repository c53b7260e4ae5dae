import { joinBytes } from "../../../base/bytes/build.ts";
import { type ByteSource, bigEndian } from "../../../base/bytes/byte-source.ts";
import { buffered } from "../../containers/buffered-source.ts";
import { CUT_SHORT, PART_MISSING, type Packets } from "../../containers/packet.ts";
import { isSubpicture, type PsPacket, psPackets } from "../../containers/program-stream.ts";
import type { IdxTrack } from "./idx.ts";

/** A cue takes at most 64 kB, but packets of other languages may lie between its parts. */
const WIDEST_SPREAD = 1024 * 1024;

/** The subpicture units that a .idx lists for one language, joined from the program stream in its .sub. */
export async function* subPackets(file: ByteSource, entries: IdxTrack["entries"]): Packets {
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
  let first: PsPacket | undefined;
  let size = 0;
  for await (const packet of psPackets(source, offset, limit)) {
    if (isSubpicture(packet.stream)) first ??= packet;
    if (packet.stream !== first?.stream) continue;
    parts.push(packet.payload);
    size += packet.payload.length;
    if (size >= bigEndian(first.payload, 0, 2)) return joinBytes(parts);
  }
  return undefined;
}
