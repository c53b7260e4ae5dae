import type { Device, HdrKind, Model, VideoSupport } from "../device.ts";
import { plexWithText, withVideo } from "./apps.ts";
import {
  audio,
  DISC_BITMAPS,
  DOLBY_VISION,
  fullHd,
  h264,
  hevc,
  SERVED_TEXT,
  STATIC_HDR,
  subtitles,
  uhd,
} from "./entries.ts";
import { partlyAssumed, SOURCE } from "./sources.ts";

const { apple, swiftfin, assumed } = SOURCE;

export const APPLE_TAGS = ["hvc1", "dvh1"];

/** An app with its own demuxer and audio decoders, on the device's video hardware. */
function ownEngine(
  device: Device,
  source: string,
  moreAudio: string[],
  video: (entry: VideoSupport) => Partial<VideoSupport>,
): Device {
  return {
    ...device,
    containers: ["mp4", "mov", "mkv", "webm", "ts", "m2ts", "avi"],
    video: withVideo(device, source, (entry) => ({ tags: undefined, ...video(entry) })),
    audio: [
      ...device.audio,
      ...audio(source, ["aac", "dts", "opus", "vorbis", "pcm", "mp2", ...moreAudio], { channels: 8 }),
    ],
    subtitles: subtitles(source, [...SERVED_TEXT, "ass", ...DISC_BITMAPS]),
    source,
  };
}

const jellyfin = (device: Device): Device =>
  ownEngine(device, swiftfin, [], ({ codec, hdr }) => ({
    anamorphic: false,
    interlaced: codec === "h264",
    hdr: hdr?.filter((kind) => !kind.startsWith("dv")),
  }));

const infuse = (device: Device): Device =>
  ownEngine(device, partlyAssumed(SOURCE.users, "audio and subtitles"), ["truehd"], () => ({}));

function player(id: string, name: string, video: VideoSupport[]): Model {
  return {
    id,
    name,
    containers: ["mp4", "mov"],
    video,
    audio: [
      ...audio(partlyAssumed(apple, "5.1"), ["aac"], { channels: 6 }),
      ...audio(apple, ["ac3", "eac3", "alac", "flac"], { channels: 8 }),
      ...audio(apple, ["mp3"], { channels: 2 }),
    ],
    subtitles: subtitles(assumed, ["mov_text"]),
    source: apple,
    apps: { jellyfin, infuse, plex: plexWithText },
  };
}

const video4k = (source: string, hdr: HdrKind[]): VideoSupport[] => [
  h264(source, { modes: [uhd(60)] }),
  hevc(`${source}; Dolby Vision profile 8: ${swiftfin}`, {
    modes: [uhd(60)],
    tags: APPLE_TAGS,
    hdr: [...hdr, ...DOLBY_VISION],
  }),
];

export const APPLE_TVS: Model[] = [
  player("apple_tv_hd", "Apple TV HD", [
    h264(apple, { level: 4.2, modes: [fullHd(60)] }),
    hevc(apple, { modes: [fullHd(30)], tags: APPLE_TAGS }),
  ]),
  player("apple_tv_4k_1st_gen", "Apple TV 4K (1st gen)", video4k(partlyAssumed(apple, "HDR at 60 fps"), ["hdr10"])),
  player("apple_tv_4k_2nd_gen", "Apple TV 4K (2nd gen)", video4k(apple, STATIC_HDR)),
  player("apple_tv_4k_3rd_gen", "Apple TV 4K (3rd gen)", video4k(apple, [...STATIC_HDR, "hdr10plus"])),
];

// AV1 is left out: it needs an A17 Pro or M3.
export const APPLE_HANDHELDS: Model[] = [
  player("iphone", "iPhone", video4k(partlyAssumed(swiftfin, "4K"), STATIC_HDR)),
  player("ipad", "iPad", video4k(partlyAssumed(swiftfin, "4K"), STATIC_HDR)),
];
