import { partition, sumBy } from "es-toolkit";
import { type Band, bandsOf, FADE_SECONDS } from "./bands.ts";
import { findLag, withoutTreble } from "./lag.ts";
import { peakOf, powerOf } from "./samples.ts";
import { scratch, withScratch } from "./scratch.ts";

/** Sound is compared at this rate, which keeps all that lies below 11 kHz. */
export const RATE = 24_000;
/** How much sound is given on each side of the part that is judged. */
export const MARGIN = 0.2 * RATE;
/** A container may not say how long an encoder's lead-in is, and that can be 45 ms. */
const ALLOWED_LAG = 0.06 * RATE;
/** Encoders keep the waveform itself only below this. Above it they may put in noise of the same strength. */
const WAVEFORM_HERTZ = 1500;

/** Powers are mean squares, where a sine at full scale has 0.5. This is 65 dB below 1. */
const QUIETEST = 3e-7;
/** Encoders keep the strength of treble and of stereo width down to this power, and to these shares of the whole. */
const FAINT = { power: 3e-9, treble: 1e-5, width: 1e-3 };

/**
 * How far a true encode strays, by the least bitrate of a channel. Each is a ratio of powers, but for the peak: of the
 * whole level, of a band that is weakened, of one that is added, and of the error in the waveform.
 */
const LIMITS = [
  { bitrate: 80_000, level: 1.33, weakened: 4, added: 1, waveform: 0.06, peak: 0.7 },
  { bitrate: 60_000, level: 1.5, weakened: 5, added: 1, waveform: 0.15, peak: 0.65 },
  { bitrate: 40_000, level: 2, weakened: 16, added: 4, waveform: 0.3, peak: 0.5 },
  { bitrate: 0, level: 4, weakened: 100, added: 16, waveform: 1.3, peak: 0.3 },
] as const;
type Limits = (typeof LIMITS)[number];

export type SoundFault = { kind: "timing" | "silence" | "level" | "tone" | "waveform"; said: string };

export type SoundTerms = {
  /** Each channel's name. */
  channels: readonly string[];
  /** In bits a second. */
  bitrate: number;
  /** A damaged packet can decode to noise far louder than an encoder takes, so only silence is a fault. */
  isDamaged: boolean;
};

/** How a second or so of the result differs from the source, if that is more than encoding explains. */
export function soundFault(source: Float32Array[], result: Float32Array[], terms: SoundTerms): SoundFault | undefined {
  const loudest = Math.max(...source.map(powerOf));
  const bitrate = terms.bitrate / terms.channels.length;
  const limits = LIMITS.find((each) => bitrate >= each.bitrate) ?? LIMITS[0];
  const lags: number[] = [];
  const faults = terms.channels.map((name, at) => {
    // An encoder keeps about a hertz for each 5 b/s.
    const top = name === "LFE" ? 100 : Math.max(bitrate / 5, WAVEFORM_HERTZ);
    const fault = withScratch(() =>
      channelFault(source[at] as Float32Array, result[at] as Float32Array, { loudest, top, limits, lags }),
    );
    return terms.isDamaged && fault?.kind !== "silence" ? undefined : fault;
  });
  const at = faults.findIndex(Boolean);
  const fault = faults[at];
  if (!fault) return terms.isDamaged ? undefined : widthFault(source, result, { loudest, limits });
  if (faults.every((each) => each?.said === fault.said)) return fault;
  return { ...fault, said: `${fault.said} in its ${terms.channels[at]} channel` };
}

/** Whether this is loud enough to betray a fault. */
export const isHeard = (channels: Float32Array[]): boolean =>
  channels.some((samples) => powerOf(samples.subarray(MARGIN, -MARGIN)) > 10 * QUIETEST);

/** Where left and right are much alike, each passes for their mix. So what lies between them is weighed by itself. */
function widthFault(
  source: Float32Array[],
  result: Float32Array[],
  { loudest, limits }: Pick<ChannelTerms, "loudest" | "limits">,
): SoundFault | undefined {
  if (source.length < 2) return undefined;
  const wanted = powerOf(withoutTreble(sideOf(source)).subarray(MARGIN, -MARGIN));
  const isLost =
    wanted > Math.max(loudest * FAINT.width, FAINT.power) &&
    powerOf(withoutTreble(sideOf(result))) < wanted / (2 * limits.weakened);
  return isLost ? { kind: "level", said: "is mixed to mono" } : undefined;
}

