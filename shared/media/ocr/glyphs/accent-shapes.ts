import { type Blob, boundsOf, findBlobs, heightOf, INK_FROM, widthOf } from "./blobs.ts";
import type { Ink } from "./ink.ts";
import { hasHole, ITALIC_SLANT } from "./measures.ts";

export const ACCENT = {
  grave: "\u0300",
  acute: "\u0301",
  circumflex: "\u0302",
  tilde: "\u0303",
  macron: "\u0304",
  breve: "\u0306",
  dot: "\u0307",
  diaeresis: "\u0308",
  ring: "\u030a",
  doubleAcute: "\u030b",
  caron: "\u030c",
  cedilla: "\u0327",
  ogonek: "\u0328",
} as const;

/** A combining character, and whether its shape leaves no doubt of it. */
export type Accent = { mark: string; clear: boolean };

const LEVELS = Uint8Array.from({ length: 256 }, (_, level) => level);

/** A glyph's main part, and the accent above it if there is one. `top` is the main part's first row in the glyph. */
export function takenApart(shape: Ink, slanted: boolean): { body: Ink; top: number; accent?: Accent } {
  const blobs = findBlobs({ ...shape, indexes: shape.data, levels: LEVELS }).sort((a, b) => b.area - a.area);
  const [main] = blobs;
  const above = blobs.filter((blob) => main && blob.bottom <= main.top + 1 && blob.area > 1);
  const rest = blobs.filter((blob) => !above.includes(blob));
  if (!main) return { body: shape, top: 0 };
  const accents = above.map((blob) => accentOf(cut(shape, [blob]), blob, slanted));
  return { body: cut(shape, rest), top: boundsOf(rest).top, accent: accents.length > 1 ? pairOf(accents) : accents[0] };
}

function pairOf(accents: readonly Accent[]): Accent {
  const are = (mark: string): boolean => accents.length === 2 && accents.every((each) => each.mark === mark);
  return are(ACCENT.acute)
    ? { mark: ACCENT.doubleAcute, clear: true }
    : { mark: ACCENT.diaeresis, clear: are(ACCENT.dot) };
}

function cut({ width, data }: Ink, blobs: readonly Blob[]): Ink {
  const box = boundsOf(blobs);
  const [across, down] = [widthOf(box), heightOf(box)];
  const levelAt = (at: number): number =>
    data[(box.top + Math.floor(at / across)) * width + box.left + (at % across)] ?? 0;
  return { width: across, height: down, data: Uint8Array.from({ length: across * down }, (_, at) => levelAt(at)) };
}

/** Goes by the line through the mark's middle: whether it slopes, bends once, or waves. */
function accentOf(ink: Ink, blob: Blob, slanted: boolean): Accent {
  const { width, height, data } = ink;
  if (hasHole(ink, 1) && width < height * 1.4) return { mark: ACCENT.ring, clear: true };
  const lean = slanted ? ITALIC_SLANT : 0;
  const points = [...data].flatMap((level, at) => {
    const y = Math.floor(at / width) - (height - 1) / 2;
    return level < INK_FROM / 2 ? [] : [{ x: (at % width) - (width - 1) / 2 + y * lean, y, level }];
  });
  const mean = (of: (point: (typeof points)[number]) => number): number =>
    points.reduce((sum, point) => sum + of(point) * point.level, 0) / points.reduce((sum, { level }) => sum + level, 0);
  const [middleX, middleY] = [mean(({ x }) => x), mean(({ y }) => y)];
  const moment = (power: number): number => mean(({ x }) => (x - middleX) ** power);
  const [second, fourth] = [moment(2), moment(4)];
  /** How well the ink's height follows a curve along it, from -1 to 1. */
  const follows = (curve: (x: number) => number): number =>
    mean(({ x, y }) => curve(x - middleX) * (y - middleY)) /
      Math.sqrt(mean(({ x }) => curve(x - middleX) ** 2) * mean(({ y }) => (y - middleY) ** 2)) || 0;
  const slope = follows((x) => x);
  const bend = follows((x) => x * x - second);
  const wave = follows((x) => x ** 3 - (x * fourth) / second);
  const [[mark, fit], [, runnerUp]] = (
    [
      [slope < 0 ? ACCENT.acute : ACCENT.grave, Math.abs(slope)],
      [bend > 0 ? ACCENT.circumflex : ACCENT.caron, Math.abs(bend)],
      [ACCENT.tilde, width > height * 1.7 ? -wave * 1.6 : 0],
    ] as [string, number][]
  ).sort((a, b) => b[1] - a[1]) as [[string, number], [string, number]];
  if (fit > 0.4) return { mark, clear: fit > 0.45 && fit > runnerUp * 1.3 };
  const isSolid = blob.area > width * height * 0.65;
  return { mark: width > height * 2.2 ? ACCENT.macron : ACCENT.dot, clear: isSolid && fit < 0.3 };
}

const GRID = 10;

/** A shape's ink on a coarse grid, whatever its size. */
export function outlineOf({ width, height, data }: Ink): Float32Array {
  const cells = new Float32Array(GRID * GRID);
  const fine = GRID * 4;
  for (let y = 0; y < fine; y++) {
    for (let x = 0; x < fine; x++) {
      const level = data[Math.floor(((y + 0.5) * height) / fine) * width + Math.floor(((x + 0.5) * width) / fine)] ?? 0;
      const cell = (y >> 2) * GRID + (x >> 2);
      cells[cell] = (cells[cell] ?? 0) + level / 255 / 16;
    }
  }
  return cells;
}

/** From 0, for the same outline, to 1. */
export const outlineDistance = (a: Float32Array, b: Float32Array): number =>
  a.reduce((sum, level, at) => sum + Math.abs(level - (b[at] ?? 0)), 0) / a.length;
