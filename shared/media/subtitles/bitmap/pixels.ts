import { PlayfitError } from "../../../base/errors.ts";
import { checkPictureSize } from "./limits.ts";
import type { CodedPixels, Picture } from "./picture.ts";

/** The palette index of each shown pixel, row by row. What damaged data leaves out is transparent. */
export function decodePixels(picture: Picture): Uint8Array {
  const { pixels } = picture;
  checkPictureSize(pixels.width, pixels.height);
  checkPictureSize(picture.width, picture.height);
  const blank = clearestIndex(picture.palette);
  const whole = new Uint8Array(pixels.width * pixels.height);
  if (blank !== 0) whole.fill(blank);
  if (!DECODERS[pixels.format](pixels, whole)) {
    throw new PlayfitError(
      "unreadable",
      "A subtitle picture holds no pixels. Extract the track again from its source.",
    );
  }
  if (picture.width === pixels.width && picture.height === pixels.height) return whole;

  const shown = new Uint8Array(picture.width * picture.height).fill(blank);
  const width = Math.max(0, Math.min(picture.width, pixels.width - pixels.cropX));
  for (let y = 0; y < picture.height; y++) {
    const from = (pixels.cropY + y) * pixels.width + pixels.cropX;
    shown.set(whole.subarray(from, from + width), y * picture.width);
  }
  return shown;
}

/** Each tells whether it found any pixels. */
const DECODERS: Record<CodedPixels["format"], (pixels: CodedPixels, out: Uint8Array) => boolean> = {
  pgs: decodePgs,
  dvd: decodeDvd,
  indexed({ data }, out) {
    out.set(data.subarray(0, out.length));
    return data.length > 0;
  },
};

function clearestIndex(palette: Uint8Array): number {
  for (let index = 0; index < 256; index++) if (palette[index * 4 + 3] === 0) return index;
  return 0;
}

function decodePgs({ data, width }: CodedPixels, out: Uint8Array): boolean {
  const size = data.length;
  let found = false;
  let to = 0;
  let lineEnd = width;
  for (let at = 0; at < size && lineEnd <= out.length; ) {
    const first = data[at++] as number;
    if (first !== 0) {
      if (to < lineEnd) out[to++] = first;
      continue;
    }
    const flags = data[at++] ?? 0;
    if (flags === 0) {
      found ||= to > lineEnd - width;
      to = lineEnd;
      lineEnd += width;
      continue;
    }
    const run = flags & 0x40 ? ((flags & 0x3f) << 8) | (data[at++] ?? 0) : flags & 0x3f;
    const index = flags & 0x80 ? (data[at++] ?? 0) : 0;
    const end = Math.min(to + run, lineEnd);
    // Calling fill costs more than a short loop.
    if (end - to > 24) out.fill(index, to, end);
    else while (to < end) out[to++] = index;
    to = end;
  }
  return found || to > lineEnd - width;
}

function decodeDvd({ data, width, height, fieldStarts }: CodedPixels, out: Uint8Array): boolean {
  const nibbles = data.length * 2;
  let found = false;
  let at = 0;
  for (let field = 0; field < 2; field++) {
    if (fieldStarts) at = (fieldStarts[field] as number) * 2;
    for (let y = field; y < height && at < nibbles; y += 2) {
      found = true;
      const lineEnd = (y + 1) * width;
      for (let to = y * width; to < lineEnd && at < nibbles; ) {
        // A code has one to four nibbles: each pair of leading zero bits announces another.
        let code = 0;
        for (let least = 1; code < least && least <= 0x40; least <<= 2, at++) {
          code = (code << 4) | (((data[at >> 1] ?? 0) >> (at & 1 ? 0 : 4)) & 15);
        }
        const end = code < 4 ? lineEnd : Math.min(to + (code >> 2), lineEnd);
        if (end - to > 24) out.fill(code & 3, to, end);
        else while (to < end) out[to++] = code & 3;
        to = end;
      }
      at += at & 1;
    }
  }
  return found;
}
