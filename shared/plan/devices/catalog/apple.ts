import type { HdrKind, Model, VideoSupport } from "../device.ts";
import { APPLE_APPS } from "./apple-apps.ts";
import { alsoAssumed, audio, DOLBY_VISION, fullHd, h264, hevc, STATIC_HDR, subtitles, uhd } from "./entries.ts";
import { partlyAssumed, SOURCE } from "./sources.ts";

const { apple, swiftfin, assumed } = SOURCE;

export const APPLE_TAGS = ["hvc1", "dvh1"];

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
    apps: APPLE_APPS,
  };
}

const video4k = (source: string, hdr: HdrKind[]): VideoSupport[] => [
  h264(source, { modes: [uhd(60)] }),
  hevc(`${source}; Dolby Vision profiles 7 and 8: ${swiftfin}`, {
    modes: [uhd(60)],
    tags: APPLE_TAGS,
    hdr: [...hdr, ...DOLBY_VISION],
    dualLayerFallback: true,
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

function handheld(id: string, name: string): Model {
  const video = video4k(swiftfin, STATIC_HDR).map((entry) => ({ ...entry, ...alsoAssumed(entry, "resolution") }));
  // AV1 needs an A17 Pro or M3.
  return { ...player(id, name, video), assumed: ["av1"] };
}

export const APPLE_HANDHELDS: Model[] = [handheld("iphone", "iPhone"), handheld("ipad", "iPad")];
