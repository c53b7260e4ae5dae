import { type Message, msg, set } from "../../base/text/message.ts";
import { formatBitrate } from "../../base/text/units.ts";
import type { Container } from "../../media/containers/containers.ts";
import { channelsName, codecName, hasCustomLayout, isSurround } from "../../media/info/codecs.ts";
import type { AudioStream } from "../../media/info/media-info.ts";
import type { Device } from "./device.ts";
import { soundFormat } from "./format.ts";
import { corrected, hasLearnedOf, isLifted } from "./learned.ts";
import { perTarget } from "./per-target.ts";
import { deviceReason, type Reason, type ReasonCode } from "./reason.ts";
import { modelIdOf, receivedBy } from "./receivers.ts";
import { entriesFor, exceeds, nearestMiss, profileFits } from "./support.ts";
import type { Target } from "./target.ts";

/** Encoders land a few percent off the rate that they were asked for. */
export const AUDIO_BITRATE_SLACK = 1.1;

/** All that the rules below are shown of a track, and so the key of their answers. */
type AudioFormat = Pick<AudioStream, "type" | "codec" | "profile" | "channels" | "layout" | "sampleRate"> & {
  /** Most files have their own bitrate, so it is shown only where it is above some device's limit. */
  excessBitrate?: number;
};

const lowestLimit = perTarget((target, codec: string) =>
  Math.min(...target.flatMap((device) => entriesFor(device.audio, codec).map(({ bitrate }) => bitrate ?? Infinity))),
);

const isLearned = perTarget((target, codec: string) => target.some((device) => hasLearnedOf(device, codec)));

const formatReasons = perTarget((target, audio: AudioFormat, container: Container, passthrough: readonly string[]) =>
  target.flatMap((device) =>
    deviceMisses(device, audio, container, receivedBy(device, passthrough), target.length > 1),
  ),
);

/** Every limit of the devices that the sound breaks. `passthrough` names what the user's receiver takes. */
export function audioReasons(
  target: Target,
  audio: AudioStream,
  container: Container,
  passthrough: readonly string[],
): Reason[] {
  const { type, codec, profile, channels, layout, sampleRate, bitrate } = audio;
  const excessBitrate = exceeds(bitrate, lowestLimit(target, codec), AUDIO_BITRATE_SLACK) ? bitrate : undefined;
  const format = { type, codec, profile, channels, layout, sampleRate, excessBitrate };
  const listed = formatReasons(target, format, container, passthrough);
  if (!isLearned(target, codec)) return listed;
  const heard = soundFormat(audio, container);
  return target.flatMap((device) =>
    corrected(
      device,
      heard,
      listed.filter((reason) => reason.device === device.id),
    ),
  );
}

function deviceMisses(
  device: Device,
  audio: AudioFormat,
  container: Container,
  passthrough: readonly string[],
  isOneOfSeveral: boolean,
): Reason[] {
  const codec = codecName(audio.codec);
  const miss = (code: ReasonCode, what: string): Reason => deviceReason(device, code, `cannot play ${what}`);
  const usable = device.audio.filter((entry) => !entry.passthrough || passthrough.includes(entry.codec));
  if (!passthrough.includes(audio.codec) && onlyPassesThrough(device, audio)) {
    const limit = (value: string): Message =>
      msg`cannot play ${codec} without a receiver (if one is attached, ${set("passthrough", value)})`;
    if (!isOneOfSeveral) return [deviceReason(device, "audio-codec", limit(audio.codec))];
    // Devices that share a limit are named in one sentence, which then cannot give one id.
    const own = deviceReason(device, "audio-codec", limit(`${modelIdOf(device.id)}:${audio.codec}`));
    return [{ ...own, limit: limit(`DEVICE:${audio.codec}`) }];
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
      exceeds(audio.excessBitrate, bitrate, AUDIO_BITRATE_SLACK) &&
        miss(
          "audio-bitrate",
          `${codec} above ${formatBitrate(bitrate)}, and this is ${formatBitrate(audio.excessBitrate ?? 0)}`,
        ),
      audio.sampleRate !== undefined &&
        entry.sampleRates?.includes(audio.sampleRate) === false &&
        miss("audio-sample-rate", `${codec} at ${audio.sampleRate} Hz`),
    ].filter((reason) => reason !== false);
  });
}

/** Some devices want a stereo track beside sound that they only hand on to a receiver. */
export function stereoReasons(device: Device, audio: AudioStream, container: Container): Reason[] {
  if (!device.stereoBesidePassthrough || !isSurround(audio) || !onlyPassesThrough(device, audio)) return [];
  if (isLifted(device, "audio-stereo", soundFormat(audio, container))) return [];
  return [deviceReason(device, "audio-stereo", "cannot play surround sound without a stereo track beside it")];
}

export function onlyPassesThrough(device: Device, audio: AudioFormat): boolean {
  const entries = entriesFor(device.audio, audio.codec);
  return entries.length > 0 && entries.every((entry) => entry.passthrough);
}
