import type { AudioStream, Mastering, VideoStream } from "../../media/info/media-info.ts";
import type { StreamPlan } from "../../plan/planner/plan.ts";
import { frameRateText, type PictureJob } from "./filters.ts";
import { type EncoderStep, hardwareEncoderOptions } from "./hardware.ts";

/** Hard to tell from the source at a normal viewing distance, and what the only copy of a film deserves. */
const QUALITY = { h264: "19", hevc: "20" };
/** A quick check decodes from a key frame once in 10 seconds, and so needs only every other one. */
const KEY_FRAME_SECONDS = 4.5;

export function pictureJobOf({ source, output, encoding }: StreamPlan): PictureJob | undefined {
  return source.type === "video" && output?.type === "video" && encoding ? { source, output, encoding } : undefined;
}

/** Aims `-name value` pairs at one output stream. */
export function forStream(index: number, options: readonly string[]): string[] {
  return options.map((option, at) => (at % 2 === 0 ? `${option}:${index}` : option));
}

export function pictureOptions(job: PictureJob, { gpu }: EncoderStep, preset: string): string[] {
  const { output, encoding } = job;
  const { maxBitrate, bufferSeconds } = encoding;
  const ceiling = ["-maxrate", `${maxBitrate}`, "-bufsize", `${Math.round(maxBitrate * bufferSeconds)}`];
  return [
    ...(gpu ? hardwareEncoderOptions(job, gpu, ceiling) : [...softwareOptions(job, preset), ...ceiling]),
    ["-g", `${Math.max(Math.round((output.frameRate ?? 30) * KEY_FRAME_SECONDS), 1)}`],
    // Every frame keeps its own time; the default would duplicate frames to make a variable rate constant.
    ["-fps_mode", "passthrough", "-enc_time_base", "1:120000"],
  ].flat();
}

function softwareOptions({ output, encoding }: PictureJob, preset: string): string[] {
  const common = ["-preset", preset, "-crf", QUALITY[encoding.codec]];
  // The encoder would otherwise believe a header that claims 1000 frames a second.
  const rate = `fps=${frameRateText(output.frameRate ?? 30)}`;
  if (encoding.codec === "h264") {
    const profile = output.profile?.replace("constrained ", "") ?? "high";
    // Slower presets would use more reference frames than Android players take.
    const refs = preset.startsWith("slow") ? ["-refs", "3"] : [];
    const limits = ["-profile", profile, "-level", `${output.level?.toFixed(1)}`, ...refs];
    // x264 would weigh each frame by how long it shows, and so starve those near a gap or a repeated time stamp.
    return ["-c", "libx264", ...common, ...limits, "-x264-params", `${rate}:force-cfr=1`];
  }
  const params = ["log-level=error", rate, `level-idc=${output.level}`, "high-tier=0", ...hdrParams(output)];
  return ["-c", "libx265", ...common, "-x265-params", params.join(":")];
}

/** x265 keeps the colour tags by itself, but not the mastering display or the light levels. */
function hdrParams({ transfer, mastering, lightLevel }: VideoStream): string[] {
  if (transfer === "sdr") return [];
  return [
    "repeat-headers=1",
    ...(mastering ? [`master-display=${masterDisplay(mastering)}`] : []),
    ...(lightLevel ? [`max-cll=${lightLevel.maxContent},${lightLevel.maxAverage}`] : []),
  ];
}

export function masterDisplay({ green, blue, red, white, maxLuminance, minLuminance }: Mastering): string {
  const scaled = (values: number[], unit: number): string => `(${values.map((value) => Math.round(value * unit))})`;
  const [g, b, r, wp] = [green, blue, red, white].map((point) => scaled(point, 50_000));
  return `G${g}B${b}R${r}WP${wp}L${scaled([maxLuminance, minLuminance], 10_000)}`;
}

/**
 * ffmpeg's manual rates its fast AAC coder the better one above 64 kb/s; this keeps a margin for each channel.
 * https://github.com/FFmpeg/FFmpeg/blob/n5.1.4/doc/encoders.texi#L75
 */
const FAST_AAC_FROM = 80_000;

export function soundEncoderOptions({ codec, channels, bitrate = 192_000 }: AudioStream, isCareful = false): string[] {
  const roomy = !isCareful && codec === "aac" && bitrate / channels >= FAST_AAC_FROM;
  return ["-c", codec === "opus" ? "libopus" : codec, "-b", `${bitrate}`, ...(roomy ? ["-aac_coder", "fast"] : [])];
}
