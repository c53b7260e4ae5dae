import type { AudioStream } from "./media-info.ts";

const NAMES: Record<string, string> = {
  h264: "H.264",
  mpeg1video: "MPEG-1",
  mpeg2video: "MPEG-2",
  mpeg4: "MPEG-4 part 2",
  vc1: "VC-1",
  prores: "ProRes",
  ac3: "AC-3",
  eac3: "E-AC-3",
  truehd: "TrueHD",
  opus: "Opus",
  vorbis: "Vorbis",
  aac_latm: "AAC in LATM",
  wmav2: "WMA",
  wmapro: "WMA Pro",
  subrip: "SRT",
  webvtt: "WebVTT",
  matroska_webvtt: "WebVTT",
  mov_text: "MP4 text",
  eia_608: "CEA-608",
  hdmv_pgs_subtitle: "PGS",
  dvd_subtitle: "VobSub",
  dvb_subtitle: "DVB",
  dvb_teletext: "Teletext",
  unknown: "an unknown format",
};

export function codecName(codec: string): string {
  return NAMES[codec] ?? (codec.startsWith("pcm") ? "PCM" : codec.toUpperCase());
}

export const BITMAP_SUBTITLES = ["hdmv_pgs_subtitle", "dvd_subtitle", "dvb_subtitle", "xsub"];
export const TEXT_SUBTITLES = ["subrip", "webvtt", "mov_text", "text", "ass", "eia_608", "matroska_webvtt"];

export function isLossless({ codec, profile }: AudioStream): boolean {
  if (codec === "dts") return profile?.startsWith("dts-hd ma") ?? false;
  return /^(pcm_(?!alaw|mulaw).*|s302m|truehd|mlp|flac|alac|wavpack|tta|wmalossless)$/.test(codec);
}

export const isSurround = (audio: Pick<AudioStream, "channels">): boolean => audio.channels > 2;

/** Sorts the best first. */
export function byQuality(a: AudioStream, b: AudioStream): number {
  return (
    Number(isLossless(b)) - Number(isLossless(a)) ||
    Number(b.objects !== undefined) - Number(a.objects !== undefined) ||
    b.channels - a.channels ||
    // DTS-HD states no bitrate, and is above every other lossy codec.
    Number(b.codec === "dts") - Number(a.codec === "dts") ||
    (b.bitrate ?? 0) - (a.bitrate ?? 0)
  );
}

/** AAC that describes its channels in a PCE instead of naming a standard layout. Many players go silent on it. */
export const hasCustomLayout = (audio: Pick<AudioStream, "codec" | "channels" | "layout">): boolean =>
  audio.codec === "aac" && isSurround(audio) && audio.layout === undefined;

export function channelsName(channels: number): string {
  return { 1: "mono", 2: "stereo", 6: "5.1", 7: "6.1", 8: "7.1" }[channels] ?? `${channels} channels`;
}
