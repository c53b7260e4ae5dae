import type { Device, Model } from "../device.ts";
import { APPLE_TAGS } from "./apple.ts";
import { jellyfinWeb, withServedText } from "./apps.ts";
import {
  audio,
  av1,
  DOLBY_VISION,
  H264_PROFILES,
  h264,
  hevc,
  SERVED_TEXT,
  STATIC_HDR,
  subtitles,
  vp8,
  vp9,
} from "./entries.ts";
import { SOURCE } from "./sources.ts";

// Only what the browser plays on every machine. HEVC, MKV and Dolby audio in Chrome and Firefox depend on the system.
const source = SOURCE.jellyfinWeb;

function plex(device: Device): Device {
  return {
    ...device,
    containers: ["mp4"],
    video: device.video.filter(({ codec }) => codec === "h264" || codec === "hevc"),
    audio: device.audio.filter(({ codec }) => codec === "aac"),
    subtitles: subtitles(SOURCE.mediaLyze, SERVED_TEXT),
    source: SOURCE.mediaLyze,
    assumed: ["hevc", "av1", "vp9"],
  };
}

const browser = { subtitles: [], source, apps: { plex, jellyfin: jellyfinWeb, emby: withServedText } };
const OPEN_AUDIO = audio(source, ["aac", "mp3", "opus", "flac", "vorbis"], { channels: 8 });

export const BROWSERS: Model[] = [
  {
    ...browser,
    id: "chrome",
    name: "Chrome",
    containers: ["mp4", "mov", "webm"],
    video: [
      h264(source, { level: 5.2, profiles: [...H264_PROFILES, "high 10"], bitDepth: 10 }),
      vp8(source, {}),
      vp9(source, { hdr: STATIC_HDR }),
      av1(source, { hdr: STATIC_HDR }),
    ],
    audio: OPEN_AUDIO,
    firstAudioOnly: true,
    assumed: ["hevc"],
  },
  {
    ...browser,
    id: "firefox",
    name: "Firefox",
    containers: ["mp4", "webm"],
    video: [
      h264(source, { level: 5.2 }),
      vp8(source, {}),
      vp9(source, { assumed: ["hdr"] }),
      av1(source, { assumed: ["hdr"] }),
    ],
    assumed: ["hevc"],
    audio: OPEN_AUDIO,
    firstAudioOnly: true,
  },
  {
    ...browser,
    id: "safari",
    name: "Safari",
    containers: ["mp4", "mov"],
    video: [
      h264(source, { level: 5.2 }),
      hevc(source, { modes: [{ fps: 60 }], tags: APPLE_TAGS, hdr: [...STATIC_HDR, ...DOLBY_VISION] }),
    ],
    audio: [
      ...audio(source, ["aac", "ac3", "eac3", "alac", "flac"], { channels: 8 }),
      ...audio(source, ["opus"], { channels: 2 }),
    ],
    subtitles: subtitles(SOURCE.assumed, ["mov_text"]),
    assumed: ["av1", "vp9"],
  },
];
