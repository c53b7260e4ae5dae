import { setColour } from "./palette.ts";
import type { Picture } from "./picture.ts";
import { decodePixels } from "./pixels.ts";

const OUTSIDE = 4;

/**
 * Colours a four-colour picture whose disc palette is unknown. Discs use the indexes in any order, so the layers are
 * told apart by what they touch: the outermost, an outline or a box, becomes black and the innermost white.
 */
export function paintInGreys(picture: Picture): void {
  const { palette, width } = picture;
  const alphaOf = (index: number): number => palette[index * 4 + 3] ?? 0;
  const pixels = decodePixels(picture);
  const areas = new Uint32Array(4);
  const contacts = new Uint32Array(4 * 5);
  const add = (counts: Uint32Array, at: number): void => {
    counts[at] = (counts[at] as number) + 1;
  };
  for (let at = 0; at < pixels.length; at++) {
    const index = pixels[at] as number;
    if (alphaOf(index) === 0) continue;
    add(areas, index);
    add(contacts, index * 5 + Math.min(OUTSIDE, at % width > 0 ? (pixels[at - 1] as number) : OUTSIDE));
    add(contacts, index * 5 + Math.min(OUTSIDE, at >= width ? (pixels[at - width] as number) : OUTSIDE));
  }

  const layers = [0, 1, 2, 3].filter((index) => areas[index]);
  const peeled = [0, 1, 2, 3, OUTSIDE].filter((index) => !layers.includes(index));
  const exposure = (index: number): number =>
    peeled.reduce((sum, outer) => sum + (contacts[index * 5 + outer] ?? 0), 0);
  const steps = layers.length - 1;
  for (let depth = 0; depth <= steps; depth++) {
    const outermost = layers.sort((a, b) => exposure(a) - exposure(b)).pop() as number;
    const grey = steps === 0 ? 255 : Math.round((255 * depth) / steps);
    setColour(palette, outermost, [grey, grey, grey], alphaOf(outermost));
    peeled.push(outermost);
  }
}
