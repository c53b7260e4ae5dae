import { formatBitrate, formatFrameRate } from "../../base/text/units.ts";
import { type Container, isMp4Family } from "../../media/containers/containers.ts";
import { codecName } from "../../media/info/codecs.ts";
import { dolbyVisionName } from "../../media/info/describe.ts";
import { isAnamorphic, needsDolbyVision, type VideoStream } from "../../media/info/media-info.ts";
import { knownLimits, markAssumed } from "./assumptions.ts";
import type { Device, HdrKind, Mode, VideoSupport } from "./device.ts";
import { pictureFormat } from "./format.ts";
import { corrected, hasLearnedOf } from "./learned.ts";
import { perTarget } from "./per-target.ts";
import { deviceReason, type Reason, type ReasonCode } from "./reason.ts";
import { entriesFor, exceeds, fewest, nearestMiss, profileFits } from "./support.ts";
import type { Target } from "./target.ts";

/** Phones and screen recorders run a little over their nominal rate. */
const FRAME_RATE_SLACK = 1.01;

type Miss = (code: ReasonCode, what: string) => Reason;

/** All that the rules below are shown of a picture, and so the key of their answers. */
const formatOf = (video: VideoStream, isRated: boolean) => ({
  type: video.type,
  codec: video.codec,
  profile: video.profile,
  level: video.level,
  tag: video.tag,
  width: video.width,
  height: video.height,
  pixelAspect: video.pixelAspect,
  rotation: video.rotation,
  frameRate: video.frameRate,
  interlaced: video.interlaced,
  bitDepth: video.bitDepth,
  chroma: video.chroma,
  refFrames: video.refFrames,
  transfer: video.transfer,
  hdr10Plus: video.hdr10Plus,
  dolbyVision: video.dolbyVision,
  /** Every file has its own bitrate, so it is shown only where it is above a limit of the device. */
  excess: isRated ? { bitrate: video.bitrate ?? 0, isEstimate: video.bitrateEstimated } : undefined,
});
type VideoFormat = ReturnType<typeof formatOf>;

const answersFor = perTarget((target, video: VideoFormat, container: Container) =>
  target.map((device) => ({
    device,
    reasons: markedMisses(device, video, container),
    lowestLimit: hasLearnedOf(device, video.codec)
      ? 0
      : Math.min(...entriesFor(device.video, video.codec).map(({ bitrate }) => bitrate ?? Infinity)),
  })),
);

/** Every limit of the devices that the picture breaks. None means that it plays. */
export function videoReasons(target: Target, video: VideoStream, container: Container): Reason[] {
  const all: Reason[] = [];
  for (const { device, reasons, lowestLimit } of answersFor(target, formatOf(video, false), container)) {
    const own = exceeds(video.bitrate, lowestLimit) ? markedMisses(device, formatOf(video, true), container) : reasons;
    for (const reason of own) all.push(reason);
  }
  return all;
}

function markedMisses(device: Device, video: VideoFormat, container: Container): Reason[] {
  const all = deviceMisses(device, video, container);
  const known = all.length > 0 ? knownLimits(device, video.codec) : device;
  return known === device ? all : markAssumed(all, deviceMisses(known, video, container));
}

function deviceMisses(device: Device, video: VideoFormat, container: Container): Reason[] {
  const listed = listedMisses(device, video, container);
  if (!device.learned) return listed;
  return corrected(device, pictureFormat({ ...video, bitrate: video.excess?.bitrate }, container), listed);
}

function listedMisses(device: Device, video: VideoFormat, container: Container): Reason[] {
  const miss: Miss = (code, what) => deviceReason(device, code, `cannot play ${what}`);
  const reasons = nearestMiss(device, device.video, video, container, (entry) => [
    ...formatMisses(entry, video, container, miss),
    ...fewest((entry.modes ?? []).map((mode) => modeMisses(mode, video, miss))),
    ...rangeMisses(device, entry, video, miss),
  ]);
  if (reasons[0]?.code !== "video-codec") return reasons;
  // A new codec would not be enough, so say what else the conversion will have to change.
  const best = (misses: (entry: VideoSupport) => Reason[]): Reason[] => fewest(device.video.map(misses));
  const modes = (entry: VideoSupport): Reason[] =>
    fewest(
      (entry.modes ?? []).map((mode) => modeMisses(mode, { ...video, codec: entry.codec, refFrames: undefined }, miss)),
    );
  return [
    ...reasons,
    ...best(modes),
    ...best((entry) => rangeMisses(device, entry, video, miss)),
    ...best((entry) => shapeMisses(entry, video, miss)),
  ];
}

