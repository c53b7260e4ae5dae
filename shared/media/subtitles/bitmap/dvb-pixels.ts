import type { Depth } from "./dvb-colours.ts";

export type Canvas = { width: number; height: number; depth: Depth; pixels: Uint8Array };

type Take = (bits: number) => number;
/** A length and a colour, or nothing at the end of the string. */
type Run = [length: number, colour: number] | undefined;

const STRING_DEPTHS: Record<number, Depth | undefined> = { 16: 2, 17: 4, 18: 8 };
const CODE = { map2To4: 0x20, map2To8: 0x21, map4To8: 0x22, endOfLine: 0xf0 } as const;

const RUN_READERS: Record<Depth, (take: Take) => Run> = {
  2(take) {
    const colour = take(2);
    if (colour) return [1, colour];
    if (take(1)) return [3 + take(3), take(2)];
    if (take(1)) return [1, 0];
    const kind = take(2);
    if (kind < 2) return kind === 0 ? undefined : [2, 0];
    return [kind === 2 ? 12 + take(4) : 29 + take(8), take(2)];
  },
  4(take) {
    const colour = take(4);
    if (colour) return [1, colour];
    if (!take(1)) {
      const length = take(3);
      return length ? [length + 2, 0] : undefined;
    }
    if (!take(1)) return [4 + take(2), take(4)];
    const kind = take(2);
    if (kind < 2) return [kind + 1, 0];
    return [kind === 2 ? 9 + take(4) : 25 + take(8), take(4)];
  },
  8(take) {
    const colour = take(8);
    if (colour) return [1, colour];
    if (take(1)) return [take(7), take(8)];
    const length = take(7);
    return length ? [length, 0] : undefined;
  },
};

/** Draws one field of an object on every other line from `top`. With `keepsOne`, colour 1 leaves what is there. */
export function drawField(canvas: Canvas, data: Uint8Array, left: number, top: number, keepsOne: boolean): void {
  let bit = 0;
  const take: Take = (bits) => {
    const pair = ((data[bit >> 3] ?? 0) << 8) | (data[(bit >> 3) + 1] ?? 0);
    const value = (pair >> (16 - (bit & 7) - bits)) & ((1 << bits) - 1);
    bit += bits;
    return value;
  };
  const table = (length: number, bits: number): number[] => Array.from({ length }, () => take(bits));
  // Strings of a lesser depth than the region's go through a table.
  const maps: Record<string, number[] | undefined> = {
    "2>4": [0, 7, 8, 15],
    "2>8": [0, 0x77, 0x88, 0xff],
    "4>8": Array.from({ length: 16 }, (_, colour) => colour * 17),
  };
  const { width, height, pixels } = canvas;
  let x = left;
  let y = top;
  while (bit < data.length * 8 && y < height) {
    const code = take(8);
    const depth = STRING_DEPTHS[code];
    if (code === CODE.endOfLine) [x, y] = [left, y + 2];
    else if (code === CODE.map2To4) maps["2>4"] = table(4, 4);
    else if (code === CODE.map2To8) maps["2>8"] = table(4, 8);
    else if (code === CODE.map4To8) maps["4>8"] = table(16, 8);
    if (!depth) continue;

    const map = maps[`${depth}>${canvas.depth}`];
    for (;;) {
      // ffmpeg ends an 8-bit string with one zero byte instead of two.
      // https://github.com/FFmpeg/FFmpeg/blob/n5.1.4/libavcodec/dvbsubenc.c#L261
      if (depth === 8 && x >= width && data[bit >> 3] === 0 && data[(bit >> 3) + 1] === CODE.endOfLine) break;
      const run = RUN_READERS[depth](take);
      if (!run) break;
      const [length, colour] = run;
      const shown = map?.[colour] ?? colour;
      if (!(keepsOne && shown === 1)) pixels.fill(shown, y * width + x, y * width + Math.min(x + length, width));
      x += length;
    }
    bit = (bit + 7) & ~7;
  }
}
