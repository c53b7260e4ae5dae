/** Text becomes UTF-8. */
export type Bytes = Uint8Array | readonly number[] | string;

export function joinBytes(parts: readonly Bytes[]): Uint8Array {
  const arrays = parts.map((part) => (typeof part === "string" ? new TextEncoder().encode(part) : part));
  const joined = new Uint8Array(arrays.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const array of arrays) {
    joined.set(array, at);
    at += array.length;
  }
  return joined;
}

/** A whole number in `width` bytes, the highest first. A negative one is in two's complement. */
export const bigEndianBytes = (value: number, width = 4): number[] =>
  Array.from({ length: width }, (_, at) => Math.floor(value / 256 ** (width - 1 - at)) & 0xff);

export function floatBytes(value: number, width: 4 | 8 = 4): Uint8Array {
  const view = new DataView(new ArrayBuffer(width));
  if (width === 8) view.setFloat64(0, value);
  else view.setFloat32(0, value);
  return new Uint8Array(view.buffer);
}
