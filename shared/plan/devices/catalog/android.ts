import type { Device, Model } from "../device.ts";
import { jellyfinAndroidTv, plexAndroid } from "./apps.ts";
import { audio, DOLBY_VISION, fullHd, h264, hevc, SERVED_TEXT, subtitles, uhd, vp8, vp9 } from "./entries.ts";
import { partlyAssumed, SOURCE } from "./sources.ts";

const { nvidia, android, jellyfinAndroid, assumed } = SOURCE;

export const SHIELD: Model = {
  id: "shield",
  name: "Nvidia Shield (2019)",
  containers: ["mp4", "mov", "mkv", "webm", "ts", "m2ts", "avi"],
  video: [
    h264(partlyAssumed(nvidia, "interlacing"), { modes: [uhd(60)], interlaced: true }),
    hevc(`${nvidia}; Dolby Vision: ${SOURCE.users}`, { modes: [uhd(60)], hdr: ["hdr10", ...DOLBY_VISION, "dv7"] }),
    vp9(nvidia, { modes: [uhd(60)] }),
  ],
  audio: [
    ...audio(nvidia, ["aac", "mp3", "flac", "vorbis", "pcm", "wmav2"], { channels: 8 }),
    ...audio(nvidia, ["ac3", "eac3", "dts", "truehd"], { channels: 8, passthrough: true }),
  ],
  subtitles: subtitles(assumed, ["subrip"]),
  source: nvidia,
  apps: { jellyfin: jellyfinAndroidTv, plex: plexAndroid },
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
  };
}

export const ANDROID_PHONE: Model = {
  id: "android_phone",
  name: "Android phone",
  containers: ["mp4", "mkv", "webm", "ts"],
  video: [h264, hevc, vp8, vp9].map((codec) => codec(partlyAssumed(jellyfinAndroid, "1080p"), { modes: [fullHd(60)] })),
  audio: [
    ...audio(android, ["aac"], { channels: 6 }),
    ...audio(android, ["mp3", "flac", "opus", "vorbis"], { channels: 2 }),
  ],
  subtitles: subtitles(assumed, ["subrip"]),
  source: jellyfinAndroid,
  apps: { jellyfin: jellyfinPhone, plex: plexAndroid },
};
