import { bigEndian } from "../../base/bytes/byte-source.ts";

export const MPEG_CLOCK = 90_000;

export const hasStartCode = (bytes: Uint8Array, at: number): boolean =>
  bytes[at] === 0 && bytes[at + 1] === 0 && bytes[at + 2] === 1;

/** `length` is that of the whole packet, if it states one. `pts` is in ticks of the MPEG clock. */
export type PesHeader = { length?: number; pts?: number; payloadStart: number };

/** Reads the header of an MPEG-2 packetised elementary stream packet. */
export function pesHeader(bytes: Uint8Array): PesHeader | undefined {
  if (bytes.length < 9 || !hasStartCode(bytes, 0) || bigEndian(bytes, 6, 1) >> 6 !== 2) return undefined;
  const stated = bigEndian(bytes, 4, 2);
  const header: PesHeader = { length: stated ? stated + 6 : undefined, payloadStart: 9 + bigEndian(bytes, 8, 1) };
  if (bigEndian(bytes, 7, 1) & 0x80 && bytes.length >= 14) {
    const high = (bigEndian(bytes, 9, 1) >> 1) & 7;
    header.pts = high * 2 ** 30 + (bigEndian(bytes, 10, 2) >> 1) * 2 ** 15 + (bigEndian(bytes, 12, 2) >> 1);
  }
  return header;
}
