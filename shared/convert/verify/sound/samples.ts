import type { StreamedBlock } from "../../../media/containers/matroska-stream.ts";
import { scratch } from "./scratch.ts";

/** Time stamps are rounded, so a block this near to the last one's end follows on from it. */
const JOIN_SECONDS = 0.015;

/** The latest stretch of one decoded track, with each sample where its time stamp puts it. */
export class Samples {
  private blocks: { start: number; values: Float32Array }[] = [];
  /** The first sample that has not come yet. */
  end = Number.NEGATIVE_INFINITY;

  constructor(
    private readonly rate: number,
    private readonly channels: number,
  ) {}

  /** Takes a block of `pcm_f32le`. */
  add({ time, data }: StreamedBlock): void {
    const values = new Float32Array(new Uint8Array(data).buffer);
    const stamped = Math.round(time * this.rate);
    const start = Math.abs(stamped - this.end) < JOIN_SECONDS * this.rate ? this.end : stamped;
    this.blocks.push({ start, values });
    this.end = start + values.length / this.channels;
  }

  /** Each channel's samples, with silence where there are none, in scratch arrays. */
  read(from: number, length: number): Float32Array[] {
    const { channels } = this;
    return Array.from({ length: channels }, (_, channel) => {
      const samples = scratch(length).fill(0);
      for (const { start, values } of this.blocks) {
        const first = Math.max(start, from);
        copyEvery(channels, values, (first - start) * channels + channel, samples, first - from);
      }
      return samples;
    });
  }

  forgetBefore(sample: number): void {
    this.blocks = this.blocks.filter(({ start, values }) => start + values.length / this.channels > sample);
  }
}

/** Copies every `step`th value, until either array ends. */
function copyEvery(step: number, from: Float32Array, fromAt: number, to: Float32Array, toAt: number): void {
  for (let source = fromAt, at = toAt; source < from.length && at < to.length; source += step, at++) {
    to[at] = from[source] as number;
  }
}

export function meanProduct(a: Float32Array, b: Float32Array): number {
  let sum = 0;
  for (let at = 0; at < a.length; at++) sum += (a[at] as number) * (b[at] as number);
  return sum / a.length;
}

export const powerOf = (samples: Float32Array): number => meanProduct(samples, samples);

export function peakOf(samples: Float32Array): number {
  let peak = 0;
  for (let at = 0; at < samples.length; at++) peak = Math.max(peak, Math.abs(samples[at] as number));
  return peak;
}