function sideOf(channels: Float32Array[]): Float32Array {
  const [left, right] = channels as [Float32Array, Float32Array];
  const side = scratch(left.length);
  for (let at = 0; at < side.length; at++) side[at] = ((left[at] as number) - (right[at] as number)) / 2;
  return side;
}

/** `lags` gathers those of the channels so far, since all of a true result's have the same. */
type ChannelTerms = { loudest: number; top: number; limits: Limits; lags: number[] };

function channelFault(
  around: Float32Array,
  found: Float32Array,
  { loudest, top, limits, lags }: ChannelTerms,
): SoundFault | undefined {
  const source = around.subarray(MARGIN, -MARGIN);
  // What a louder sound hides, an encoder may leave out or fill with noise.
  const [audible, noise] = [Math.max(loudest / 3000, QUIETEST), Math.max(loudest / 300, QUIETEST)];
  const power = powerOf(source);
  if (power < audible / 10 && powerOf(found) < noise) return undefined;

  const inStep = (lag: number): Float32Array => found.subarray(MARGIN + lag, MARGIN + lag + source.length);
  const { lag, elsewhere } = findLag(source, found, ALLOWED_LAG, { likely: lags[0] });
  lags.push(lag);
  const result = inStep(lag);
  const everyBand = bandsOf(source, result, RATE);
  const bands = everyBand.filter((band) => band.top <= top);
  const [wanted, got] = [sumBy(bands, (band) => band.source), sumBy(bands, (band) => band.result)];
  // Peaks also fall where an encoder filters something out.
  const isKeptWhole = wanted > Math.max(audible, 0.8 * sumBy(everyBand, (band) => band.source), 0.2 * power);

  if (wanted > audible && elsewhere) {
    const milliseconds = Math.round((Math.abs(elsewhere) / RATE) * 1000);
    return { kind: "timing", said: `is ${milliseconds} ms ${elsewhere > 0 ? "late" : "early"}` };
  }
  if (wanted > audible && got < wanted / 1000) return { kind: "silence", said: "is silent" };
  const lostAbove = (floor: number): Band[] =>
    bands.filter((band) => band.source > floor && band.result < band.source / limits.weakened);
  const kept = bands.filter((band) => band.source > audible && band.result > band.source / 2);
  const faintest = Math.max(loudest * FAINT.treble, FAINT.power);
  if (lostAbove(faintest).some((band) => kept.some((lower) => lower.top < band.top)))
    return { kind: "tone", said: "is muffled" };
  if (got + noise < wanted / limits.level) return { kind: "level", said: "is too faint" };
  if (got > (wanted + noise) * limits.level) return { kind: "level", said: "is too loud" };
  const fade = FADE_SECONDS * RATE;
  const isFlattened = peakOf(result) < peakOf(source.subarray(fade, -fade)) * limits.peak;
  if (isKeptWhole && isFlattened) return { kind: "tone", said: "is clipped" };
  if (bands.some((band) => band.result > 4 * band.source + noise * limits.added))
    return { kind: "tone", said: "is distorted" };

  const keepsWaveform = (all: Band[]): boolean => {
    const [low, high] = partition(all, (band) => band.top <= Math.min(top, WAVEFORM_HERTZ));
    // Loud treble, as in applause, takes bits from the bass.
    const scale = sumBy(low, (band) => band.source) + sumBy(high, (band) => band.source) / 5 + 4 * noise;
    return sumBy(low, (band) => band.difference) <= scale * limits.waveform;
  };
  // The treble can lead the search to a lag at which only the treble matches, and a tone to another of its waves.
  const bassLag = (): number => findLag(withoutTreble(source), withoutTreble(found), ALLOWED_LAG, { step: 1 }).lag;
  const isSame =
    lostAbove(audible).length === 0 &&
    (keepsWaveform(bands) || keepsWaveform(bandsOf(source, inStep(bassLag()), RATE)));
  return isSame ? undefined : { kind: "waveform", said: "differs from its source" };
}
