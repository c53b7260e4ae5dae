import type { AudioSupport, HdrKind, Mode, SubtitleSupport, VideoSupport } from "../device.ts";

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
