import { vintValue, vintWidth } from "./ebml.ts";

export const LACING = 0x06;
export const XIPH_LACING = 0x02;
const FIXED_LACING = 0x04;

/** The frames in what follows a block's flags, or nothing if their sizes do not fit it. */
export function framesIn(data: Uint8Array, flags: number): Uint8Array[] | undefined {
  const lacing = flags & LACING;
  if (lacing === 0) return [data];
  const count = (data[0] ?? 0) + 1;
  const sizes: number[] = [];
  let at = 1;
  while (sizes.length < count - 1) {
    if (lacing === FIXED_LACING) sizes.push((data.length - 1) / count);
    else if (lacing === XIPH_LACING) {
      const start = at;
      while (data[at] === 255) at++;
      sizes.push((at - start) * 255 + (data[at++] ?? 0));
    } else {
      const width = vintWidth(data[at] ?? 0);
      const before = sizes.at(-1);
      // Each size but the first is a signed difference.
      sizes.push(vintValue(data, at, width) + (before === undefined ? 0 : before - (2 ** (7 * width - 1) - 1)));
      at += width;
    }
  }
  const frames: Uint8Array[] = [];
  for (const size of sizes) {
    if (!Number.isInteger(size) || size < 0) return undefined;
    frames.push(data.subarray(at, at + size));
    at += size;
  }
  return at <= data.length ? [...frames, data.subarray(at)] : undefined;
}
