import { msg, set } from "../../base/text/message.ts";
import { formatBitrate } from "../../base/text/units.ts";
import type { Container } from "../../media/containers/containers.ts";
import { channelsName, codecName, hasCustomLayout } from "../../media/info/codecs.ts";
import type { AudioStream } from "../../media/info/media-info.ts";
import type { Device } from "./device.ts";
import { deviceReason, type Reason, type ReasonCode } from "./reason.ts";
import { entriesFor, exceeds, nearestMiss, profileFits } from "./support.ts";

/** Encoders land a few percent off the rate that they were asked for. */
export const AUDIO_BITRATE_SLACK = 1.1;

/** Every limit of the device that the sound breaks. `passthrough` names what the user's receiver takes. */
export function audioReasons(
  device: Device,
  audio: AudioStream,
  container: Container,
  passthrough: readonly string[],
): Reason[] {
  const codec = codecName(audio.codec);
  const miss = (code: ReasonCode, what: string): Reason => deviceReason(device, code, `cannot play ${what}`);
  const usable = device.audio.filter((entry) => !entry.passthrough || passthrough.includes(entry.codec));
  if (!passthrough.includes(audio.codec) && onlyPassesThrough(device, audio)) {
    const limit = msg`cannot play ${codec} without a receiver (if one is attached, ${set("passthrough", audio.codec)})`;
    return [deviceReason(device, "audio-codec", limit)];
  }
  return nearestMiss(device, usable, audio, container, (entry) => {
    const { channels = Infinity, bitrate = Infinity } = entry;
    return [
      audio.channels > channels &&
        miss(
          "audio-channels",
          `${codec} beyond ${channelsName(channels)}, and this is ${channelsName(audio.channels)}`,
        ),
      !profileFits(entry, audio.profile) && miss("audio-profile", `the ${codec} profile "${audio.profile}"`),
      hasCustomLayout(audio) && miss("audio-layout", "AAC with a non-standard channel layout"),
      exceeds(audio.bitrate, bitrate, AUDIO_BITRATE_SLACK) &&
        miss(
          "audio-bitrate",
          `${codec} above ${formatBitrate(bitrate)}, and this is ${formatBitrate(audio.bitrate ?? 0)}`,
        ),
      audio.sampleRate !== undefined &&
        entry.sampleRates?.includes(audio.sampleRate) === false &&
        miss("audio-sample-rate", `${codec} at ${audio.sampleRate} Hz`),
    ].filter((reason) => reason !== false);
  });
}

export function onlyPassesThrough(device: Device, audio: AudioStream): boolean {
  const entries = entriesFor(device.audio, audio.codec);
  return entries.length > 0 && entries.every((entry) => entry.passthrough);
}
