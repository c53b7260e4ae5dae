import type { Device, Model, VideoSupport } from "../device.ts";
import {
  alsoAssumed,
  audio,
  DISC_BITMAPS,
  EVERY_AUDIO,
  EVERY_CONTAINER,
  EVERY_LIST,
  EVERY_SUBTITLE,
  fullHd,
  hi10,
  inSoftware,
  mpeg2,
  OLDER_VIDEO,
  SERVED_TEXT,
  subtitles,
  vp8,
} from "./entries.ts";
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

/** Adds the codecs that it lacks. */
export const withCodecs = (video: VideoSupport[], more: VideoSupport[]): VideoSupport[] => [
  ...video,
  ...more.filter(({ codec }) => !video.some((entry) => entry.codec === codec)),
];

export function jellyfinWeb(device: Device): Device {
  return {
    ...device,
    subtitles: subtitles(SOURCE.jellyfinWeb, [...SERVED_TEXT, "ass"]),
    assumed: device.assumed?.filter((list) => list !== "subtitles"),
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

const ANDROID_TV_VIDEO = [mpeg2, vp8].map((codec) =>
  codec(SOURCE.jellyfinAndroidTv, { modes: [fullHd(60)], assumed: ["resolution"] }),
);

function jellyfinAndroidTv(device: Device): Device {
  const source = SOURCE.jellyfinAndroidTv;
  const codecs = EVERY_AUDIO.filter((codec) => !codec.startsWith("wma"));
  // The app has no rule on interlacing, and its 100 Mb/s is only the default of a setting.
  const video = withVideo(device, source, (entry) => ({
    interlaced: true,
    ...(entry.bitrate ? {} : { bitrate: 100e6, ...alsoAssumed(entry, "bitrate") }),
    ...limitRefFrames(entry),
  }));
  return {
    ...device,
    containers: ["mp4", "mov", "mkv", "webm", "ts", "wmv"],
    video: withCodecs(video, ANDROID_TV_VIDEO).filter(({ codec }) => codec !== "mpeg4"),
    audio: audio(source, codecs, { channels: 8 }),
    // ASS is off by default.
    subtitles: subtitles(source, [...SERVED_TEXT, ...DISC_BITMAPS]),
    firstAudioOnly: false,
    // The app asks the device about these.
    assumed: ["av1", "vc1", "mpeg1video"],
    source,
  };
}

/** Plex and Emby publish neither their code nor their limits. They can decode in software what the hardware cannot. */
export function closedAndroidApp(device: Device): Device {
  const video = device.video.map((entry) => ({
    ...entry,
    ...(entry.codec === "h264" && alsoAssumed(entry, "interlaced", "profile", "bit-depth")),
  }));
  return {
    ...device,
    containers: [...new Set([...device.containers, "mkv" as const])],
    video,
    subtitles: subtitles(SOURCE.assumed, [...SERVED_TEXT, "hdmv_pgs_subtitle", "dvd_subtitle"]),
    firstAudioOnly: false,
    assumed: EVERY_LIST,
    source: SOURCE.assumed,
  };
}

const closedAndroidTvApp = (device: Device): Device =>
  closedAndroidApp({ ...device, video: withCodecs(device.video, ANDROID_TV_VIDEO) });

/** Kodi has ffmpeg's demuxers and decoders beside the device's video hardware. */
export function kodi(device: Device): Device {
  const source = SOURCE.jellyfinKodi;
  const video = withVideo(device, source, () => ({ interlaced: true, dualLayerFallback: true }));
  return {
    ...device,
    containers: EVERY_CONTAINER,
    video: [...withCodecs(video, inSoftware(source, OLDER_VIDEO)), hi10(source, { modes: [fullHd(30)] })],
    audio: audio(source, EVERY_AUDIO, { channels: 8 }),
    subtitles: subtitles(source, EVERY_SUBTITLE),
    firstAudioOnly: false,
    assumed: EVERY_LIST,
    source,
  };
}

export const ANDROID_TV_APPS: Model["apps"] = {
  jellyfin: jellyfinAndroidTv,
  plex: closedAndroidTvApp,
  emby: closedAndroidTvApp,
  kodi,
};

/** Plex or Emby where it follows the device's own limits, and its server hands over text subtitles. */
export function withServedText(device: Device): Device {
  return {
    ...device,
    subtitles: subtitles(SOURCE.assumed, SERVED_TEXT),
    assumed: [...new Set([...(device.assumed ?? []), "subtitles"])],
  };
}
