import type { HARDWARE_FAMILIES } from "../../plan/settings/schema.ts";
import { labelFilters, type PictureJob, sizeChange, softwareFilters, timingFilters } from "./filters.ts";

export type HardwareFamily = (typeof HARDWARE_FAMILIES)[number];

/** `renderNode` is Linux's name for a GPU, such as `/dev/dri/renderD128`. */
export type Gpu = { family: HardwareFamily; renderNode?: string };

/** One step of the fallback. Without a GPU, everything runs in software. */
export type EncoderStep = { gpu?: Gpu; decodes?: boolean };

type FamilyArgs = {
  device(gpu: Gpu): string[];
  decode: string[];
  /** Scales frames that stay on the GPU. Without it, decoded frames come back and are filtered in software. */
  scale?(width: number, height: number, format: string): string;
  upload?: string;
  rate(average: number, ceiling: string[], holdsPeak: boolean): string[];
};

function named(...devices: string[]): string[] {
  return [...devices.flatMap((device) => ["-init_hw_device", device]), "-filter_hw_device", "gpu"];
}
const keptOn = (accelerator: string): string[] => ["-hwaccel", accelerator, "-hwaccel_output_format", accelerator];

const FAMILY_ARGS: Record<HardwareFamily, FamilyArgs> = {
  nvenc: {
    device: () => named("cuda=gpu:0"),
    decode: [...keptOn("cuda"), "-threads", "1"],
    scale: (width, height, format) => `scale_cuda=${width}:${height}:format=${format}`,
    upload: "hwupload_cuda",
    // At constant quality, ffmpeg discards the buffer's size, which bounds a burst.
    rate: (average, ceiling, holdsPeak) => {
      const aim = holdsPeak ? ["-b", `${average}`] : ["-cq", "21", "-b", "0"];
      return ["-preset", "p6", "-tune", "hq", "-rc", "vbr", ...aim, ...ceiling];
    },
  },
  vaapi: {
    device: ({ renderNode }) => named(`vaapi=gpu:${renderNode}`),
    decode: keptOn("vaapi"),
    scale: (width, height, format) => `scale_vaapi=${width}:${height}:format=${format}:mode=hq`,
    upload: "hwupload=extra_hw_frames=64",
    rate: (average, ceiling) => ["-rc_mode", "VBR", "-b", `${average}`, ...ceiling],
  },
  qsv: {
    device: ({ renderNode }) => named(renderNode ? `vaapi=base:${renderNode}` : "d3d11va=base", "qsv=gpu@base"),
    decode: keptOn("qsv"),
    scale: (width, height, format) => `vpp_qsv=w=${width}:h=${height}:format=${format}`,
    upload: "hwupload=extra_hw_frames=64",
    // QSV ignores the ceiling unless an average is given too.
    rate: (average, ceiling) => ["-preset", "slow", "-b", `${average}`, ...ceiling],
  },
  videotoolbox: {
    device: () => ["-init_hw_device", "videotoolbox=gpu"],
    decode: ["-hwaccel", "videotoolbox"],
    // A ceiling can hang this encoder.
    rate: (average) => ["-b", `${average}`],
  },
  amf: {
    device: () => ["-init_hw_device", "d3d11va=gpu:0"],
    decode: ["-hwaccel", "d3d11va"],
    rate: (average, ceiling) => ["-quality", "quality", "-rc", "vbr_peak", "-b", `${average}`, ...ceiling],
  },
};

/** What hardware needs to look as good as software at its default quality. */
const BITS_A_PIXEL = { h264: 0.2, hevc: 0.12 };

export function stepName({ gpu, decodes }: EncoderStep): string {
  if (!gpu) return "software";
  return decodes ? `${gpu.family} with hardware decoding` : `${gpu.family} with software decoding`;
}

export function hardwareInputArgs({ gpu, decodes }: EncoderStep): string[] {
  return gpu ? [...FAMILY_ARGS[gpu.family].device(gpu), ...(decodes ? FAMILY_ARGS[gpu.family].decode : [])] : [];
}

export function pictureFilters(job: PictureJob, { gpu, decodes }: EncoderStep, scaler: string): string[] {
  if (!gpu) return softwareFilters(job, scaler);
  const { scale, upload } = FAMILY_ARGS[gpu.family];
  const { width, height, bitDepth } = job.output;
  const format = bitDepth > 8 ? "p010le" : "nv12";
  if (decodes && scale) return [...timingFilters(job), scale(width, height, format), ...labelFilters(job)];
  return [...softwareFilters(job, scaler), `format=${format}`, ...(upload ? [upload] : [])];
}

/** Option names come without a stream specifier. */
export function hardwareEncoderOptions({ output, encoding }: PictureJob, { family }: Gpu, ceiling: string[]): string[] {
  const { codec, maxBitrate } = encoding;
  const wanted = output.width * output.height * (output.frameRate ?? 30) * BITS_A_PIXEL[codec];
  const level = Math.round((output.level ?? 0) * (codec === "hevc" && family !== "qsv" ? 30 : 10));
  const baseline = family === "vaapi" || family === "amf" ? "constrained_baseline" : "baseline";
  const profile = output.profile === "constrained baseline" ? baseline : output.profile?.replace(" ", "");
  return [
    ["-c", `${codec}_${family}`, "-profile", profile ?? "main"],
    ...(family === "videotoolbox" && codec === "hevc" ? [] : ["-level", `${level}`]),
    ...FAMILY_ARGS[family].rate(Math.round(Math.min(wanted, maxBitrate * 0.8)), ceiling, encoding.holdsPeak === true),
  ].flat();
}

/** Hardware encoders of ffmpeg before 7 drop HDR10's static metadata, and libplacebo needs the one filter device. */
export function suitsHardware({ output, encoding }: PictureJob): boolean {
  return !output.mastering && !output.lightLevel && encoding.toneMap !== "dolby-vision";
}

/** VideoToolbox is given no ceiling, so it can promise nothing about a film's busiest seconds. */
export const keepsCeiling = ({ encoding }: PictureJob, family: HardwareFamily): boolean =>
  !encoding.holdsPeak || family !== "videotoolbox";

/** GPUs rarely decode anything else, and a stock ffmpeg can only scale frames that stay on one. */
export function suitsHardwareDecoding(job: PictureJob): boolean {
  const { source, encoding } = job;
  const depths: Record<string, number> = { h264: 8, mpeg2video: 8, vc1: 8, hevc: 10, vp9: 10, av1: 10 };
  if (source.chroma !== "4:2:0" || source.bitDepth > (depths[source.codec] ?? 0) || source.fullRange) return false;
  if (source.mainShape || source.rotation !== 0 || source.interlaced) return false;
  return !encoding.deinterlace && !encoding.weave && !encoding.toneMap && sizeChange(job) !== "crop";
}
