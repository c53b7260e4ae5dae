import { boundsOf, heightOf, widthOf } from "./blobs.ts";
import type { Glyph } from "./glyph-set.ts";
import type { Ink } from "./ink.ts";

/** Draws glyphs again from their shapes, so that the pictures need not be kept. */
export function renderGlyphs(glyphs: readonly Pick<Glyph, "shape" | "x" | "y">[]): Ink {
  const bounds = boundsOf(
    glyphs.map(({ shape, x, y }) => ({ left: x, top: y, right: x + shape.width, bottom: y + shape.height })),
  );
  const width = widthOf(bounds);
  const height = heightOf(bounds);
  const data = new Uint8Array(width * height);
  for (const { shape, x, y } of glyphs) {
    for (let row = 0; row < shape.height; row++) {
      const start = (y - bounds.top + row) * width + x - bounds.left;
      for (let column = 0; column < shape.width; column++) {
        data[start + column] = Math.max(data[start + column] ?? 0, shape.data[row * shape.width + column] ?? 0);
      }
    }
  }
  return { width, height, data };
}

export function padded(ink: Ink, margin: number): Ink {
  const width = ink.width + 2 * margin;
  const height = ink.height + 2 * margin;
  const data = new Uint8Array(width * height);
  for (let y = 0; y < ink.height; y++) {
    data.set(ink.data.subarray(y * ink.width, (y + 1) * ink.width), (y + margin) * width + margin);
  }
  return { width, height, data };
}

/** Scales with a tent filter, which is bilinear when enlarging and averages when shrinking. */
export function resize(ink: Ink, width: number, height: number): Ink {
  return transposedTo(transposedTo(ink, width), height);
}

/** Scales the rows to `length`, and turns them into columns. */
function transposedTo({ width, height, data }: Ink, length: number): Ink {
  const step = width / length;
  const radius = Math.max(step, 1);
  const out = new Uint8Array(length * height);
  for (let at = 0; at < length; at++) {
    const centre = (at + 0.5) * step - 0.5;
    const first = Math.max(Math.ceil(centre - radius), 0);
    const weights = Array.from(
      { length: Math.min(Math.floor(centre + radius), width - 1) - first + 1 },
      (_, tap) => 1 - Math.abs(first + tap - centre) / radius,
    );
    const total = weights.reduce((sum, weight) => sum + weight, 0);
    for (let y = 0; y < height; y++) {
      let sum = 0;
      for (let tap = 0; tap < weights.length; tap++) sum += (weights[tap] ?? 0) * (data[y * width + first + tap] ?? 0);
      out[at * height + y] = Math.round(sum / total);
    }
  }
  return { width: height, height: length, data: out };
}

/** A greyscale PGM file with dark text on white, which is what OCR programs are made for. */
export function toPgm({ width, height, data }: Ink): Uint8Array {
  const header = new TextEncoder().encode(`P5\n${width} ${height}\n255\n`);
  const file = new Uint8Array(header.length + data.length);
  file.set(header);
  for (let at = 0; at < data.length; at++) file[header.length + at] = 255 - (data[at] ?? 0);
  return file;
}
