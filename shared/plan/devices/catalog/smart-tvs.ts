import type { Device, HdrKind, Model, VideoSupport } from "../device.ts";
import { jellyfinWeb, withServedText, withVideo } from "./apps.ts";
import {
  alsoAssumed,
  audio,
  av1,
  DOLBY_VISION,
  fullHd,
  h264,
  hevc,
  mpeg2,
  mpeg4,
  STATIC_HDR,
  subtitles,
  uhd,
  vc1,
  vp9,
} from "./entries.ts";
import { SOURCE } from "./sources.ts";

const { tvTables } = SOURCE;
const both = `${tvTables}; ${SOURCE.jellyfinWeb}`;

/** Jellyfin plays anamorphic video from webOS 5 and Tizen 6 on. */
const jellyfinByYear = (device: Device): Device => ({
  ...jellyfinWeb(device),
  video: withVideo(device, SOURCE.jellyfinWeb, (entry) => ({ anamorphic: false, ...alsoAssumed(entry, "anamorphic") })),
});

/** Jellyfin has the server remux Dolby Vision of any profile that is in Matroska, before webOS 25. */
const jellyfinBefore25 = (device: Device): Device => ({
  ...jellyfinWeb(device),
  video: device.video.map((entry) =>
    entry.dolbyVisionFallback === false ? { ...entry, dualLayerFallback: false } : entry,
  ),
});

// Plex's own list is a floor for every set ever made. Its app and Emby's use the set's player, and so have its limits.
const closedApps = { plex: withServedText, emby: withServedText };

const tv = {
  containers: ["mp4", "mov", "mkv", "webm", "ts", "m2ts", "avi", "wmv", "mpg"],
  subtitles: subtitles(tvTables, ["subrip", "webvtt"]),
  // The tables differ by year, and only some were at hand.
  assumed: ["containers", "video"],
  source: both,
} satisfies Partial<Device>;

const OLDER = [mpeg2, vc1].map((codec) => codec(both, { modes: [fullHd(60)] }));

const lg = (id: string, name: string, video: VideoSupport[], jellyfin: (device: Device) => Device): Model => ({
  ...tv,
  id,
  name,
  video: [...video, ...OLDER, mpeg4(both, { modes: [fullHd(60)], assumed: ["interlaced"] })],
  // DTS is left out: sets from 2020 to 2022 lack it, and later ones have it by model.
  audio: [
    ...audio(both, ["aac", "ac3", "eac3", "mp2", "mp3", "pcm"], { channels: 8 }),
    ...audio(both, ["flac"], { channels: 2 }),
    ...audio(SOURCE.assumed, ["dts"], { channels: 8, passthrough: true }),
  ],
  apps: { ...closedApps, jellyfin },
});

const samsung = (id: string, name: string, video: VideoSupport[]): Model => ({
  ...tv,
  id,
  name,
  video: [...video, ...OLDER],
  // FLAC is left out because it lags the picture.
  audio: audio(both, ["aac", "ac3", "eac3", "mp2", "mp3", "opus", "vorbis", "pcm"], { channels: 6 }),
  maxStreams: 32,
  // XviD and DivX went in 2018.
  confirmed: ["mpeg4"],
  apps: { ...closedApps, jellyfin: (device) => ({ ...jellyfinByYear(device), firstAudioOnly: true }) },
});

const fullHdVideo = (level: number, bitrate?: number): VideoSupport[] => [
  h264(both, { level, modes: [fullHd(60)], bitrate, interlaced: true }),
  hevc(both, { level: 4.1, modes: [fullHd(60)], bitrate, interlaced: true, assumed: ["hdr"] }),
];

const hevc4k = { level: 5.1, modes: [uhd(60)], bitrate: 80e6, interlaced: true, dualLayerFallback: true };

function lg4k(playsDolbyVisionInMkv: boolean): VideoSupport[] {
  const limits: Partial<VideoSupport> = { modes: [uhd(60)], bitrate: 80e6, hdr: STATIC_HDR, assumed: ["bitrate"] };
  const dolbyVision = hevc(both, { ...limits, ...hevc4k, hdr: [...STATIC_HDR, ...DOLBY_VISION] });
  const byContainer: VideoSupport[] = [
    hevc(both, { ...limits, ...hevc4k, dolbyVisionFallback: false }),
    { ...dolbyVision, containers: ["mp4", "ts"] },
  ];
  return [
    h264(both, {
      level: 5.1,
      modes: [uhd(30), fullHd(60)],
      bitrate: 50e6,
      interlaced: true,
      assumed: ["bitrate", "frame-rate"],
    }),
    ...(playsDolbyVisionInMkv ? [dolbyVision] : byContainer),
    vp9(both, limits),
    av1(both, limits),
  ];
}

export const LG_TVS: Model[] = [
  lg("lg_webos_4k", "LG 4K TV (webOS 5 or later)", lg4k(false), jellyfinBefore25),
  lg("lg_webos_25", "LG 4K TV (webOS 25 or later)", lg4k(true), jellyfinWeb),
  lg("lg_webos_1080p", "LG 1080p TV", fullHdVideo(4.2), jellyfinByYear),
];

const SAMSUNG_HDR: HdrKind[] = [...STATIC_HDR, "hdr10plus"];

/** Samsung names only WebM for these, but the Jellyfin app plays them from MP4 and Matroska too. */
const samsungOpen: Partial<VideoSupport> = {
  modes: [uhd(60)],
  bitrate: 60e6,
  hdr: SAMSUNG_HDR,
  containers: ["webm"],
  assumed: ["bitrate", "containers"],
};

export const SAMSUNG_TVS: Model[] = [
  samsung("samsung_tizen_4k", "Samsung 4K TV (2020 or later)", [
    h264(both, { level: 4.2, modes: [fullHd(60)], bitrate: 60e6, interlaced: true, assumed: ["bitrate"] }),
    h264(both, { level: 5.1, modes: [{ ...uhd(60), minWidth: 1921 }], bitrate: 60e6, assumed: ["bitrate"] }),
    hevc(both, { ...hevc4k, hdr: SAMSUNG_HDR }),
    vp9(tvTables, samsungOpen),
    av1(tvTables, samsungOpen),
  ]),
  samsung("samsung_tizen_1080p", "Samsung 1080p TV", fullHdVideo(4.1, 40e6)),
];
