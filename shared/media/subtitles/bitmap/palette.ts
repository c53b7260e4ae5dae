export type Rgb = readonly [red: number, green: number, blue: number];

export const emptyPalette = (): Uint8Array => new Uint8Array(256 * 4);

const byte = (value: number): number => Math.max(0, Math.min(255, Math.round(value)));

/** Converts studio-range colour, by BT.709 for high definition and otherwise by BT.601. */
export function rgbOf(y: number, cr: number, cb: number, highDefinition = false): Rgb {
  const [redShare, blueShare] = highDefinition ? [0.2126, 0.0722] : [0.299, 0.114];
  const luma = ((y - 16) * 255) / 219;
  const red = luma + (((cr - 128) * 255) / 112) * (1 - redShare);
  const blue = luma + (((cb - 128) * 255) / 112) * (1 - blueShare);
  const green = (luma - redShare * red - blueShare * blue) / (1 - redShare - blueShare);
  return [byte(red), byte(green), byte(blue)];
}

export function setColour(palette: Uint8Array, index: number, [red, green, blue]: Rgb, alpha: number): void {
  palette[index * 4] = red;
  palette[index * 4 + 1] = green;
  palette[index * 4 + 2] = blue;
  palette[index * 4 + 3] = alpha;
}

/** Ranks the steps of a fade: the more opaque first, and of equally opaque ones the brighter. Zero if invisible. */
export function visibility(palette: Uint8Array): number {
  let opacity = 0;
  let light = 0;
  for (let at = 0; at < palette.length; at += 4) {
    const alpha = palette[at + 3] as number;
    opacity += alpha;
    if (alpha > 0) light += (palette[at] as number) + (palette[at + 1] as number) + (palette[at + 2] as number);
  }
  return opacity + light / (256 * 3 * 256);
}
