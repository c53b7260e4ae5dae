import type { Device, Model } from "../device.ts";
import { ANDROID_TV_APPS, closedAndroidApp, kodi } from "./apps.ts";
import {
  audio,
  DOLBY_VISION,
  EVERY_LIST,
  fullHd,
  h264,
  hevc,
  mpeg2,
  mpeg4,
  SERVED_TEXT,
  STATIC_HDR,
  subtitles,
  uhd,
  vc1,
  vp8,
  vp9,
} from "./entries.ts";
import { partlyAssumed, SOURCE } from "./sources.ts";

const { nvidia, android, jellyfinAndroid, jellyfinAndroidTv, assumed } = SOURCE;

export const SHIELD: Model = {
  id: "shield",
  name: "Nvidia Shield (2019)",
  containers: ["mp4", "mov", "mkv", "webm", "ts", "m2ts", "avi", "wmv"],
  video: [
    h264(partlyAssumed(nvidia, "interlacing"), { modes: [uhd(60)], interlaced: true }),
    hevc(`${nvidia}; HLG and Dolby Vision: ${jellyfinAndroidTv}`, {
      modes: [uhd(60)],
      hdr: [...STATIC_HDR, ...DOLBY_VISION, "dv7"],
      assumed: ["interlaced"],
    }),
    vp9(nvidia, { modes: [uhd(60)] }),
    mpeg4(nvidia, { modes: [fullHd(60)], assumed: ["resolution", "interlaced"] }),
    ...[mpeg2, vc1].map((codec) => codec(jellyfinAndroidTv, { modes: [fullHd(60)], assumed: ["resolution"] })),
  ],
  audio: [
    ...audio(nvidia, ["aac", "mp3", "flac", "vorbis", "pcm", "wmav2"], { channels: 8 }),
    ...audio(nvidia, ["ac3", "eac3", "dts", "truehd"], { channels: 8, passthrough: true }),
  ],
  subtitles: subtitles(assumed, ["subrip"]),
  source: nvidia,
  assumed: ["containers", "video", "subtitles"],
  confirmed: ["av1"],
  apps: ANDROID_TV_APPS,
};

function jellyfinPhone(device: Device): Device {
  return {
    ...device,
    audio: [
      ...device.audio,
      ...audio(jellyfinAndroid, ["ac3"], { channels: 8 }),
      ...audio(jellyfinAndroid, ["eac3", "dts", "truehd"], { channels: 8, containers: ["mkv"] }),
    ],
    subtitles: subtitles(jellyfinAndroid, [...SERVED_TEXT, "hdmv_pgs_subtitle", "dvb_subtitle"]),
    assumed: ["video"],
  };
}

export const ANDROID_PHONE: Model = {
  id: "android_phone",
  name: "Android phone",
  containers: ["mp4", "mkv", "webm", "ts"],
  video: [h264, hevc, vp8, vp9].map((codec) =>
    codec(jellyfinAndroid, {
      modes: [fullHd(60)],
      assumed: ["resolution", "frame-rate", "interlaced", "hdr", "dolby-vision"],
    }),
  ),
  audio: [
    ...audio(android, ["aac"], { channels: 6 }),
    ...audio(android, ["mp3", "flac", "opus", "vorbis"], { channels: 2 }),
  ],
  subtitles: subtitles(assumed, ["subrip"]),
  source: jellyfinAndroid,
  assumed: EVERY_LIST,
  apps: { jellyfin: jellyfinPhone, plex: closedAndroidApp, emby: closedAndroidApp, kodi },
};
