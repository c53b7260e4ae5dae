import { correlation } from "./fourier.ts";
import { meanProduct, powerOf } from "./samples.ts";
import { scratch } from "./scratch.ts";

/** The usual search runs on sums of this many samples, and then on the samples themselves. */
const COARSE = 6;
/** What changes more slowly than over this many samples is left out. */
const RUMBLE = 32;

/** `likeness` goes from 0 to 1. */
type Match = { lag: number; likeness: number };

/**
 * By how many samples the result is late: at best within `allowed`, and far more likely `elsewhere` if that is so. The
 * result has more samples than the source at both ends, and those set how far the search goes. A `step` of 1 is slow, but
 * tells one wave of a tone from the next. There is no search if a `likely` lag fits so well that no other could outdo it.
 */
export function findLag(
  wanted: Float32Array,
  found: Float32Array,
  allowed: number,
  { step = COARSE, likely }: { step?: number; likely?: number },
): { lag: number; elsewhere?: number } {
  const [source, result] = [withoutRumble(wanted), withoutRumble(found)];
  const tried = likely === undefined ? undefined : matcher(source, result)(likely);
  if (tried && !outdoes({ lag: 0, likeness: 1 }, tried)) return { lag: tried.lag };

  const margin = (result.length - source.length) / 2;
  const likenesses = likenessesOf(coarse(source, step), coarse(result, step));
  const bestWithin = (most: number): Match => {
    const first = Math.max(Math.ceil((margin - most) / step), 0);
    const within = likenesses.subarray(first, Math.floor((margin + most) / step) + 1);
    const at = highestAt(within);
    return at < 0 ? { lag: 0, likeness: 0 } : { lag: (first + at) * step - margin, likeness: within[at] as number };
  };
  const [near, best] = [bestWithin(allowed), bestWithin(margin)];
  const exact = refined(source, result, near);
  // A steady tone matches here or there by luck, so both searches must agree.
  const far = Math.abs(best.lag) > allowed * 1.2 && outdoes(best, near) ? refined(source, result, best) : undefined;
  return { lag: exact.lag, elsewhere: far && outdoes(far, exact) ? far.lag : undefined };
}

/** For each place in `long` at which `short` could start. */
function likenessesOf(short: Float32Array, long: Float32Array): Float32Array {
  const energy = powerOf(short) * short.length;
  let covered = powerOf(long.subarray(0, short.length)) * short.length;
  const products = correlation(short, long);
  const likenesses = scratch(long.length - short.length + 1);
  for (let at = 0; at < likenesses.length; at++) {
    if (at > 0) covered += (long[at + short.length - 1] as number) ** 2 - (long[at - 1] as number) ** 2;
    likenesses[at] = (products[2 * at] as number) / Math.sqrt(energy * Math.max(covered, energy / 1e4));
  }
  return likenesses;
}

/** Gives -1 if none is above zero. */
function highestAt(values: Float32Array): number {
  let found = -1;
  for (let at = 0, highest = 0; at < values.length; at++) {
    if ((values[at] as number) > highest) [found, highest] = [at, values[at] as number];
  }
  return found;
}

const outdoes = (a: Match, b: Match): boolean => 1 - b.likeness > 0.02 + 3 * (1 - a.likeness);

/** Leaves what lies below about a twentieth of the sample rate. */
export function withoutTreble(samples: Float32Array): Float32Array {
  const filtered = scratch(samples.length);
  for (let at = 0, first = 0, second = 0, third = 0, fourth = 0; at < samples.length; at++) {
    first += ((samples[at] as number) - first) * 0.3;
    second += (first - second) * 0.3;
    third += (second - third) * 0.3;
    fourth += (third - fourth) * 0.3;
    filtered[at] = fourth;
  }
  return filtered;
}

/** An offset or a rumble matches at any lag, and some encoders take it out. */
function withoutRumble(samples: Float32Array): Float32Array {
  const filtered = scratch(samples.length);
  for (let at = 0, slow = 0; at < samples.length; at++) {
    const sample = samples[at] as number;
    slow = at === 0 ? sample : slow + (sample - slow) / RUMBLE;
    filtered[at] = sample - slow;
  }
  return filtered;
}

function coarse(samples: Float32Array, step: number): Float32Array {
  const sums = scratch(Math.floor(samples.length / step));
  for (let at = 0; at < sums.length; at++) {
    let sum = 0;
    for (let each = at * step; each < (at + 1) * step; each++) sum += samples[each] as number;
    sums[at] = sum;
  }
  return sums;
}

function matcher(source: Float32Array, result: Float32Array): (lag: number) => Match {
  const margin = (result.length - source.length) / 2;
  const power = powerOf(source);
  return (lag) => {
    if (Math.abs(lag) > margin) return { lag, likeness: -1 };
    const found = result.subarray(margin + lag, margin + lag + source.length);
    return { lag, likeness: meanProduct(source, found) / Math.sqrt(power * powerOf(found)) || 0 };
  };
}

/** Steps from a coarse match to the nearest peak. */
function refined(source: Float32Array, result: Float32Array, from: Match): Match {
  const matchAt = matcher(source, result);
  let match = matchAt(from.lag);
  for (const step of [2, 1]) {
    const around = [match, matchAt(match.lag - step), matchAt(match.lag + step)];
    match = around.reduce((a, b) => (b.likeness > a.likeness ? b : a));
  }
  return match;
}
