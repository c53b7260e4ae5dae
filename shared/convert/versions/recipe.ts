import { isEqual } from "es-toolkit";
import { FLAG_NAMES, type Stream } from "../../media/info/media-info.ts";
import type { Plan, StreamPlan } from "../../plan/planner/plan.ts";
import type { Policy } from "../../plan/settings/schema.ts";

/**
 * What a viewer would notice of a version's plan. It is stored, and a difference costs an encode of every film, so it
 * names its fields one by one and leaves out reasons, estimates and all that a release may word or tune anew.
 */
export type Recipe = {
  shape: string[];
  /** Of each stream that is encoded, in bits a second. */
  rates: number[];
  /** The user's own limits on those. */
  caps: string;
};

const CAPS = ["maxTotalBitrate", "maxVideoBitrate", "maxAudioBitrate", "videoQuality", "audioQuality"] as const;
/** Under the same limits of the user's, only a device's new limit makes a rate fall this far. */
const LOWERED = 0.8;

function formOf(stream: Stream): unknown[] {
  if (stream.type === "audio") return [stream.channels];
  if (stream.type !== "video") return [];
  const { width, height, frameRate, bitDepth, transfer, dolbyVision, hdr10Plus, profile, level, tag } = stream;
  const range = [transfer, dolbyVision?.profile, hdr10Plus];
  return [`${width}x${height}`, frameRate?.toFixed(2), bitDepth, ...range, profile, level, tag];
}

function lineOf({ source, action, output, sidecar }: StreamPlan): string[] {
  if (!output) return [];
  const flags = FLAG_NAMES.filter((name) => output.flags[name]);
  const place = sidecar === undefined ? "inside" : "beside";
  return [[source.index, action, place, output.codec, output.language, ...flags, ...formOf(output)].join(" ")];
}

const rateOf = ({ action, encoding, output }: StreamPlan): number[] =>
  action === "convert" && output?.type !== "subtitle" ? [encoding?.maxBitrate ?? output?.bitrate ?? 0] : [];

export function recipeOf({ source, result, streams }: Plan, policy: Policy): Recipe {
  // The title itself is left out, since it may be the name of the file.
  const title = result.title === source.title ? "keep" : policy.title;
  return {
    shape: [`${result.container} ${title}`, ...streams.flatMap(lineOf)],
    rates: streams.flatMap(rateOf),
    caps: CAPS.map((key) => policy[key]).join(" "),
  };
}

/** Whether a version that was made by `made` will do where `wanted` is planned. */
export function stillServes(made: Recipe, wanted: Recipe): boolean {
  if (!isEqual(made.shape, wanted.shape)) return false;
  if (made.caps !== wanted.caps) return isEqual(made.rates, wanted.rates);
  return wanted.rates.every((rate, at) => rate >= (made.rates[at] ?? 0) * LOWERED);
}
