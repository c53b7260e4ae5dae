import type { ByteSource } from "../../base/bytes/byte-source.ts";
import { STREAMING_CHUNK } from "./buffered-source.ts";

export type TsPacket = {
  pid: number;
  /** A PES packet or a table starts here. */
  starts: boolean;
  counter: number;
  /** The counter may jump here without anything being lost. */
  discontinuity: boolean;
  payload: Uint8Array;
};

const SYNC = 0x47;
const SIZE = 188;
/** Blu-ray puts four bytes before each packet, and some receivers keep 16 of error correction after it. */
const STRIDES = [188, 192, 204];
const SYNCS_TO_IDENTIFY = 5;

const inStep = (bytes: Uint8Array, at: number, stride: number, count: number): boolean => {
  for (let packet = 0; packet < count; packet++) if (bytes[at + packet * stride] !== SYNC) return false;
  return true;
};

/** The distance between packets, if these are the first bytes of a transport stream. */
export function tsStride(head: Uint8Array): number | undefined {
  for (let at = 0; at < Math.min(head.length, 8192); at++) {
    // A run of one byte value, as pictures have, is in step with anything.
    if (head[at] !== SYNC || (head[at + 2] === SYNC && head[at + 3] === SYNC)) continue;
    const stride = STRIDES.find((candidate) => inStep(head, at, candidate, SYNCS_TO_IDENTIFY));
    if (stride) return stride;
  }
  return undefined;
}

/** The wanted packets that have a payload, a chunk of the file at a time. It finds its step again after garbage. */
export async function* tsPackets(
  source: ByteSource,
  stride: number,
  wanted: (pid: number) => boolean,
  limit = source.size,
): AsyncGenerator<TsPacket[]> {
  let locked = false;
  for (let offset = 0; offset + SIZE <= Math.min(limit, source.size); ) {
    const bytes = await source.read(offset, Math.min(STREAMING_CHUNK + 3 * stride, source.size - offset));
    if (bytes.length < SIZE) return;
    const packets: TsPacket[] = [];
    let at = 0;
    while (at < STREAMING_CHUNK && at + SIZE <= bytes.length) {
      locked = inStep(bytes, at, stride, locked ? 1 : Math.min(3, Math.ceil((bytes.length - at) / stride)));
      if (!locked) {
        at++;
        continue;
      }
      const pid = (((bytes[at + 1] as number) & 0x1f) << 8) | (bytes[at + 2] as number);
      const packet = wanted(pid) && packetIn(bytes.subarray(at, at + SIZE), pid);
      if (packet) packets.push(packet);
      at += stride;
    }
    offset += at;
    yield packets;
  }
}

function packetIn(bytes: Uint8Array, pid: number): TsPacket | undefined {
  const [, marks = 0, , control = 0, adaptationLength = 0, adaptationFlags = 0] = bytes;
  const isBroken = marks & 0x80;
  if (isBroken || !(control & 0x10)) return undefined;
  const isAdapted = (control & 0x20) !== 0;
  return {
    pid,
    starts: (marks & 0x40) !== 0,
    counter: control & 15,
    discontinuity: isAdapted && adaptationLength > 0 && adaptationFlags >= 0x80,
    payload: bytes.subarray(isAdapted ? 5 + adaptationLength : 4),
  };
}
