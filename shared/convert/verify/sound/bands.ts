import { spectraOf } from "./fourier.ts";
import { scratch } from "./scratch.ts";

/** In Hz. Encoders filter out what lies below the first, and the second is all that an LFE channel keeps. */
const EDGES = [25, 100, 400, 1500, 3000, 5000, 8000, 11_000];

/** Each end fades, since a cut would spread a loud tone over every band. */
export const FADE_SECONDS = 0.05;

/** The mean squares, up to the frequency `top`, of the source, of the result and of the difference between them. */
export type Band = { top: number; source: number; result: number; difference: number };

/** The two must be in step, to the sample. */
export function bandsOf(source: Float32Array, result: Float32Array, rate: number): Band[] {
  const { size, first, second } = spectraOf(faded(source, rate), faded(result, rate));
  const indexOf = (hertz = 0): number => 2 * Math.round((hertz / rate) * size);
  const scale = 2 / size / source.length;
  return EDGES.slice(1).map((top, band) => {
    let wanted = 0;
    let found = 0;
    let difference = 0;
    for (let at = indexOf(EDGES[band]), end = indexOf(top); at < end; at++) {
      const a = first[at] as number;
      const b = second[at] as number;
      wanted += a * a;
      found += b * b;
      difference += (a - b) ** 2;
    }
    return { top, source: wanted * scale, result: found * scale, difference: difference * scale };
  });
}

function faded(samples: Float32Array, rate: number): Float32Array {
  const copy = scratch(samples.length);
  copy.set(samples);
  const length = Math.min(Math.round(FADE_SECONDS * rate), copy.length >> 1);
  for (let at = 0; at < length; at++) {
    const gain = Math.sin(((at / length) * Math.PI) / 2) ** 2;
    copy[at] = gain * (samples[at] as number);
    copy[copy.length - 1 - at] = gain * (samples[copy.length - 1 - at] as number);
  }
  return copy;
}
