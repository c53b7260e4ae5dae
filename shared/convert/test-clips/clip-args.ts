import { isMp4Family, MUXER_SUPPORT } from "../../media/containers/containers.ts";
import { type SubtitleStream, streamsOfType, type VideoStream } from "../../media/info/media-info.ts";
import { CLIP_SECONDS, type Clip } from "../../plan/playback/test-clips/choose.ts";
import { fileUrl, inputArgs, QUIET } from "../ffmpeg/runner.ts";

/** A small buffer, or the one second would borrow bits that its repeats never pay back. */
const cappedAt = (bitrate?: number): string[] =>
  bitrate ? ["-maxrate", String(bitrate), "-bufsize", String(bitrate / 5)] : ["-crf", "32"];

const HDR10_COLOURS = ["-color_primaries", "bt2020", "-color_trc", "smpte2084", "-colorspace", "bt2020nc"];

const generated = (filters: string): string[] => ["-f", "lavfi", "-i", filters];

const HDR10_PARAMS =
  "hdr10=1:colorprim=bt2020:transfer=smpte2084:colormatrix=bt2020nc:master-display=G(13250,34500)B(7500,3000)R(34000,16000)WP(15635,16450)L(10000000,1):max-cll=1000,400";

const ENCODERS: Record<string, (video: VideoStream) => string[]> = {
  // The fastest preset would give up the High profile.
  h264: ({ level, bitrate }) => ["libx264", "-preset", "superfast", "-level", String(level), ...cappedAt(bitrate)],
  hevc: ({ level, transfer, bitrate }) => {
    const params = [
      "log-level=error",
      `level-idc=${level}`,
      "open-gop=0",
      ...(transfer === "hdr10" ? [HDR10_PARAMS] : []),
    ];
    return ["libx265", "-preset", "ultrafast", "-x265-params", params.join(":"), ...cappedAt(bitrate)];
  },
  av1: () => ["libsvtav1", "-preset", "12"],
  vp9: () => ["libvpx-vp9", "-deadline", "realtime", "-cpu-used", "8"],
  mpeg2video: () => ["mpeg2video"],
  mpeg4: () => ["mpeg4"],
};

/** At the rates that discs have, since a clip that plays proves no higher one. */
const SOUND_ENCODERS: Record<string, string[]> = {
  ac3: ["ac3", "-b:a", "640k"],
  eac3: ["eac3", "-b:a", "768k"],
  dts: ["dca", "-b:a", "1509k"],
  opus: ["libopus"],
  mp3: ["libmp3lame", "-b:a", "320k"],
};
const SUBTITLE_ENCODERS: Record<string, string> = { hdmv_pgs_subtitle: "copy", dvd_subtitle: "dvdsub" };

/** One second of the picture, which the clip repeats, so that even 4K takes moments. Nothing if no ffmpeg makes it. */
export function pictureArgs(video: VideoStream, output: string): string[] | undefined {
  const { codec, width, height, frameRate, bitDepth, bitrate, interlaced, pixelAspect, transfer } = video;
  const encoder = ENCODERS[codec];
  if (!encoder || video.dolbyVision) return undefined;
  const filters = [
    `testsrc2=size=${width}x${height}:rate=${frameRate}:duration=1`,
    // A test pattern alone needs too few bits to reach a high rate.
    ...(bitrate ? [`noise=alls=${bitrate > 20e6 ? 20 : 6}:allf=t`] : []),
    `setsar=${pixelAspect}`,
    ...(interlaced ? ["setfield=tff"] : []),
    ...(transfer === "hdr10" ? ["setparams=color_primaries=bt2020:color_trc=smpte2084:colorspace=bt2020nc"] : []),
    `format=${bitDepth > 8 ? "yuv420p10le" : "yuv420p"}`,
  ];
  return [
    QUIET,
    generated(filters.join()),
    ["-c:v", ...encoder(video)],
    bitrate ? ["-b:v", String(bitrate)] : [],
    transfer === "hdr10" ? HDR10_COLOURS : [],
    interlaced ? ["-flags", "+ildct+ilme"] : [],
    ["-f", "mp4", "-y", fileUrl(output)],
  ].flat();
}

/** `subtitle` is an SRT or a .sup file, where the clip has that track. */
export function clipArgs(
  { media: { container, streams } }: Clip,
  files: { picture: string; subtitle: string; output: string },
): string[] {
  const [video] = streamsOfType(streams, "video");
  const [subtitle] = streamsOfType(streams, "subtitle");
  const soundArgs = streamsOfType(streams, "audio").flatMap(({ codec, channels }) => {
    const layout = channels === 2 ? "stereo" : codec === "aac" ? "5.1" : "5.1(side)";
    return ["-map", "1:a", "-af", `aformat=channel_layouts=${layout}`, "-c:a", ...(SOUND_ENCODERS[codec] ?? [codec])];
  });
  const subtitleArgs = ({ codec }: SubtitleStream): string[] =>
    [
      ["-map", "2:s", "-c:s", SUBTITLE_ENCODERS[codec] ?? codec],
      // A subtitle is evidence only if it is shown, so it is marked to show by itself.
      ["-disposition:s", "default+forced", "-metadata:s:s", "language=eng"],
    ].flat();
  return [
    QUIET,
    ["-stream_loop", String(CLIP_SECONDS - 1), ...inputArgs(files.picture)],
    generated(`sine=frequency=330:beep_factor=2:sample_rate=48000:duration=${CLIP_SECONDS}`),
    subtitle ? inputArgs(files.subtitle, "srt,sup") : [],
    ["-map", "0:v", "-c:v", "copy", ...soundArgs],
    subtitle ? subtitleArgs(subtitle) : [],
    isMp4Family(container) ? ["-movflags", "+faststart", ...(video?.tag ? ["-tag:v", video.tag] : [])] : [],
    ["-strict", "experimental", "-f", MUXER_SUPPORT[container].muxer, "-y", fileUrl(files.output)],
  ].flat();
}
