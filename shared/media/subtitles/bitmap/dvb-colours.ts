import { bigEndian } from "../../../base/bytes/byte-source.ts";
import { emptyPalette, type Rgb, rgbOf, setColour } from "./palette.ts";

export type Depth = 2 | 4 | 8;

/** A colour look-up table has a palette for regions of each depth. */
export type Clut = Record<Depth, Uint8Array>;

const DEPTH_FLAGS = [
  [2, 0x80],
  [4, 0x40],
  [8, 0x20],
] as const;

/** Red, green and blue from bits 0 to 2, which weigh `low`, and bits 4 to 6, which weigh `high`. */
function mixed(index: number, low: number, high: number, base = 0): Rgb {
  const level = (bit: number): number => base + ((index >> bit) & 1) * low + ((index >> (bit + 4)) & 1) * high;
  return [level(0), level(1), level(2)];
}

/** The colours that ETSI EN 300 743, section 10, gives to entries that a stream leaves undefined. */
function defaultClut(): Clut {
  const clut = { 2: emptyPalette(), 4: emptyPalette(), 8: emptyPalette() };
  for (const [index, grey] of [255, 0, 127].entries()) setColour(clut[2], index + 1, [grey, grey, grey], 255);
  for (let index = 1; index < 16; index++) setColour(clut[4], index, mixed(index, index < 8 ? 255 : 127, 0), 255);
  for (let index = 1; index < 256; index++) {
    if (index < 8) setColour(clut[8], index, mixed(index, 255, 0), 63);
    else if (index < 128) setColour(clut[8], index, mixed(index, 85, 170), index & 8 ? 127 : 255);
    else setColour(clut[8], index, mixed(index, 43, 85, index & 8 ? 0 : 127), 255);
  }
  return clut;
}

export const DEFAULT_CLUT: Clut = defaultClut();

/** A new table: `before` with the entries of a definition segment. */
export function updatedClut(before: Clut, body: Uint8Array): Clut {
  const clut = { 2: before[2].slice(), 4: before[4].slice(), 8: before[8].slice() };
  for (let at = 2; at + 4 <= body.length; ) {
    const [index = 0, flags = 0] = body.subarray(at, at + 2);
    const isFullRange = flags & 1;
    const packed = bigEndian(body, at + 2, 2);
    const [y = 0, cr = 0, cb = 0, transparency = 0] = isFullRange
      ? body.subarray(at + 2, at + 6)
      : [(packed >> 8) & 0xfc, (packed >> 2) & 0xf0, (packed << 2) & 0xf0, (packed & 3) * 85];
    for (const [depth, flag] of DEPTH_FLAGS) {
      // A luma of zero means fully transparent.
      if (flags & flag) setColour(clut[depth], index, rgbOf(y, cr, cb), y === 0 ? 0 : 255 - transparency);
    }
    at += isFullRange ? 6 : 4;
  }
  return clut;
}
