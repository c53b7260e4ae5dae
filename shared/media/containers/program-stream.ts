import { joinBytes } from "../../base/bytes/build.ts";
import { type ByteSource, bigEndian } from "../../base/bytes/byte-source.ts";
import { buffered, findNext } from "./buffered-source.ts";
import { CUT_SHORT, PART_MISSING, type Packets, type PacketTrack } from "./packet.ts";
import { hasStartCode, MPEG_CLOCK, pesHeader } from "./pes.ts";

/** `stream` is the stream id, or for a DVD's private stream the id of the stream inside it. */
export type PsPacket = { stream: number; pts?: number; payload: Uint8Array };

const STREAM = { pack: 0xba, private: 0xbd, navigation: 0xbf, firstAudio: 0xc0, lastVideo: 0xef } as const;

export const isProgramStream = (head: Uint8Array): boolean => hasStartCode(head, 0) && head[3] === STREAM.pack;
export const isSubpicture = (stream: number): boolean => stream >= 0x20 && stream < 0x40;

const isPacketStart = (bytes: Uint8Array, at: number): boolean =>
  hasStartCode(bytes, at) && (bytes[at + 3] ?? 0) > STREAM.pack;

/** The packets that start before `limit`. Searching for each passes over pack headers, stuffing and garbage alike. */
export async function* psPackets(source: ByteSource, from: number, limit: number): AsyncGenerator<PsPacket> {
  for (let at = await findNext(source, from, 4, isPacketStart, limit); at !== undefined; ) {
    const packet = await source.read(at, 6 + bigEndian(await source.read(at + 4, 2), 0, 2));
    const id = bigEndian(packet, 3, 1);
    const { pts, payloadStart } = pesHeader(packet) ?? { payloadStart: packet.length };
    if (id === STREAM.private && payloadStart < packet.length) {
      yield { stream: bigEndian(packet, payloadStart, 1), pts, payload: packet.subarray(payloadStart + 1) };
    } else if (id >= STREAM.navigation && id <= STREAM.lastVideo) {
      yield { stream: id, pts: id >= STREAM.firstAudio ? pts : undefined, payload: packet.subarray(payloadStart) };
    }
    at = await findNext(source, at + packet.length, 4, isPacketStart, limit);
  }
}

/** The subtitle tracks of a .vob. Nothing lists them, so the whole file is read to find them. */
export async function psSubtitles(source: ByteSource): Promise<PacketTrack[]> {
  const firstPts = new Map<number, number | undefined>();
  for await (const { stream, pts } of psPackets(buffered(source), 0, source.size)) {
    firstPts.set(stream, firstPts.get(stream) ?? pts);
  }
  const starts = [...firstPts].flatMap(([stream, pts]) => (isSubpicture(stream) ? [] : (pts ?? [])));
  const origin = starts.length > 0 ? Math.min(...starts) : 0;
  return [...firstPts.keys()].flatMap((stream, index): PacketTrack[] => {
    const packets = (): Packets => unitsOf(buffered(source), stream, origin);
    return isSubpicture(stream) ? [{ index, codec: "dvd_subtitle", default: false, forced: false, packets }] : [];
  });
}

/** A unit starts with a time stamp and its own size, and may go on in further packets. */
async function* unitsOf(source: ByteSource, wanted: number, origin: number): Packets {
  let open: { time: number; missing: number; parts: Uint8Array[] } | undefined;
  for await (const { stream, pts, payload } of psPackets(source, 0, source.size)) {
    if (stream !== wanted || payload.length === 0) continue;
    const time = pts === undefined ? undefined : (pts - origin) / MPEG_CLOCK;
    if (time !== undefined && time !== open?.time) {
      if (open) yield { damaged: PART_MISSING, start: open.time };
      open = { time, missing: bigEndian(payload, 0, 2), parts: [] };
    }
    if (!open) continue;
    open.parts.push(new Uint8Array(payload));
    open.missing -= payload.length;
    if (open.missing > 0) continue;
    yield { time: open.time, data: joinBytes(open.parts) };
    open = undefined;
  }
  if (open) yield { damaged: CUT_SHORT, start: open.time };
}
