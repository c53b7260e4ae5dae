import type { Device, HdrKind, Model, PictureLimit, VideoSupport } from "../device.ts";
import { withCodecs, withServedText, withVideo } from "./apps.ts";
import {
  alsoAssumed,
  audio,
  av1,
  DOLBY_VISION,
  fullHd,
  h264,
  hevc,
  mpeg4,
  SERVED_TEXT,
  STATIC_HDR,
  subtitles,
  uhd,
  vp9,
} from "./entries.ts";
import { SOURCE } from "./sources.ts";

const { roku, jellyfinRoku } = SOURCE;

/** Roku's bitrates are advice for streaming, which users report exceeding, and the Jellyfin app can lift them. */
const ADVICE: PictureLimit[] = ["bitrate"];

/** Roku's list is for streaming too. The Jellyfin app plays these from files, by a setting or where the model has them. */
const UNLISTED = ["mpeg1video", "mpeg2video", "mpeg4", "h263", "vp8"];

function jellyfin(device: Device, more: VideoSupport[]): Device {
  // Anamorphic video is off by default, and a setting.
  const video = withVideo(device, jellyfinRoku, (entry) => ({
    anamorphic: false,
    ...alsoAssumed(entry, "anamorphic"),
  }));
  return {
    ...device,
    video: withCodecs(video, [mpeg4(jellyfinRoku, { modes: [fullHd(60)], interlaced: true }), ...more]),
    audio: device.audio.map((entry) => (entry.codec === "aac" ? { ...entry, exceptProfiles: ["main"] } : entry)),
    subtitles: subtitles(jellyfinRoku, SERVED_TEXT),
  };
}

type Abilities = { hdr?: HdrKind[]; aacChannels?: number; isTv?: boolean };

/** Those with HDR are the 4K models. */
function player(id: string, name: string, { hdr, aacChannels = 2, isTv }: Abilities): Model {
  // A TV's AV1 and Dolby Vision vary by model.
  const inJellyfin = hdr && !isTv ? [av1(jellyfinRoku, { ...limits4k(hdr), level: 5.1, assumed: ADVICE })] : [];
  return {
    id,
    name,
    containers: ["mp4", "mov", "mkv", "webm"],
    video: [
      h264(roku, { level: 4.2, modes: [fullHd(60)], bitrate: 10e6, assumed: [...ADVICE, "interlaced"] }),
      ...(hdr ? video4k(hdr, isTv ? [...ADVICE, "dolby-vision"] : ADVICE) : []),
    ],
    audio: [
      ...audio(roku, ["aac"], { channels: 2, bitrate: 256e3, sampleRates: [44_100, 48_000] }),
      ...(aacChannels > 2 ? audio(roku, ["aac"], { channels: aacChannels, sampleRates: [44_100, 48_000] }) : []),
      ...audio(roku, ["mp3", "pcm", "alac"], { channels: 2 }),
      ...audio(roku, ["flac", "opus", "vorbis"], { channels: 2, containers: ["mkv", "webm"] }),
      ...audio(roku, ["ac3", "eac3"], { channels: 8, bitrate: 768e3, passthrough: true }),
      ...audio(roku, ["dts"], { channels: 8, containers: ["mkv"], passthrough: true }),
    ],
    subtitles: subtitles(SOURCE.assumed, ["subrip"], { containers: ["mkv"] }),
    stereoBesidePassthrough: true,
    assumed: hdr ? [...UNLISTED, "av1"] : UNLISTED,
    source: roku,
    apps: { jellyfin: (device) => jellyfin(device, inJellyfin), plex: withServedText, emby: withServedText },
  };
}

const limits4k = (hdr: HdrKind[]): Partial<VideoSupport> => ({ modes: [uhd(60)], bitrate: 40e6, hdr });

const video4k = (hdr: HdrKind[], assumed: PictureLimit[]): VideoSupport[] => [
  hevc(`${roku}; Dolby Vision profile 8: ${jellyfinRoku}`, { ...limits4k(hdr), level: 5.1, assumed }),
  vp9(roku, {
    ...limits4k(hdr.filter((kind) => !DOLBY_VISION.includes(kind))),
    containers: ["mkv", "webm"],
    assumed: ADVICE,
  }),
];

const PLUS: HdrKind[] = [...STATIC_HDR, "hdr10plus"];

// The Ultra and the TVs mix multichannel AAC down by themselves.
export const ROKUS: Model[] = [
  player("roku_express", "Roku Express", {}),
  player("roku_express_4k", "Roku Express 4K", { hdr: PLUS }),
  player("roku_streaming_stick_4k", "Roku Streaming Stick 4K", { hdr: [...PLUS, ...DOLBY_VISION] }),
  player("roku_ultra", "Roku Ultra", { hdr: [...STATIC_HDR, ...DOLBY_VISION], aacChannels: 6 }),
  player("roku_tv_4k", "Roku 4K TV", { hdr: STATIC_HDR, aacChannels: 6, isTv: true }),
  player("roku_tv_1080p", "Roku 1080p TV", { aacChannels: 6, isTv: true }),
];
