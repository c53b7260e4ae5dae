/** How much of each pixel is letter, from 0 to 255. */
export type Ink = { width: number; height: number; data: Uint8Array };

export type IndexedImage = { width: number; height: number; indexes: Uint8Array; palette: Uint8Array };

/** A picture's pixels, with how much of each palette colour is letter. */
export type InkedImage = Omit<IndexedImage, "palette"> & { levels: Uint8Array };

const OPAQUE_FROM = 96;
/** Letters and their outline or box differ by more than this; less is only a gradient in the letters. */
const LEAST_CONTRAST = 48;

/**
 * Separates the letters from their outline, shadow or box, whatever their colours. Letters are the light part, unless
 * the dark part is wholly wrapped in light.
 */
export function inkOf({ width, height, indexes, palette }: IndexedImage): InkedImage {
  const alpha = (index: number): number => palette[index * 4 + 3] ?? 0;
  const { area, rim } = countColours({ width, height, indexes, palette });
  const used = [...area.keys()].filter((index) => (area[index] ?? 0) > 0);
  const fullest = Math.max(1, ...used.map(alpha));
  const solid = used.filter((index) => alpha(index) >= fullest * 0.4);
  const shades = new Float32Array(256);
  for (let index = 0; index < 256; index++) if (alpha(index) > 0) shades[index] = brightness(palette, index);
  const shade = (index: number): number => shades[index] ?? 0;

  const darkest = quantile(solid, area, shade, 0.01);
  const lightest = quantile(solid, area, shade, 0.99);
  const darkShare = (weights: Uint32Array): number => {
    const sum = (colours: number[]): number => colours.reduce((total, index) => total + (weights[index] ?? 0), 0);
    return sum(solid.filter((index) => shade(index) < (darkest + lightest) / 2)) / Math.max(sum(solid), 1);
  };
  const dark = darkShare(rim) < 0.08 && darkShare(area) > 0.01 && darkShare(area) > darkShare(rim) * 3;
  const plain = lightest - darkest < LEAST_CONTRAST;
  const levels = new Uint8Array(256);
  for (let index = 0; index < 256; index++) {
    const share = plain ? 1 : Math.abs(shade(index) - (dark ? lightest : darkest)) / (lightest - darkest);
    const wrongSide = !plain && (dark ? shade(index) > lightest : shade(index) < darkest);
    levels[index] = wrongSide ? 0 : Math.round(Math.min(share, 1) * Math.min(alpha(index) / fullest, 1) * 255);
  }
  return { width, height, indexes, levels };
}

/** Halfway between luma and the strongest channel, so that a speaker's red or blue still counts as light. */
function brightness(palette: Uint8Array, index: number): number {
  const red = palette[index * 4] ?? 0;
  const green = palette[index * 4 + 1] ?? 0;
  const blue = palette[index * 4 + 2] ?? 0;
  return (0.299 * red + 0.587 * green + 0.114 * blue + Math.max(red, green, blue)) / 2;
}

/** Each colour's area, and how often it borders on the background. Every third row is sample enough. */
function countColours({ width, height, indexes, palette }: IndexedImage): { area: Uint32Array; rim: Uint32Array } {
  const area = new Uint32Array(256);
  const rim = new Uint32Array(256);
  const opaque = new Uint8Array(256);
  let fullest = 0;
  for (let index = 0; index < 256; index++) fullest = Math.max(fullest, palette[index * 4 + 3] ?? 0);
  for (let index = 0; index < 256; index++) {
    opaque[index] = Number((palette[index * 4 + 3] ?? 0) >= Math.min(OPAQUE_FROM, fullest / 2));
  }
  for (let y = 0; y < height; y += height > 30 ? 3 : 1) {
    let inside = -1;
    for (let at = y * width, end = at + width; at < end; ) {
      const index = indexes[at] ?? 0;
      const start = at;
      while (at < end && indexes[at] === index) at++;
      area[index] = (area[index] ?? 0) + at - start;
      const border = opaque[index] ? (inside < 0 ? index : -1) : inside;
      if (border >= 0) rim[border] = (rim[border] ?? 0) + 1;
      inside = opaque[index] ? index : -1;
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
