import { foldChecksum } from "../../../base/text/checksum.ts";
import type { Picture } from "../../subtitles/bitmap/picture.ts";
import { decodePixels } from "../../subtitles/bitmap/pixels.ts";
import { type Blob, findBlobs, heightOf, INK_FROM, widthOf } from "./blobs.ts";
import { type Band, dimBands } from "./dim-bands.ts";
import { type Ink, type InkedImage, inkOf } from "./ink.ts";
import { type BlobGroup, layOut } from "./layout.ts";

/** A glyph's ink with a margin of one pixel. Glyphs with the same outline have the same key. */
export type GlyphShape = Ink & { key: number; parts: number };

/** For each glyph of a line: its shape's key, and the left and top of that shape on the screen. */
export type PlacedLine = number[];

export type Segmented = {
  lines: PlacedLine[];
  /** Those not in `known` before. */
  shapes: GlyphShape[];
};

/** No subtitle has so many marks; a picture that does is noise, and sorting it would take long. */
const MOST_BLOBS = 3000;

export function segmentPicture(picture: Picture, known: Set<number>): Segmented {
  const ink = inkOf({ ...picture, indexes: decodePixels(picture) });
  const found = findBlobs(ink);
  const parts = [ink, ...dimBands(ink, found)].map((part) =>
    segmentInk(part, part === ink ? found : findBlobs(part), picture, known),
  );
  return { lines: parts.flatMap(({ lines }) => lines), shapes: parts.flatMap(({ shapes }) => shapes) };
}

function segmentInk(ink: Band, found: Blob[], picture: Picture, known: Set<number>): Segmented {
  const blobs = found.length > MOST_BLOBS ? [] : found.filter((blob) => !isFrame(blob, found));
  const tallest = blobs.reduce((most, blob) => Math.max(most, heightOf(blob)), 0);
  // Outlines leave specks where they overlap.
  const marks = blobs.filter((blob) => blob.area > tallest ** 2 / 600);
  const shapes: GlyphShape[] = [];
  const lines = layOut(marks).map((stacks) =>
    stacks.flatMap((stack) => {
      const key = keyOf(stack);
      if (!known.has(key)) shapes.push(shapeOf(stack, ink, key));
      known.add(key);
      return [key, picture.x + stack.left - 1, picture.y + (ink.top ?? 0) + stack.top - 1];
    }),
  );
  return { lines, shapes };
}

const liesInside = (inner: Blob, outer: Blob): boolean =>
  inner.left > outer.left && inner.right < outer.right && inner.top > outer.top && inner.bottom < outer.bottom;

/** The border of a box: a thin line around other marks. */
function isFrame(blob: Blob, all: readonly Blob[]): boolean {
  if (blob.area > widthOf(blob) * heightOf(blob) * 0.2 || widthOf(blob) < heightOf(blob)) return false;
  return all.filter((other) => liesInside(other, blob)).length > 1;
}

function keyOf({ blobs, left, top }: BlobGroup): number {
  let low = 0x811c9dc5;
  let high = 0x9e3779b9;
  for (const { runs } of blobs) {
    for (let at = 0; at < runs.length; at++) {
      const value = (runs[at] ?? 0) - (at % 3 === 0 ? top : left);
      low = foldChecksum(low, value);
      high = foldChecksum(high ^ (high >>> 15), value);
    }
  }
  return (high >>> 11) * 2 ** 32 + low;
}

/** Takes the glyph's own pixels and the soft edge around them, but none of a neighbour's. */
function shapeOf(stack: BlobGroup, ink: InkedImage, key: number): GlyphShape {
  const width = widthOf(stack) + 2;
  const height = heightOf(stack) + 2;
  const data = new Uint8Array(width * height);
  for (const { runs } of stack.blobs) {
    for (let at = 0; at < runs.length; at += 3) {
      const [row = 0, left = 0, right = 0] = runs.slice(at, at + 3);
      for (let y = Math.max(row - 1, 0); y <= Math.min(row + 1, ink.height - 1); y++) {
        for (let x = Math.max(left - 1, 0); x <= Math.min(right, ink.width - 1); x++) {
          const level = ink.levels[ink.indexes[y * ink.width + x] ?? 0] ?? 0;
          if (level < INK_FROM || (y === row && x >= left && x < right)) {
            data[(y - stack.top + 1) * width + x - stack.left + 1] = level;
          }
        }
      }
    }
  }
  return { key, width, height, data, parts: stack.blobs.length };
}
