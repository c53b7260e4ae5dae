import { formatBitrate } from "../../base/text/units.ts";
import { channelsName, codecName, isLossless } from "../../media/info/codecs.ts";
import { describeStream } from "../../media/info/describe.ts";
import type { AudioStream } from "../../media/info/media-info.ts";
import { type StreamPlan, streamWarnings, type Warning } from "./plan.ts";

const LOWEST_BITRATE_A_CHANNEL = 32_000;

export function soundWarnings(source: AudioStream, plans: readonly StreamPlan[]): Warning[] {
  const made = plans.filter((plan) => plan.source === source);
  const [fullest] = made
    .flatMap(({ output }) => (output?.type === "audio" ? output : []))
    .sort((a, b) => b.channels - a.channels);
  if (!fullest || made.some((plan) => plan.action === "copy")) return [];
  const { codec, channels, bitrate = Infinity } = fullest;
  return streamWarnings(source, {
    "lossless-to-lossy":
      isLossless(source) && `Lossless sound (${describeStream(source)}) becomes lossy ${codecName(codec)}`,
    "channels-reduced":
      channels < source.channels &&
      `${channelsName(source.channels)} sound becomes ${channelsName(channels)} (${channels} channels)`,
    "low-audio-bitrate":
      bitrate / channels < LOWEST_BITRATE_A_CHANNEL &&
      `${formatBitrate(bitrate)} is too little for ${channelsName(channels)} to sound clean`,
  });
}
