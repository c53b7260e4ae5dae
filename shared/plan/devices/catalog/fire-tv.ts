import type { HdrKind, Model, VideoSupport } from "../device.ts";
import { jellyfinAndroidTv, plexAndroid } from "./apps.ts";
import { audio, av1, DOLBY_VISION, h264, hevc, subtitles, uhd, vp9 } from "./entries.ts";
import { partlyAssumed, SOURCE } from "./sources.ts";

const { assumed, jellyfinAndroidTv: app } = SOURCE;
const HDR: HdrKind[] = ["hdr10", "hdr10plus", "hlg"];

function player(id: string, name: string, source: string, more: VideoSupport[], failsOnDualHdr: boolean): Model {
  return {
    id,
    name,
    containers: ["mp4", "mkv", "webm", "ts"],
    video: [
      h264(source, { level: 5.1, modes: [uhd(60)] }),
      hevc(source, { level: 5.1, modes: [uhd(60)], hdr: [...HDR, ...DOLBY_VISION] }),
      vp9(source, { modes: [uhd(60)], hdr: HDR }),
      ...more,
    ],
    audio: [
      ...audio(app, ["aac", "flac", "opus"], { channels: 6 }),
      ...audio(app, ["mp3", "vorbis"], { channels: 2 }),
      ...audio(assumed, ["ac3", "eac3", "dts", "truehd"], { channels: 8, passthrough: true }),
    ],
    subtitles: subtitles(assumed, ["subrip"]),
    failsOnDualHdr,
    source: `${app}; Dolby Vision with HDR10+: ${SOURCE.users}`,
    apps: { jellyfin: jellyfinAndroidTv, plex: plexAndroid },
  };
}

const unconfirmed = (source: string): string => partlyAssumed(source, "levels, HLG and Dolby Vision");
const withAv1 = (source: string): VideoSupport[] => [av1(source, { modes: [uhd(60)], bitrate: 40e6, hdr: HDR })];

export const FIRE_TVS: Model[] = [
  // The id also covers the 2018 stick, which has no AV1.
  player("fire_tv_stick_4k", "Fire TV Stick 4K", unconfirmed(SOURCE.amazon), [], true),
  player("fire_tv_stick_4k_2023", "Fire TV Stick 4K (2023)", unconfirmed(SOURCE.amazon), withAv1(assumed), true),
  player("fire_tv_stick_4k_max", "Fire TV Stick 4K Max", unconfirmed(SOURCE.mediaLyze), withAv1(SOURCE.users), true),
  player("fire_tv_cube_3rd_gen", "Fire TV Cube (3rd gen)", assumed, withAv1(assumed), false),
];
