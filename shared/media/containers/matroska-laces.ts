import { vintValue, vintWidth } from "./ebml.ts";

export const LACING = { mask: 0x06, xiph: 0x02, fixed: 0x04 };

/** Nothing if the frames do not fit the block. https://www.rfc-editor.org/rfc/rfc9559#name-block-lacing */
export function frameBounds(bytes: Uint8Array, start: number, end: number, lacing: number): number[] | undefined {
  if (!lacing) return start <= end ? [start, end] : undefined;
  const count = (bytes[start] ?? 0) + 1;
  let at = start + 1;
  let size = lacing === LACING.fixed ? (end - at) / count : 0;
  if (!Number.isInteger(size)) return undefined;
  const offsets = [0];
  for (let total = 0; offsets.length < count; offsets.push(total)) {
    if (lacing === LACING.xiph) {
      for (size = 0; at < end && bytes[at] === 255; at++) size += 255;
      size += bytes[at++] ?? 0;
    } else if (lacing !== LACING.fixed) {
      // After the first size, each is a signed difference from the one before.
      const width = vintWidth(bytes[at] ?? 0);
      size += vintValue(bytes, at, width) - (offsets.length === 1 ? 0 : 2 ** (7 * width - 1) - 1);
      if (width > 8 || size < 0) return undefined;
      at += width;
    }
    total += size;
  }
  const bounds = offsets.map((offset) => at + offset);
  if ((bounds.at(-1) as number) > end) return undefined;
  bounds.push(end);
  return bounds;
}

/** The frames in what follows a block's flags. */
export function framesIn(data: Uint8Array, lacing: number): Uint8Array[] | undefined {
  const bounds = frameBounds(data, 0, data.length, lacing);
  return bounds?.slice(1).map((end, at) => data.subarray(bounds[at], end));
}