function formatMisses(entry: VideoSupport, video: VideoFormat, container: Container, miss: Miss): Reason[] {
  const codec = codecName(video.codec);
  const { bitDepth = 8, chroma = ["4:2:0"], bitrate = Infinity } = entry;
  const wrongTag = isMp4Family(container) && video.tag !== undefined && entry.tags?.includes(video.tag) === false;
  const rate = (): string => `${video.excess?.isEstimate ? "about " : ""}${formatBitrate(video.excess?.bitrate ?? 0)}`;
  return [
    !profileFits(entry, video.profile) && miss("video-profile", `the ${codec} profile "${video.profile}"`),
    exceeds(video.level, entry.level) &&
      miss("video-level", `${codec} above level ${entry.level}, and this is ${video.level}`),
    video.bitDepth > bitDepth && miss("video-bit-depth", `${video.bitDepth}-bit ${codec}`),
    !chroma.includes(video.chroma) && miss("video-chroma", `${video.chroma} colour`),
    exceeds(video.excess?.bitrate, bitrate) &&
      miss("video-bitrate", `${codec} above ${formatBitrate(bitrate)}, and this is ${rate()}`),
    wrongTag && miss("video-tag", `${codec} tagged ${video.tag}`),
    ...shapeMisses(entry, video, miss),
  ].filter((reason) => reason !== false);
}

function shapeMisses(entry: VideoSupport, video: VideoFormat, miss: Miss): Reason[] {
  return [
    video.interlaced && !entry.interlaced && miss("video-interlaced", "interlaced video"),
    isAnamorphic(video) && entry.anamorphic === false && miss("video-anamorphic", "anamorphic video"),
    video.rotation !== 0 && entry.rotation === false && miss("video-rotation", "rotated video"),
  ].filter((reason) => reason !== false);
}

/** 1080 lines are coded as 1088, and some encoders forget to crop the padding. */
const paddedHeight = ({ height }: Mode): number | undefined => height && Math.ceil(height / 16) * 16;

function modeMisses(mode: Mode, video: VideoFormat, miss: Miss): Reason[] {
  const { fps = Infinity, refFrames } = mode;
  const isLarge = exceeds(video.width, mode.width) || exceeds(video.height, paddedHeight(mode));
  const isSmall = video.width < (mode.minWidth ?? 0);
  const isFast = exceeds(video.frameRate, fps, FRAME_RATE_SLACK);
  const isDeep = exceeds(video.refFrames, refFrames);
  if (!isLarge && !isSmall && !isFast && !isDeep) return [];
  const codec = codecName(video.codec);
  const size = `${video.width}x${video.height}`;
  const rate = formatFrameRate(video.frameRate ?? 0);
  const box = `${mode.width ?? "any width"}x${mode.height ?? "any height"}`;
  return [
    isLarge && miss("video-resolution", `${codec} larger than ${box}, and this is ${size}`),
    isSmall && miss("video-level", `${codec} at level ${video.level} when it is as small as ${size}`),
    isFast && miss("video-frame-rate", `${size} ${codec} above ${formatFrameRate(fps)}, and this is ${rate}`),
    isDeep &&
      miss("video-ref-frames", `more than ${refFrames} reference frames at ${size}, and this has ${video.refFrames}`),
  ].filter((reason) => reason !== false);
}

export function dolbyVisionKind(video: Pick<VideoStream, "dolbyVision">): HdrKind | undefined {
  if (!video.dolbyVision) return undefined;
  if (needsDolbyVision(video)) return "dv5";
  return video.dolbyVision.profile === 7 || video.dolbyVision.profile === 4 ? "dv7" : "dv8";
}

function rangeMisses(device: Device, entry: VideoSupport, video: VideoFormat, miss: Miss): Reason[] {
  const shown = entry.hdr ?? [];
  const kind = dolbyVisionKind(video);
  if (kind && shown.includes(kind)) {
    return video.hdr10Plus && device.failsOnDualHdr ? [miss("dolby-vision", "Dolby Vision together with HDR10+")] : [];
  }
  const fallsBack = kind === "dv7" ? entry.dualLayerFallback : kind === "dv8" && entry.dolbyVisionFallback !== false;
  return [
    video.dolbyVision !== undefined && !fallsBack && miss("dolby-vision", dolbyVisionName(video.dolbyVision)),
    // HDR10+ needs no check of its own: a player without it shows the HDR10 underneath.
    video.transfer !== "sdr" && !shown.includes(video.transfer) && miss("video-hdr", video.transfer.toUpperCase()),
  ].filter((reason) => reason !== false);
}
