import type { Size } from "../../ffmpeg/filters.ts";

/** The side of a cell, in a thumbnail's pixels. */
export const CELL = 8;
const LONGEST_SIDE = 480;

/** A small copy of a frame, with a few figures for each of its cells, on the scale of 8 bits. */
export type Thumbnail = {
  time: number;
  width: number;
  luma: Uint8Array;
  brightness: Float32Array;
  /** The standard deviation of the brightness. */
  contrast: Float32Array;
  blue: Float32Array;
  red: Float32Array;
};

/** Halving the picture, at the least, takes out most of the grain that an encoder is free to change. */
export function thumbnailSize({ width, height }: Size): Size {
  const factor = Math.max(2, Math.max(width, height) / LONGEST_SIDE);
  const fitted = (side: number): number => Math.max(Math.round(side / factor / CELL), 1) * CELL;
  return { width: fitted(width), height: fitted(height) };
}

/** From a frame in `yuv420p`. */
export function thumbnailOf(frame: Uint8Array, { width, height }: Size, time: number): Thumbnail {
  const pixels = width * height;
  const luma = new Uint8Array(frame.subarray(0, pixels));
  const colour = (from: number): Float32Array =>
    cellFigures(frame.subarray(from, from + pixels / 4), width / 2, CELL / 2).means;
  const { means, deviations } = cellFigures(luma, width, CELL);
  return {
    time,
    width,
    luma,
    brightness: means,
    contrast: deviations,
    blue: colour(pixels),
    red: colour(pixels * 1.25),
  };
}

function cellFigures(plane: Uint8Array, width: number, side: number): Record<"means" | "deviations", Float32Array> {
  const area = side * side;
  const means = new Float32Array(plane.length / area);
  const deviations = new Float32Array(means.length);
  for (let cell = 0; cell < means.length; cell++) {
    let sum = 0;
    let squares = 0;
    for (let row = 0, start = cornerOf(cell, width, side); row < side; row++, start += width) {
      for (let at = start; at < start + side; at++) {
        const value = plane[at] as number;
        sum += value;
        squares += value * value;
      }
    }
    means[cell] = sum / area;
    deviations[cell] = Math.sqrt(Math.max(squares / area - (sum / area) ** 2, 0));
  }
  return { means, deviations };
}

function cornerOf(cell: number, width: number, side: number): number {
  const across = width / side;
  return Math.floor(cell / across) * side * width + (cell % across) * side;
}

/** How far the pattern within a cell differs between two thumbnails, apart from its brightness. */
export function patternError(a: Thumbnail, b: Thumbnail, cell: number): number {
  let squares = 0;
  for (let row = 0, start = cornerOf(cell, a.width, CELL); row < CELL; row++, start += a.width) {
    for (let at = start; at < start + CELL; at++) {
      const difference = (a.luma[at] as number) - (b.luma[at] as number);
      squares += difference * difference;
    }
  }
  const offset = (a.brightness[cell] as number) - (b.brightness[cell] as number);
  return Math.sqrt(Math.max(squares / CELL ** 2 - offset ** 2, 0));
}

/** The share of the cells whose brightness changes from one to the other by more than `step`. */
export function changedShare(a: Thumbnail, b: Thumbnail, step: number): number {
  let changed = 0;
  for (let cell = 0; cell < a.brightness.length; cell++) {
    if (Math.abs((a.brightness[cell] as number) - (b.brightness[cell] as number)) > step) changed++;
  }
  return changed / a.brightness.length;
}

/** The share of the cells whose pattern changes from one to the other by more than `step`, as all do in snow. */
export function restlessShare(a: Thumbnail, b: Thumbnail, step: number): number {
  let restless = 0;
  for (let cell = 0; cell < a.brightness.length; cell++) if (patternError(a, b, cell) > step) restless++;
  return restless / a.brightness.length;
}
