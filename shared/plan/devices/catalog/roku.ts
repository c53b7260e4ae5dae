import type { Device, HdrKind, Model, VideoSupport } from "../device.ts";
import { plexWithText, withVideo } from "./apps.ts";
import { audio, DOLBY_VISION, fullHd, h264, hevc, SERVED_TEXT, STATIC_HDR, subtitles, uhd, vp9 } from "./entries.ts";
import { SOURCE } from "./sources.ts";

const { roku, jellyfinRoku } = SOURCE;

function jellyfin(device: Device): Device {
  return {
    ...device,
    video: withVideo(device, jellyfinRoku, () => ({ anamorphic: false })),
    audio: device.audio.map((entry) => (entry.codec === "aac" ? { ...entry, exceptProfiles: ["main"] } : entry)),
    subtitles: subtitles(jellyfinRoku, SERVED_TEXT),
  };
}

function player(id: string, name: string, video: VideoSupport[], aacChannels = 2): Model {
  return {
    id,
    name,
    containers: ["mp4", "mov", "mkv", "webm"],
    video: [h264(roku, { level: 4.2, modes: [fullHd(60)], bitrate: 10e6 }), ...video],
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
    source: roku,
    apps: { jellyfin, plex: plexWithText },
  };
}

// AV1 is left out: only some models have it, and Roku documents it for DASH streams alone.
const video4k = (hdr: HdrKind[]): VideoSupport[] => [
  hevc(`${roku}; Dolby Vision profile 8: ${jellyfinRoku}`, {
    level: 5.1,
    modes: [uhd(60)],
    bitrate: 40e6,
    hdr: [...hdr, ...DOLBY_VISION],
  }),
  vp9(roku, { modes: [uhd(60)], bitrate: 40e6, containers: ["mkv", "webm"], hdr }),
];

export const ROKUS: Model[] = [
  player("roku_express", "Roku Express", []),
  player("roku_streaming_stick_4k", "Roku Streaming Stick 4K", video4k([...STATIC_HDR, "hdr10plus"])),
  // The Ultra mixes multichannel AAC down by itself.
  player("roku_ultra", "Roku Ultra", video4k(STATIC_HDR), 6),
];
