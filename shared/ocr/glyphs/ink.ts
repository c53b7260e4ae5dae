/** How much of each pixel is letter, from 0 to 255. */
export type Ink = { width: number; height: number; data: Uint8Array };

export type IndexedImage = { width: number; height: number; indexes: Uint8Array; palette: Uint8Array };

const OPAQUE_FROM = 96;
/** Letters and their outline or box differ by more than this; less is only a gradient in the letters. */
const LEAST_CONTRAST = 48;

/**
 * Separates the letters from their outline or box, whatever their colours. The colour that touches the transparent
 * background is the ground, and the letters are what contrasts with it.
 */
export function inkOf({ width, height, indexes, palette }: IndexedImage): Ink {
  const alpha = (index: number): number => palette[index * 4 + 3] ?? 0;
  const { area, rim } = countColours({ width, height, indexes, palette });
  const used = [...area.keys()].filter((index) => (area[index] ?? 0) > 0);
  const fullest = Math.max(1, ...used.map(alpha));
  const solid = used.filter((index) => alpha(index) >= fullest * 0.4);
  const shades = new Float32Array(256);
  for (const index of used) shades[index] = brightness(palette, index);
  const shade = (index: number): number => shades[index] ?? 0;

  const [darkest, lightest] = [quantile(solid, area, shade, 0.01), quantile(solid, area, shade, 0.99)];
  const ground = quantile(solid, rim, shade, 0.4);
  const plain = lightest - darkest < LEAST_CONTRAST;
  const dark = ground > darkest + (lightest - darkest) * 0.7;
  const levels = new Uint8Array(256);
  for (const index of used) {
    const share = plain ? 1 : Math.abs(shade(index) - (dark ? lightest : darkest)) / (lightest - darkest);
    const wrongSide = !plain && (dark ? shade(index) > lightest : shade(index) < darkest);
    levels[index] = wrongSide ? 0 : Math.round((Math.min(share, 1) * alpha(index) * 255) / fullest);
  }
  const data = new Uint8Array(indexes.length);
  for (let at = 0; at < data.length; at++) data[at] = levels[indexes[at] ?? 0] ?? 0;
  return { width, height, data };
}

/** Halfway between luma and the strongest channel, so that a speaker's red or blue still counts as light. */
function brightness(palette: Uint8Array, index: number): number {
  const [red = 0, green = 0, blue = 0] = palette.subarray(index * 4, index * 4 + 3);
  return (0.299 * red + 0.587 * green + 0.114 * blue + Math.max(red, green, blue)) / 2;
}

/** Each colour's area, and how often it is the first thing met when coming from the background. */
function countColours({ width, height, indexes, palette }: IndexedImage): { area: Uint32Array; rim: Uint32Array } {
  const [area, rim] = [new Uint32Array(256), new Uint32Array(256)];
  const fullest = Math.max(...Array.from({ length: 256 }, (_, index) => palette[index * 4 + 3] ?? 0));
  const opaque = Uint8Array.from(area, (_, index) =>
    Number((palette[index * 4 + 3] ?? 0) >= Math.min(OPAQUE_FROM, fullest / 2)),
  );
  for (let y = 0; y < height; y++) {
    let outside = true;
    for (let at = y * width, end = at + width; at < end; ) {
      const index = indexes[at] ?? 0;
      const start = at;
      while (at < end && indexes[at] === index) at++;
      area[index] = (area[index] ?? 0) + at - start;
      if (outside && opaque[index]) rim[index] = (rim[index] ?? 0) + 1;
      outside = !opaque[index];
    }
  }
  return { area, rim };
}

function quantile(colours: number[], weights: Uint32Array, shade: (index: number) => number, share: number): number {
  const sorted = colours.toSorted((a, b) => shade(a) - shade(b));
  let left = sorted.reduce((sum, index) => sum + (weights[index] ?? 0), 0) * share;
  for (const index of sorted) {
    left -= weights[index] ?? 0;
    if (left < 0) return shade(index);
  }
  return shade(sorted[0] ?? 0);
}
