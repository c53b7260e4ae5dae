import { correlation } from "./fourier.ts";
import { meanProduct, powerOf } from "./samples.ts";

/** The usual search runs on sums of this many samples, and then on the samples themselves. */
const COARSE = 6;
/** What changes more slowly than over this many samples is left out. */
const RUMBLE = 32;

/** `likeness` goes from 0 to 1. */
type Match = { lag: number; likeness: number };

/**
 * By how many samples the result is late: at best within `allowed`, and far more likely `elsewhere` if that is so. The
 * result has more samples than the source at both ends, and those set how far the search goes. A `step` of 1 is slow, but
 * tells one wave of a tone from the next.
 */
export function findLag(
  wanted: Float32Array,
  found: Float32Array,
  allowed: number,
  step = COARSE,
): { lag: number; elsewhere?: number } {
  const [source, result] = [withoutRumble(wanted), withoutRumble(found)];
  const margin = (result.length - source.length) / 2;
  const [short, long] = [coarse(source, step), coarse(result, step)];
  const energy = powerOf(short) * short.length;
  let covered = powerOf(long.subarray(0, short.length)) * short.length;
  let near: Match = { lag: 0, likeness: 0 };
  let best = near;
  const products = correlation(short, long);
  for (let at = 0; at + short.length <= long.length; at++) {
    const lag = at * step - margin;
    const likeness = (products[2 * at] as number) / Math.sqrt(energy * Math.max(covered, energy / 1e4));
    if (likeness > best.likeness) best = { lag, likeness };
    if (likeness > near.likeness && Math.abs(lag) <= allowed) near = { lag, likeness };
    covered += (long[at + short.length] ?? 0) ** 2 - (long[at] as number) ** 2;
  }
  const exact = refined(source, result, near);
  // A steady tone matches here or there by luck, so both searches must agree.
  const far = Math.abs(best.lag) > allowed * 1.2 && outdoes(best, near) ? refined(source, result, best) : undefined;
  return { lag: exact.lag, elsewhere: far && outdoes(far, exact) ? far.lag : undefined };
}

const outdoes = (a: Match, b: Match): boolean => 1 - b.likeness > 0.02 + 3 * (1 - a.likeness);

/** Leaves what lies below about a twentieth of the sample rate. */
export function withoutTreble(samples: Float32Array): Float32Array {
  const filtered = samples.slice();
  for (let pass = 0; pass < 4; pass++) {
    let slow = 0;
    for (let at = 0; at < filtered.length; at++) {
      slow += ((filtered[at] as number) - slow) * 0.3;
      filtered[at] = slow;
    }
  }
  return filtered;
}

/** An offset or a rumble matches at any lag, and some encoders take it out. */
function withoutRumble(samples: Float32Array): Float32Array {
  const filtered = new Float32Array(samples.length);
  let slow = samples[0] ?? 0;
  for (let at = 0; at < samples.length; at++) {
    slow += ((samples[at] as number) - slow) / RUMBLE;
    filtered[at] = (samples[at] as number) - slow;
  }
  return filtered;
}

function coarse(samples: Float32Array, step: number): Float32Array {
  const sums = new Float32Array(Math.floor(samples.length / step));
  for (let at = 0; at < sums.length; at++) {
    let sum = 0;
    for (let each = at * step; each < (at + 1) * step; each++) sum += samples[each] as number;
    sums[at] = sum;
  }
  return sums;
}

/** Steps from a coarse match to the nearest peak. */
function refined(source: Float32Array, result: Float32Array, from: Match): Match {
  const margin = (result.length - source.length) / 2;
  const power = powerOf(source);
  const matchAt = (lag: number): Match => {
    if (Math.abs(lag) > margin) return { lag, likeness: -1 };
    const found = result.subarray(margin + lag, margin + lag + source.length);
    return { lag, likeness: meanProduct(source, found) / Math.sqrt(power * powerOf(found)) || 0 };
  };
  let match = matchAt(from.lag);
  for (const step of [2, 1]) {
    const around = [match, matchAt(match.lag - step), matchAt(match.lag + step)];
    match = around.reduce((a, b) => (b.likeness > a.likeness ? b : a));
  }
  return match;
}
