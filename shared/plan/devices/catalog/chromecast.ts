import type { Device, HdrKind, Model, PictureLimit, VideoSupport } from "../device.ts";
import { ANDROID_TV_APPS, withServedText, withVideo } from "./apps.ts";
import { audio, av1, DOLBY_VISION, fullHd, h264, hd, hevc, SERVED_TEXT, subtitles, uhd, vp8, vp9 } from "./entries.ts";
import { partlyAssumed, SOURCE } from "./sources.ts";

const { cast, assumed } = SOURCE;
// Google's list of codecs is complete, but says nothing of HDR.
const castHdr = partlyAssumed(cast, "HDR");
const UNCONFIRMED: PictureLimit[] = ["level", "frame-rate"];

const DECODED = [
  ...audio(cast, ["aac", "mp3", "flac"], { channels: 2 }),
  ...audio(cast, ["vorbis"], { channels: 2, containers: ["webm", "mkv"] }),
  ...audio(cast, ["opus"], { channels: 8, containers: ["webm", "mkv", "mp4"] }),
];

function jellyfinCast(device: Device): Device {
  return {
    ...device,
    containers: ["mp4", "webm"],
    video: withVideo(device, SOURCE.jellyfinCast, () => ({ anamorphic: false })),
    audio: DECODED,
    subtitles: subtitles(SOURCE.jellyfinCast, SERVED_TEXT),
    source: SOURCE.jellyfinCast,
  };
}

function receiver(id: string, name: string, video: VideoSupport[]): Model {
  return {
    id,
    name,
    containers: ["mp4", "webm", "ts"],
    video,
    audio: [...DECODED, ...audio(cast, ["ac3", "eac3"], { channels: 8, passthrough: true })],
    // A Cast receiver takes subtitles only as separate files.
    subtitles: [],
    firstAudioOnly: true,
    source: cast,
    apps: { jellyfin: jellyfinCast, plex: withServedText, emby: withServedText },
  };
}

/** Its own player is the Cast receiver; an installed app plays more. */
export function googleTv(id: string, name: string, video: VideoSupport[], more?: Partial<Device>): Model {
  return { ...receiver(id, name, video), ...more, apps: ANDROID_TV_APPS };
}

const nestHub = (id: string, name: string, video: VideoSupport[]): Model => ({
  ...receiver(id, name, video),
  audio: DECODED,
});

const EARLY_MODES = [fullHd(30), hd(60)];
const EARLY_VIDEO = [h264(cast, { level: 4.1, modes: EARLY_MODES }), vp8(cast, { modes: EARLY_MODES })];
export const GOOGLE_TV_HDR: HdrKind[] = ["hdr10", "hdr10plus", "hlg"];
const GOOGLE_TV_4K = [
  hevc(castHdr, { level: 5.1, modes: [uhd(60)], hdr: [...GOOGLE_TV_HDR, ...DOLBY_VISION] }),
  vp9(castHdr, { modes: [uhd(60)], hdr: GOOGLE_TV_HDR }),
];

export const CHROMECASTS: Model[] = [
  receiver("chromecast_1st_gen", "Chromecast (1st gen)", EARLY_VIDEO),
  receiver("chromecast_2nd_gen", "Chromecast (2nd gen)", EARLY_VIDEO),
  receiver("chromecast_3rd_gen", "Chromecast (3rd gen)", [
    h264(cast, { level: 4.2, modes: [fullHd(60)] }),
    vp8(cast, { modes: EARLY_MODES }),
  ]),
  receiver("chromecast_ultra", "Chromecast Ultra", [
    h264(cast, { level: 4.2, modes: [fullHd(60)] }),
    vp8(cast, { modes: [uhd(30)] }),
    hevc(castHdr, { level: 5.1, modes: [uhd(60)], hdr: ["hdr10", "dv5"], assumed: ["hdr", "dolby-vision"] }),
    vp9(castHdr, { modes: [uhd(60)], hdr: ["hdr10"], assumed: ["hdr"] }),
  ]),
  googleTv(
    "chromecast_google_tv",
    "Chromecast with Google TV (4K)",
    [h264(cast, { level: 5.1, modes: [uhd(30), fullHd(60)] }), ...GOOGLE_TV_4K],
    { confirmed: ["av1"] },
  ),
  googleTv("chromecast_google_tv_hd", "Chromecast with Google TV (HD)", [
    h264(assumed, { level: 4.2, modes: [fullHd(60)], assumed: UNCONFIRMED }),
    ...[hevc, vp9, av1].map((codec) =>
      codec(assumed, { modes: [fullHd(60)], hdr: GOOGLE_TV_HDR, assumed: UNCONFIRMED }),
    ),
  ]),
  googleTv("google_tv_streamer", "Google TV Streamer", [
    h264(cast, { level: 5.2, modes: [uhd(60)] }),
    ...GOOGLE_TV_4K,
    av1(castHdr, { level: 5.1, modes: [uhd(60)], hdr: GOOGLE_TV_HDR }),
  ]),
];

export const NEST_HUBS: Model[] = [
  nestHub("nest_hub", "Nest Hub", [
    h264(cast, { level: 4.1, modes: [hd(60)] }),
    vp9(assumed, { modes: [hd(60)], bitDepth: 8 }),
  ]),
  nestHub("nest_hub_max", "Nest Hub Max", [
    h264(assumed, { level: 4.1, modes: [hd(30)], assumed: UNCONFIRMED }),
    vp9(assumed, { modes: [hd(30)], bitDepth: 8, assumed: UNCONFIRMED }),
  ]),
];
