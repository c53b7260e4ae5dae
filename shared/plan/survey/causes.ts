import { type Container, containerName } from "../../media/containers/containers.ts";
import { BITMAP_SUBTITLES, channelsName, codecName } from "../../media/info/codecs.ts";
import type { Stream } from "../../media/info/media-info.ts";
import type { ReasonCode } from "../devices/reason.ts";
import type { Plan } from "../planner/plan.ts";

// A reason names a device and a number. A chart needs a few words that thousands of files share.

const CAUSES: Partial<Record<ReasonCode, string>> = {
  language: "Tracks in unwanted languages",
  title: "The title tag",
  "stream-count": "Too many streams",
  "total-bitrate": "Bitrate too high",
  "video-bitrate": "Bitrate too high",
  "video-level": "Video level too high",
  "video-resolution": "Picture too large",
  "video-frame-rate": "Frame rate too high",
  "video-ref-frames": "Too many reference frames",
  "video-profile": "Video profile",
  "video-bit-depth": "Bit depth too high",
  "video-chroma": "4:2:2 or 4:4:4 colour",
  "video-interlaced": "Interlaced video",
  "video-anamorphic": "Anamorphic video",
  "video-rotation": "Rotated video",
  "video-tag": "HEVC tag",
  "video-hdr": "HDR",
  "dolby-vision": "Dolby Vision",
  "extra-video": "A second picture",
  "audio-profile": "Audio profile",
  "audio-layout": "Unusual channel layout",
  "audio-bitrate": "Audio bitrate too high",
  "audio-sample-rate": "Audio sample rate",
  "audio-order": "Track order",
  "track-order": "Track order",
  "audio-stereo": "No stereo track",
  "surround-dropped": "Unplayed surround sound",
  "default-track": "The default track",
};

export const containerCause = (container: Container): string =>
  container === "other" ? "A rare container" : `${containerName(container)} container`;

function causeOf(code: ReasonCode, stream: Stream): string {
  const codec = codecName(stream.codec);
  if (stream.type === "audio" && code === "audio-channels") return `${codec} ${channelsName(stream.channels)} sound`;
  if (stream.type === "subtitle" && BITMAP_SUBTITLES.includes(stream.codec)) return CAUSES[code] ?? "Picture subtitles";
  const kind = stream.type === "audio" ? "sound" : stream.type === "subtitle" ? "subtitles" : stream.type;
  return CAUSES[code] ?? `${codec} ${kind}`;
}

export function causesIn({ streams, reasons: ofFile }: Plan): string[] {
  const causes = new Set<string>();
  for (const { source, reasons } of streams) {
    let last: ReasonCode | undefined;
    for (const reason of reasons) {
      // A track that only steps in for another carries that one's reason.
      const code = reason.promotes ? "default-track" : reason.code;
      // Dozens of devices in a row tend to have the same one.
      if (code !== last) causes.add(causeOf(code, source));
      last = code;
    }
  }
  for (const { code, message } of ofFile) causes.add(CAUSES[code] ?? message);
  return [...causes];
}
