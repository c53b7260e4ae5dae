import type { Model, PictureLimit, VideoSupport } from "../device.ts";
import { jellyfinWeb, kodi, withServedText } from "./apps.ts";
import { audio, EVERY_LIST, fullHd, h264, hevc, mpeg2, mpeg4, subtitles, uhd, vc1, vp9 } from "./entries.ts";
import { SOURCE } from "./sources.ts";

const { xbox: microsoft, plexPlayStation: plex, mediaLyze } = SOURCE;

const xbox = (id: string, name: string, video: VideoSupport[]): Model => ({
  id,
  name,
  containers: ["mp4", "mov", "mkv", "ts", "avi", "wmv"],
  video: [
    ...[h264, vc1, mpeg2, mpeg4].map((codec) => codec(microsoft, { modes: [fullHd(60)], assumed: ["interlaced"] })),
    ...video,
  ],
  audio: [
    ...audio(mediaLyze, ["aac", "ac3", "eac3", "mp3", "flac", "alac"], { channels: 8 }),
    ...audio(mediaLyze, ["dts", "truehd"], { channels: 8, passthrough: true }),
  ],
  subtitles: subtitles(mediaLyze, ["subrip"]),
  source: `${microsoft}; ${mediaLyze}`,
  assumed: ["containers", "mpeg1video", "msmpeg4v2", "msmpeg4v3", "wmv2", "wmv3"],
  apps: { plex: (device) => device, jellyfin: jellyfinWeb, emby: withServedText, kodi },
});

/** The limits are those of the Plex app, the only ones published. */
const playStation = (id: string, name: string, video: VideoSupport[]): Model => ({
  id,
  name,
  containers: ["mp4"],
  video,
  audio: audio(plex, ["aac", "ac3", "eac3"], { channels: 6 }),
  subtitles: [],
  source: plex,
  assumed: EVERY_LIST,
  apps: { plex: (device) => ({ ...device, assumed: [] }), emby: withServedText },
});

const RANGE: PictureLimit[] = ["hdr", "dolby-vision"];
const xboxHevc = hevc(microsoft, { modes: [uhd(60)], hdr: ["hdr10"], assumed: RANGE });
const xboxVp9 = vp9(microsoft, { modes: [uhd(60)], hdr: ["hdr10"], assumed: ["hdr"] });
const ps4H264 = h264(plex, { level: 4.1, modes: [fullHd(60)], bitrate: 20e6, assumed: ["interlaced"] });
const CINEMA_4K = [{ width: 4096, height: 2160 }];

export const XBOXES: Model[] = [
  xbox("xbox_one", "Xbox One", []),
  xbox("xbox_one_s", "Xbox One S", [xboxHevc]),
  xbox("xbox_one_x", "Xbox One X", [xboxHevc, xboxVp9]),
  xbox("xbox_series", "Xbox Series S and X", [xboxHevc, xboxVp9]),
];

export const PLAYSTATIONS: Model[] = [
  playStation("ps4", "PlayStation 4", [ps4H264]),
  playStation("ps4_pro", "PlayStation 4 Pro", [ps4H264, hevc(mediaLyze, { modes: [uhd(60)], assumed: RANGE })]),
  playStation("ps5", "PlayStation 5", [
    h264(plex, { modes: CINEMA_4K, assumed: ["interlaced"] }),
    hevc(plex, { modes: CINEMA_4K, assumed: RANGE }),
  ]),
];
