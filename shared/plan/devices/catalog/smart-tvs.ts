import type { Device, HdrKind, Model, VideoSupport } from "../device.ts";
import { jellyfinWeb } from "./apps.ts";
import { audio, av1, DOLBY_VISION, fullHd, h264, hevc, mpeg2, STATIC_HDR, subtitles, uhd, vp9 } from "./entries.ts";
import { partlyAssumed, SOURCE } from "./sources.ts";

const { tvTables, plexTv } = SOURCE;
const both = `${tvTables}; ${SOURCE.jellyfinWeb}`;

/** What Plex promises for every set. Particular models do more, which a custom device can say. */
function plex(device: Device): Device {
  const is4k = device.video.some((video) => video.modes?.some((mode) => (mode.width ?? 0) > 1920));
  return {
    ...device,
    containers: ["mp4"],
    video: [
      h264(plexTv, { level: 4, modes: [fullHd(30)] }),
      ...(is4k ? [hevc(plexTv, { modes: [uhd(30)], bitDepth: 8 })] : []),
    ],
    audio: audio(plexTv, ["aac"], { channels: 6 }),
    subtitles: [],
    source: plexTv,
  };
}

const tv = {
  containers: ["mp4", "mov", "mkv", "webm", "ts", "avi"],
  subtitles: subtitles(tvTables, ["subrip", "webvtt"]),
  source: both,
} satisfies Partial<Device>;

const lg = (id: string, name: string, video: VideoSupport[]): Model => ({
  ...tv,
  id,
  name,
  video: [...video, mpeg2(tvTables, { modes: [fullHd(60)] })],
  // DTS is left out: sets from 2020 to 2022 lack it, and later ones have it by model.
  audio: [
    ...audio(both, ["aac", "ac3", "eac3", "mp3", "pcm"], { channels: 8 }),
    ...audio(both, ["flac"], { channels: 2 }),
    ...audio(SOURCE.assumed, ["dts"], { channels: 8, passthrough: true }),
  ],
  apps: { plex, jellyfin: jellyfinWeb },
});

const samsung = (id: string, name: string, video: VideoSupport[]): Model => ({
  ...tv,
  id,
  name,
  video: [...video, mpeg2(tvTables, { modes: [fullHd(60)] })],
  // FLAC is left out because it lags the picture.
  audio: audio(both, ["aac", "ac3", "eac3", "mp3", "opus", "vorbis", "pcm"], { channels: 6 }),
  maxStreams: 32,
  apps: { plex, jellyfin: (device) => ({ ...jellyfinWeb(device), firstAudioOnly: true }) },
});

const fullHdVideo = (level: number, bitrate?: number): VideoSupport[] => [
  h264(both, { level, modes: [fullHd(60)], bitrate, interlaced: true }),
  hevc(both, { level: 4.1, modes: [fullHd(60)], bitrate }),
];

const rateAssumed = partlyAssumed(both, "bitrate");
const lg4k = { modes: [uhd(60)], bitrate: 60e6, hdr: STATIC_HDR };
const SAMSUNG_HDR: HdrKind[] = [...STATIC_HDR, "hdr10plus"];
const samsung4k = { modes: [uhd(60)], bitrate: 60e6, hdr: SAMSUNG_HDR };

export const LG_TVS: Model[] = [
  lg("lg_webos_4k", "LG 4K TV (webOS 5 or later)", [
    h264(rateAssumed, { level: 5.1, modes: [uhd(30), fullHd(60)], bitrate: 50e6, interlaced: true }),
    hevc(rateAssumed, { ...lg4k, level: 5.1 }),
    // Before webOS 25, Dolby Vision plays only from these containers.
    hevc(rateAssumed, { ...lg4k, level: 5.1, hdr: [...STATIC_HDR, ...DOLBY_VISION], containers: ["mp4", "ts"] }),
    vp9(rateAssumed, lg4k),
    av1(rateAssumed, lg4k),
  ]),
  lg("lg_webos_1080p", "LG 1080p TV", fullHdVideo(4.2)),
];

export const SAMSUNG_TVS: Model[] = [
  samsung("samsung_tizen_4k", "Samsung 4K TV (2020 or later)", [
    h264(rateAssumed, { level: 4.2, modes: [fullHd(60)], bitrate: 60e6, interlaced: true }),
    h264(rateAssumed, { level: 5.1, modes: [{ ...uhd(60), minWidth: 1921 }], bitrate: 60e6 }),
    hevc(tvTables, { ...samsung4k, level: 5.1 }),
    vp9(tvTables, { ...samsung4k, containers: ["webm"] }),
    av1(tvTables, { ...samsung4k, containers: ["webm"] }),
  ]),
  samsung("samsung_tizen_1080p", "Samsung 1080p TV", fullHdVideo(4.1, 40e6)),
];
