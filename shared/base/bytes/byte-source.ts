export interface ByteSource {
  readonly size: number;
  /** Gives fewer bytes than asked for only at the end of the file. It may put them in `room`, to spare memory. */
  read(offset: number, length: number, room?: Uint8Array): Promise<Uint8Array>;
}

/** Bytes to write over those at an offset. */
export type Patch = { offset: number; bytes: Uint8Array };

/** Reads a big-endian number of any width, exactly up to 2^53. */
export function bigEndian(bytes: Uint8Array, offset: number, width: number): number {
  let value = 0;
  for (let at = offset; at < offset + width; at++) value = value * 256 + (bytes[at] ?? 0);
  return value;
}

export function littleEndian(bytes: Uint8Array, offset: number, width: number): number {
  let value = 0;
  for (let at = offset + width - 1; at >= offset; at--) value = value * 256 + (bytes[at] ?? 0);
  return value;
}

export function ascii(bytes: Uint8Array, offset: number, length: number): string {
  return String.fromCharCode(...bytes.subarray(offset, offset + length));
}
