import type { HdrKind, Model, PictureLimit, VideoSupport } from "../device.ts";
import { ANDROID_TV_APPS } from "./apps.ts";
import { audio, av1, DOLBY_VISION, EVERY_LIST, fullHd, h264, hevc, mpeg2, subtitles, uhd, vp9 } from "./entries.ts";
import { partlyAssumed, SOURCE } from "./sources.ts";

const { assumed, jellyfinAndroidTv: app } = SOURCE;
const HDR: HdrKind[] = ["hdr10", "hdr10plus", "hlg"];
const UNCONFIRMED: PictureLimit[] = ["level", "interlaced"];

function player(id: string, name: string, video: VideoSupport[], failsOnDualHdr = false): Model {
  return {
    id,
    name,
    containers: ["mp4", "mkv", "webm", "ts"],
    video: [...video, mpeg2(app, { modes: [fullHd(60)], assumed: ["resolution"] })],
    audio: [
      ...audio(app, ["aac", "flac", "opus"], { channels: 6 }),
      ...audio(app, ["mp3", "vorbis"], { channels: 2 }),
      ...audio(assumed, ["ac3", "eac3", "dts", "truehd"], { channels: 8, passthrough: true }),
    ],
    subtitles: subtitles(assumed, ["subrip"]),
    failsOnDualHdr,
    assumed: EVERY_LIST,
    source: app,
    apps: ANDROID_TV_APPS,
  };
}

const video4k = (source: string, av1Source?: string): VideoSupport[] => [
  h264(source, { level: 5.1, modes: [uhd(60)], assumed: UNCONFIRMED }),
  hevc(source, { level: 5.1, modes: [uhd(60)], hdr: [...HDR, ...DOLBY_VISION], assumed: UNCONFIRMED }),
  vp9(source, { modes: [uhd(60)], hdr: HDR }),
  ...(av1Source ? [av1(av1Source, { modes: [uhd(60)], bitrate: 40e6, hdr: HDR, assumed: ["bitrate"] })] : []),
];

const amazon = partlyAssumed(SOURCE.amazon, "HLG and Dolby Vision");
const mediaLyze = partlyAssumed(SOURCE.mediaLyze, "HLG and Dolby Vision");

export const FIRE_TVS: Model[] = [
  // The id also covers the 2018 stick, which has no AV1.
  player("fire_tv_stick_4k", "Fire TV Stick 4K", video4k(amazon), true),
  player("fire_tv_stick_4k_2023", "Fire TV Stick 4K (2023)", video4k(amazon, assumed), true),
  player("fire_tv_stick_4k_max", "Fire TV Stick 4K Max", video4k(mediaLyze, SOURCE.users), true),
  player("fire_tv_cube_3rd_gen", "Fire TV Cube (3rd gen)", video4k(assumed, assumed)),
];

const FULL_HD_VIDEO = [
  h264(assumed, { level: 4.2, modes: [fullHd(60)], assumed: UNCONFIRMED }),
  hevc(assumed, { level: 4.1, modes: [fullHd(60)], hdr: HDR, assumed: UNCONFIRMED }),
  vp9(assumed, { modes: [fullHd(60)], hdr: HDR }),
];

export const FIRE_TV_HD_STICKS: Model[] = [
  player("fire_tv_stick_3rd_gen", "Fire TV Stick (3rd gen)", FULL_HD_VIDEO),
  player("fire_tv_stick_lite", "Fire TV Stick Lite", FULL_HD_VIDEO),
  player("fire_tv_stick_hd", "Fire TV Stick HD", FULL_HD_VIDEO),
];
