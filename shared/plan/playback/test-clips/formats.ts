import type { Container } from "../../../media/containers/containers.ts";
import type { AudioStream, VideoStream } from "../../../media/info/media-info.ts";

/** How a clip differs from the plain one. Without `container` it takes one that suits the device. */
export type ClipFormat = {
  name: string;
  video?: Partial<VideoStream>;
  audio?: Pick<AudioStream, "codec" | "channels">;
  subtitle?: string;
  container?: Container;
};

export const PLAIN_VIDEO = { codec: "h264", profile: "high", level: 3.1, width: 1280, height: 720 };
export const PLAIN_AUDIO = { codec: "aac", channels: 2 };

const FULL_HD = { width: 1920, height: 1080 };
const UHD = { width: 3840, height: 2160 };
const DVD = { width: 720, height: 576, frameRate: 25, level: undefined, profile: undefined };
const INTERLACED = { frameRate: 25, interlaced: true };

const h264 = { ...FULL_HD, level: 4.1 };
const hevc = { ...FULL_HD, codec: "hevc", profile: "main", level: 4.1, tag: "hvc1" };
const hevc10 = { ...hevc, profile: "main 10", bitDepth: 10 };
const hevc4k = { ...hevc10, ...UHD, level: 5.1 };
const av1 = { ...FULL_HD, codec: "av1", profile: "main", level: 4 };
const vp9 = { ...FULL_HD, codec: "vp9", profile: "profile 0", level: undefined };

const dolbyVision = (profile: number, compatibility: number): Partial<VideoStream> => ({
  ...hevc4k,
  transfer: compatibility === 0 ? "sdr" : "hdr10",
  dolbyVision: { profile, compatibility, hasBaseLayer: true },
});

/**
 * What libraries commonly hold, the milder of a kind first. A clip's number is its place here, so add at the end.
 * The first clip of a codec has a film's bitrate, since it proves no higher one.
 */
export const CLIP_FORMATS: ClipFormat[] = [
  { name: "a plain file" },
  { name: "the MKV container", container: "mkv" },
  { name: "the TS container", container: "ts" },
  { name: "the MOV container", container: "mov" },
  { name: "H.264 at 1080p", video: { ...h264, level: 4 } },
  { name: "H.264 at level 5.1", video: { ...h264, level: 5.1 } },
  { name: "H.264 at 1080p60", video: { ...h264, level: 4.2, frameRate: 60 } },
  { name: "H.264 at 35 Mbps", video: { ...h264, bitrate: 35e6 } },
  { name: "H.264 with 10 bits", video: { ...h264, profile: "high 10", bitDepth: 10 } },
  { name: "interlaced H.264", video: { ...h264, ...INTERLACED } },
  { name: "anamorphic H.264", video: { width: 720, height: 576, frameRate: 25, pixelAspect: 64 / 45 } },
  { name: "H.264 at 4K", video: { ...UHD, level: 5.1 } },
  { name: "HEVC at 1080p", video: { ...hevc, bitrate: 15e6 } },
  { name: "HEVC with 10 bits", video: hevc10 },
  { name: "HEVC at 1080p60", video: { ...hevc10, frameRate: 60 } },
  { name: "HEVC with HDR10", video: { ...hevc10, transfer: "hdr10" } },
  { name: "HEVC at 4K", video: hevc4k },
  { name: "HEVC at 4K60", video: { ...hevc4k, frameRate: 60 } },
  { name: "HEVC at 4K and 70 Mbps", video: { ...hevc4k, bitrate: 70e6 } },
  { name: "Dolby Vision profile 8", video: dolbyVision(8, 1) },
  { name: "Dolby Vision profile 5", video: dolbyVision(5, 0) },
  { name: "AV1 at 1080p", video: { ...av1, bitrate: 8e6 } },
  { name: "VP9 at 1080p", video: { ...vp9, bitrate: 8e6 } },
  { name: "MPEG-2 as on a DVD", video: { ...DVD, codec: "mpeg2video", bitrate: 8e6 } },
  { name: "interlaced MPEG-2", video: { ...DVD, ...FULL_HD, ...INTERLACED, codec: "mpeg2video", bitrate: 18e6 } },
  { name: "MPEG-4 (Xvid)", video: { ...DVD, codec: "mpeg4", bitrate: 3e6 } },
  { name: "VC-1", video: { ...DVD, ...FULL_HD, codec: "vc1" } },
  { name: "AAC 5.1", audio: { codec: "aac", channels: 6 } },
  { name: "AC-3 5.1", audio: { codec: "ac3", channels: 6 } },
  { name: "E-AC-3 5.1", audio: { codec: "eac3", channels: 6 } },
  { name: "DTS 5.1", audio: { codec: "dts", channels: 6 } },
  { name: "TrueHD 5.1", audio: { codec: "truehd", channels: 6 } },
  { name: "FLAC", audio: { codec: "flac", channels: 2 } },
  { name: "Opus", audio: { codec: "opus", channels: 2 } },
  { name: "MP3", audio: { codec: "mp3", channels: 2 } },
  { name: "SRT subtitles", subtitle: "subrip" },
  { name: "ASS subtitles", subtitle: "ass" },
  { name: "Blu-ray subtitles", subtitle: "hdmv_pgs_subtitle" },
  { name: "DVD subtitles", subtitle: "dvd_subtitle" },
];
