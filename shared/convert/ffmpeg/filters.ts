import type { VideoStream } from "../../media/info/media-info.ts";
import { uprightShape } from "../../plan/planner/picture-shapes.ts";
import type { VideoEncoding } from "../../plan/planner/plan.ts";
import { fieldFilters } from "./field-filters.ts";

export type PictureJob = { source: VideoStream; output: VideoStream; encoding: VideoEncoding };
export type Size = { width: number; height: number };

const TRANSFERS = { hdr10: "smpte2084", hlg: "arib-std-b67", sdr: "bt709" };
const COLOURS = {
  bt709: "color_primaries=bt709:color_trc=bt709:colorspace=bt709",
  bt470bg: "color_primaries=bt470bg:color_trc=smpte170m:colorspace=bt470bg",
  smpte170m: "color_primaries=smpte170m:color_trc=smpte170m:colorspace=smpte170m",
};

// Untagged frames would fail in zscale with "no path between colorspaces".
const taggedHdr = ({ transfer }: VideoStream): string =>
  `setparams=color_primaries=bt2020:color_trc=${TRANSFERS[transfer]}:colorspace=bt2020nc`;

function staticToneMap(source: VideoStream): string[] {
  return [
    taggedHdr(source),
    "zscale=t=linear:npl=100,format=gbrpf32le,zscale=p=bt709,tonemap=hable:desat=0",
    "zscale=t=bt709:m=bt709:r=tv,format=yuv420p,sidedata=mode=delete",
  ];
}

export const VULKAN_DEVICE = ["-init_hw_device", "vulkan=vk", "-filter_hw_device", "vk"];

export function dolbyVisionToneMap(applied = true): string[] {
  const sdr = "format=yuv420p:colorspace=bt709:color_primaries=bt709:color_trc=bt709:range=tv";
  return [`hwupload,libplacebo=${sdr}:apply_dolbyvision=${applied},hwdownload,format=yuv420p,sidedata=mode=delete`];
}

export function sizeChange({ source, output }: PictureJob): "none" | "crop" | "scale" {
  if (source.mainShape) return "scale";
  const upright = uprightShape(source);
  const cuts = [upright.width - output.width, upright.height - output.height];
  if (cuts.every((cut) => cut === 0)) return "none";
  return cuts.every((cut) => cut === 0 || cut === 1) ? "crop" : "scale";
}

export function frameRateText(rate: number): string {
  const ntsc = Math.round(rate * 1.001);
  return Math.abs(rate - ntsc / 1.001) < 0.002 ? `${ntsc * 1000}/1001` : `${Math.round(rate * 1000)}/1000`;
}

export function timingFilters({ encoding }: PictureJob): string[] {
  return encoding.frameRate === undefined ? [] : [`fps=${frameRateText(encoding.frameRate)}`];
}

/** What players take an untagged picture for. mpv's rule: https://github.com/mpv-player/mpv/blob/v0.38.0/video/csputils.c */
const looksHd = ({ width, height }: Size): boolean => width >= 1280 || height > 576;
const isImpliedHd = (source: VideoStream): boolean => source.colorSpace === undefined && looksHd(source);

/** The matrix that an SDR result must name, where a player could guess another from its new size. */
export function namedMatrix({ source, output, encoding }: PictureJob): keyof typeof COLOURS | undefined {
  if (output.transfer !== "sdr") return undefined;
  if (encoding.toneMap || isImpliedHd(source) || source.colorSpace === "gbr") return "bt709";
  const grows = output.width > source.width || output.height > source.height;
  if (source.colorSpace !== undefined || !grows) return undefined;
  return source.height === 576 ? "bt470bg" : "smpte170m";
}

/** The filters that change only what the frames are said to be, and so work on a GPU's frames too. */
export function labelFilters(job: PictureJob): string[] {
  const { source, output, encoding } = job;
  const matrix = namedMatrix(job);
  const colour = output.transfer !== "sdr" ? [taggedHdr(output)] : matrix ? [`setparams=${COLOURS[matrix]}`] : [];
  const whole = source.interlaced || encoding.weave ? ["setfield=prog"] : [];
  return [`setsar=${output.pixelAspect.toFixed(6)}:max=10000`, ...colour, ...whole];
}

/** Frames go in as decoded and come out in the planned size, rate, range and pixel format. */
export const softwareFilters = (job: PictureJob, scaler: string): string[] => [
  ...pictureChanges(job, scaler, job.output),
  ...labelFilters(job),
];

/** All that the plan does to what the frames show, ending in this size. */
export function pictureChanges(job: PictureJob, scaler: string, { width, height }: Size): string[] {
  const { source, output, encoding } = job;
  // Some RGB formats name no colour space, and would be turned into BT.601 under a label that says BT.709.
  const mayBeRgb = source.colorSpace === "gbr" || (isImpliedHd(source) && source.chroma === "4:4:4");
  const levels = encoding.toneMap
    ? ""
    : `:out_range=tv${mayBeRgb ? ":in_color_matrix=bt709:out_color_matrix=bt709" : ""}`;
  return [
    ...fieldFilters(encoding),
    ...timingFilters(job),
    // Scaling away one odd line would soften the whole picture.
    ...(sizeChange(job) === "crop" ? [`crop=${output.width}:${output.height}:0:0`] : []),
    // Scaling drops the metadata that libplacebo needs; the static mapper is slow, so it gets the smaller picture.
    ...(encoding.toneMap === "dolby-vision" ? dolbyVisionToneMap() : []),
    `scale=${width}:${height}:flags=${scaler.replace("-", "_")}${levels}`,
    ...(encoding.toneMap === "static" ? staticToneMap(source) : []),
    `format=${output.bitDepth > 8 ? "yuv420p10le" : "yuv420p"}`,
  ];
}
