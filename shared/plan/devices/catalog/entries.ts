import type { Container } from "../../../media/containers/containers.ts";
import type { AudioSupport, HdrKind, Mode, PictureLimit, SubtitleSupport, VideoSupport } from "../device.ts";

// Short ways to write the entries that most devices share.

export const hd = (fps: number): Mode => ({ width: 1280, height: 720, fps });
export const fullHd = (fps: number): Mode => ({ width: 1920, height: 1080, fps });
export const uhd = (fps: number): Mode => ({ width: 3840, height: 2160, fps });

type VideoLimits = Omit<VideoSupport, "codec" | "source">;
type Entry = (source: string, limits: VideoLimits) => VideoSupport;

const entry =
  (codec: string, usual: VideoLimits = {}): Entry =>
  (source, limits) => ({ codec, ...usual, ...limits, source });

export const H264_PROFILES = ["constrained baseline", "baseline", "main", "high"];

export const h264 = entry("h264", { profiles: H264_PROFILES });
export const hevc = entry("hevc", { profiles: ["main", "main 10"], bitDepth: 10 });
export const av1 = entry("av1", { profiles: ["main"], bitDepth: 10 });
export const vp8 = entry("vp8");
export const vp9 = entry("vp9", { profiles: ["profile 0", "profile 2"], bitDepth: 10 });
export const mpeg2 = entry("mpeg2video", { interlaced: true });
export const mpeg4 = entry("mpeg4");
export const vc1 = entry("vc1", { interlaced: true });

/** What an app decodes in software, which a box manages up to 1080p. */
export const inSoftware = (source: string, codecs: string[]): VideoSupport[] =>
  codecs.map((codec) => ({
    codec,
    modes: [fullHd(60)],
    interlaced: true,
    assumed: ["resolution", "bit-depth"],
    source,
  }));

export const hi10 = entry("h264", { profiles: [...H264_PROFILES, "high 10"], bitDepth: 10, interlaced: true });

export const alsoAssumed = (
  { assumed = [] }: VideoSupport,
  ...more: PictureLimit[]
): Pick<VideoSupport, "assumed"> => ({
  assumed: [...new Set([...assumed, ...more])],
});

export const OLDER_VIDEO = [
  "mpeg1video",
  "mpeg2video",
  "mpeg4",
  "msmpeg4v2",
  "msmpeg4v3",
  "vc1",
  "wmv2",
  "wmv3",
  "vp8",
  "theora",
];
export const EVERY_VIDEO = ["h264", "hevc", "av1", "vp9", "prores", ...OLDER_VIDEO];
export const EVERY_AUDIO = "aac,aac_latm,ac3,eac3,dts,truehd,mp2,mp3,flac,alac,opus,vorbis,pcm,wmav2,wmapro".split(",");
export const EVERY_CONTAINER: Container[] = ["mp4", "mov", "mkv", "webm", "ts", "m2ts", "avi", "flv", "wmv", "mpg"];

/** For a device of which no source gives any list in full. */
export const EVERY_LIST = ["containers", "video", "audio", "subtitles"];

export const STATIC_HDR: HdrKind[] = ["hdr10", "hlg"];
export const DOLBY_VISION: HdrKind[] = ["dv5", "dv8"];

export function audio(
  source: string,
  codecs: string[],
  limits: Omit<AudioSupport, "codec" | "source">,
): AudioSupport[] {
  return codecs.map((codec) => ({ codec, ...limits, source }));
}

export function subtitles(
  source: string,
  codecs: string[],
  limits?: Pick<SubtitleSupport, "containers">,
): SubtitleSupport[] {
  return codecs.map((codec) => ({ codec, ...limits, source }));
}

/** A media server hands these to its apps as text, without touching the picture. */
export const SERVED_TEXT = ["subrip", "webvtt", "mov_text"];
export const DISC_BITMAPS = ["hdmv_pgs_subtitle", "dvd_subtitle", "dvb_subtitle"];
export const EVERY_SUBTITLE = [...SERVED_TEXT, "ass", ...DISC_BITMAPS];
