import type { Container } from "../../media/containers/containers.ts";
import { codecName } from "../../media/info/codecs.ts";
import {
  type AudioStream,
  inMainShape,
  type MediaInfo,
  type Stream,
  streamsOfType,
} from "../../media/info/media-info.ts";
import { audioReasons } from "./audio-support.ts";
import type { Device } from "./device.ts";
import { subtitleFormat } from "./format.ts";
import { limitReasons } from "./learned.ts";
import { deviceReason, type Reason } from "./reason.ts";
import { showsSubtitle, unlisted } from "./support.ts";
import type { Target } from "./target.ts";
import { videoReasons } from "./video-support.ts";

export function subtitleReasons(device: Device, codec: string, container: Container): Reason[] {
  if (showsSubtitle(device, codec, container)) return [];
  const learned = limitReasons(device, subtitleFormat(codec, container));
  if (learned.length > 0) return learned;
  const reason = deviceReason(device, "subtitle-codec", `cannot show embedded ${codecName(codec)} subtitles`);
  return [unlisted(device, "subtitles", reason)];
}

/** Why the device does not play this stream as it is. Attachments and data are no obstacle. `chosen` words the advice. */
export function streamReasons(
  device: Device,
  stream: Stream,
  container: Container,
  passthrough: readonly string[],
  chosen: Target = [device],
): Reason[] {
  if (stream.type === "video") return videoReasons([device], inMainShape(stream), container);
  if (stream.type === "audio") {
    return audioReasons(chosen, stream, container, passthrough).filter((reason) => reason.device === device.id);
  }
  return stream.type === "subtitle" ? subtitleReasons(device, stream.codec, container) : [];
}

/** The sound that starts by itself on the device. */
export function startingSound(
  { firstAudioOnly }: Pick<Device, "firstAudioOnly">,
  { streams }: MediaInfo,
): AudioStream | undefined {
  const tracks = streamsOfType(streams, "audio");
  return (firstAudioOnly ? undefined : tracks.find(({ flags }) => flags.default)) ?? tracks[0];
}
