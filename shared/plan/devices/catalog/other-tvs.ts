import type { Model, PictureLimit, VideoSupport } from "../device.ts";
import { withServedText } from "./apps.ts";
import { GOOGLE_TV_HDR, googleTv } from "./chromecast.ts";
import {
  audio,
  av1,
  DOLBY_VISION,
  EVERY_LIST,
  fullHd,
  h264,
  hevc,
  STATIC_HDR,
  subtitles,
  uhd,
  vp9,
} from "./entries.ts";
import { SOURCE } from "./sources.ts";

// Their makers publish no tables that cover a whole range, so little more than the picture's size is known.

const source = SOURCE.assumed;
const UNCONFIRMED: PictureLimit[] = ["level", "frame-rate", "interlaced"];

const video4k = (hdr = [...STATIC_HDR, ...DOLBY_VISION]): VideoSupport[] => [
  h264(source, { level: 5.1, modes: [uhd(30), fullHd(60)], assumed: UNCONFIRMED }),
  hevc(source, { level: 5.1, modes: [uhd(60)], hdr, assumed: [...UNCONFIRMED, "dolby-vision"] }),
  vp9(source, { modes: [uhd(60)], hdr: STATIC_HDR, assumed: ["frame-rate"] }),
];

const player = (id: string, name: string, video: VideoSupport[]): Model =>
  googleTv(id, name, video, { assumed: EVERY_LIST });

/** A TV has its own speakers, so it decodes the Dolby sound that a stick only passes on. */
const DOLBY_SOUND = audio(source, ["ac3", "eac3"], { channels: 6 });

function tv(id: string, name: string): Model {
  const model = player(id, name, video4k());
  return { ...model, audio: [...model.audio, ...DOLBY_SOUND] };
}

export const GOOGLE_TVS: Model[] = [
  tv("sony_google_tv", "Sony 4K Google TV"),
  tv("tcl_google_tv", "TCL 4K Google TV"),
  tv("hisense_google_tv", "Hisense 4K Google TV"),
];

const onnAv1 = av1(source, { modes: [uhd(60)], hdr: GOOGLE_TV_HDR, assumed: ["frame-rate"] });

export const ONN_PLAYERS: Model[] = [
  player("onn_4k", "Onn 4K", [...video4k(GOOGLE_TV_HDR), onnAv1]),
  player("onn_4k_pro", "Onn 4K Pro", [...video4k([...GOOGLE_TV_HDR, ...DOLBY_VISION]), onnAv1]),
];

export const VIZIO_TVS: Model[] = [
  {
    id: "vizio_4k",
    name: "Vizio 4K TV",
    containers: ["mp4", "mkv", "ts"],
    video: video4k(),
    audio: [...audio(source, ["aac", "mp3"], { channels: 2 }), ...DOLBY_SOUND],
    subtitles: subtitles(source, ["subrip"], { containers: ["mkv"] }),
    assumed: EVERY_LIST,
    source,
    apps: { plex: withServedText },
  },
];
