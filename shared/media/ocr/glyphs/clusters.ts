import type { GlyphShape } from "./segment.ts";

/** A shape blurred and centred on its own weight, so that the same glyph looks alike on any fraction of a pixel. */
type Signature = { mass: number; centreY: number; reach: number; rows: number; values: Uint8Array };

/** The bar that makes an e of a c differs by well over this, and so does one pixel of height. */
const MOST_DIFFERENCE = 60;
const MOST_CANDIDATES = 60;

/** Gives each shape the number of its cluster: the shapes that are one glyph. */
export function clusterShapes(shapes: readonly GlyphShape[]): number[] {
  const byHeight = new Map<number, { id: number; parts: number; signature: Signature }[]>();
  let count = 0;
  return shapes.map((shape) => {
    const signature = signatureOf(shape);
    const near = [0, -1, 1]
      .flatMap((step) => byHeight.get(shape.height + step) ?? [])
      .filter((other) => other.parts === shape.parts && Math.abs(other.signature.reach - signature.reach) <= 2)
      .filter((other) => Math.abs(other.signature.mass / signature.mass - 1) < 0.12);
    const match = near.slice(0, MOST_CANDIDATES).find((other) => areAlike(signature, other.signature));
    if (match) return match.id;
    const peers = byHeight.get(shape.height) ?? [];
    byHeight.set(shape.height, peers);
    // In a noisy track nothing repeats, and an ever longer list would only slow every later look-up.
    if (peers.length < 500) peers.push({ id: count, parts: shape.parts, signature });
    return count++;
  });
}

function signatureOf({ width, height, data }: GlyphShape): Signature {
  let mass = 0;
  let sumX = 0;
  let sumY = 0;
  for (let at = 0; at < data.length; at++) {
    const level = data[at] ?? 0;
    mass += level;
    sumX += level * (at % width);
    sumY += level * Math.floor(at / width);
  }
  const centre = sumX / mass;
  const reach = Math.ceil(Math.max(centre, width - 1 - centre));
  const whole = Math.floor(centre);
  const part = centre % 1;
  // A blur of 1-2-1 and the shift by `part` in one kernel.
  const kernel = [(1 - part) / 4, (2 - part) / 4, (1 + part) / 4, part / 4];
  const span = 2 * reach + 1;
  const values = new Uint8Array(span * height);
  for (let y = 0; y < height; y++) {
    for (let column = 0; column < span; column++) {
      let sum = 0;
      for (let tap = 0; tap < 4; tap++) {
        const x = whole + column - reach + tap - 1;
        if (x >= 0 && x < width) sum += (kernel[tap] ?? 0) * (data[y * width + x] ?? 0);
      }
      values[y * span + column] = sum;
    }
  }
  return { mass, centreY: sumY / mass, reach, rows: height, values };
}

function areAlike(a: Signature, b: Signature): boolean {
  const shift = Math.round(b.centreY - a.centreY);
  const reach = Math.max(a.reach, b.reach);
  const at = ({ values, reach: own, rows }: Signature, x: number, y: number): number =>
    y < 0 || y >= rows || Math.abs(x) > own ? 0 : (values[y * (2 * own + 1) + x + own] ?? 0);
  for (let y = Math.min(0, -shift); y < Math.max(a.rows, b.rows - shift); y++) {
    for (let x = -reach; x <= reach; x++) {
      if (Math.abs(at(a, x, y) - at(b, x, y + shift)) > MOST_DIFFERENCE) return false;
    }
  }
  return true;
}
