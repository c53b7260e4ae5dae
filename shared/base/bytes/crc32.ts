/** The checksum of zlib and Matroska, which goes on from that of the bytes before. Node's `zlib.crc32` is a faster one. */
export type Crc32 = (bytes: Uint8Array, before?: number) => number;

const TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let sum = byte;
  for (let bit = 0; bit < 8; bit++) sum = (sum >>> 1) ^ (sum & 1 ? 0xedb88320 : 0);
  return sum;
});

export const crc32: Crc32 = (bytes, before = 0) => {
  let sum = ~before;
  for (let at = 0; at < bytes.length; at++) sum = (sum >>> 8) ^ (TABLE[(sum ^ (bytes[at] as number)) & 0xff] as number);
  return ~sum >>> 0;
};
