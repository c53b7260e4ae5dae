import type { Device, VideoSupport } from "../device.ts";
import { audio, DISC_BITMAPS, SERVED_TEXT, subtitles } from "./entries.ts";
import { SOURCE } from "./sources.ts";

// What the player apps that run on several families change. An app's own profile decides whether the server
// transcodes, even where the hardware could do more.

export function withVideo(
  device: Device,
  source: string,
  change: (video: VideoSupport) => Partial<VideoSupport>,
): VideoSupport[] {
  return device.video.map((video) => ({ ...video, ...change(video), source: `${video.source}; app: ${source}` }));
}

export function jellyfinWeb(device: Device): Device {
  return {
    ...device,
    video: withVideo(device, SOURCE.jellyfinWeb, () => ({ anamorphic: false })),
    subtitles: subtitles(SOURCE.jellyfinWeb, [...SERVED_TEXT, "ass"]),
  };
}

function limitRefFrames({ codec, modes = [{}] }: VideoSupport): Partial<VideoSupport> {
  if (codec !== "h264") return {};
  return {
    modes: modes.flatMap((mode) => [
      { ...mode, refFrames: 4 },
      { ...mode, width: Math.min(mode.width ?? Infinity, 1899), refFrames: 12 },
      { ...mode, width: Math.min(mode.width ?? Infinity, 1199) },
    ]),
  };
}

export function jellyfinAndroidTv(device: Device): Device {
  const source = SOURCE.jellyfinAndroidTv;
  const codecs = ["aac", "mp3", "mp2", "flac", "alac", "opus", "vorbis", "pcm", "ac3", "eac3", "dts", "truehd"];
  const video = withVideo(device, source, (entry) => ({ bitrate: entry.bitrate ?? 100e6, ...limitRefFrames(entry) }));
  return {
    ...device,
    containers: ["mp4", "mov", "mkv", "webm", "ts"],
    video: video.filter(({ codec }) => codec !== "mpeg4"),
    audio: audio(source, codecs, { channels: 8 }),
    subtitles: subtitles(source, [...SERVED_TEXT, ...DISC_BITMAPS]),
    firstAudioOnly: false,
    source,
  };
}

export function plexAndroid(device: Device): Device {
  return {
    ...device,
    containers: [...new Set([...device.containers, "mkv" as const])],
    subtitles: subtitles(SOURCE.assumed, [...SERVED_TEXT, "hdmv_pgs_subtitle", "dvd_subtitle"]),
    firstAudioOnly: false,
    source: SOURCE.assumed,
  };
}

/** Plex where it follows the device's own limits and serves text subtitles. */
export function plexWithText(device: Device): Device {
  return { ...device, subtitles: subtitles(SOURCE.assumed, SERVED_TEXT) };
}
