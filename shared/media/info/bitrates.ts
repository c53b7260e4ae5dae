import { isLossless } from "./codecs.ts";
import { type AudioStream, type MediaInfo, type Stream, streamsOfType } from "./media-info.ts";

/** A generous guess, so that what is left over for the picture is not overstated. */
export function audioBitrate(audio: AudioStream): number {
  if (audio.bitrate !== undefined) return audio.bitrate;
  if (isLossless(audio)) return audio.channels * (audio.sampleRate ?? 48_000) * 16;
  return audio.codec === "dts" ? 1_536_000 : audio.channels * 128_000;
}

/** Matroska and transport streams rarely state a picture's bitrate, so it is taken as the share that the sound leaves. */
export function withEstimatedBitrates(media: MediaInfo, attachmentBytes: number): MediaInfo {
  const videos = streamsOfType(media.streams, "video");
  const unknown = videos.filter((video) => video.bitrate === undefined);
  if (!media.duration || unknown.length === 0) return media;

  const payloadShare = media.container === "ts" || media.container === "m2ts" ? 0.92 : 0.99;
  const total = ((media.size - attachmentBytes) * 8 * payloadShare) / media.duration;
  const sound = streamsOfType(media.streams, "audio").reduce((sum, audio) => sum + audioBitrate(audio), 0);
  const known = videos.reduce((sum, video) => sum + (video.bitrate ?? 0), 0);
  const bitrate = Math.round(Math.max(total - sound - known, total / 20, 1) / unknown.length);
  const estimated = (stream: Stream): Stream =>
    stream.type === "video" && stream.bitrate === undefined ? { ...stream, bitrate, bitrateEstimated: true } : stream;
  return { ...media, streams: media.streams.map(estimated) };
}
