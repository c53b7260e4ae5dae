import { lowestLevel } from "../../media/info/levels.ts";
import { isAnamorphic, type VideoStream } from "../../media/info/media-info.ts";
import type { Ability } from "../planner/plan.ts";
import { type Limits, rank } from "./limits.ts";

/** All that planning reads of a picture, but its bitrate. */
export type PictureKind = Pick<VideoStream, "codec" | "level" | "width" | "height" | "frameRate" | "refFrames"> & {
  /** Equal for pictures that differ only in their measures. */
  format: number;
  /** Equal for pictures whose encodes differ only in their measures. */
  encoding: number;
};

export function pictureKindOf(
  stream: VideoStream,
  lacks: readonly Ability[],
  numberOf: (text: string) => number,
): PictureKind {
  const video = { ...stream, ...stream.mainShape };
  const { codec, level, width, height, frameRate, refFrames, interlaced, rotation, bitDepth } = video;
  const range = [video.transfer, video.hdr10Plus, video.dolbyVision, lacks];
  const format = [
    codec,
    video.profile,
    video.tag,
    bitDepth,
    video.chroma,
    interlaced,
    isAnamorphic(video),
    rotation !== 0,
  ];
  // An encode gets the lowest level that holds it. Where it also changes shape or rate, only an equal picture compares.
  const shape =
    interlaced || rotation !== 0 || isAnamorphic(video) || width % 2 === 1 || height % 2 === 1
      ? [width, height, video.pixelAspect, rotation, interlaced]
      : (["h264", "hevc"] as const).map((each) => lowestLevel(each, width, height, frameRate ?? 30)?.level);
  return {
    codec,
    level,
    width,
    height,
    frameRate,
    refFrames,
    format: numberOf(JSON.stringify([format, range])),
    encoding: numberOf(JSON.stringify([shape, range, bitDepth > 8, frameRate === undefined])),
  };
}

const measures = ({ width, height, frameRate }: PictureKind, limits: Limits): string =>
  `${rank(limits.width, width)} ${rank(limits.height, height)} ${rank(limits.frameRate, frameRate)}`;

/** Equal for pictures that the same devices play. */
export function copyKey(kind: PictureKind, limits: Limits): string {
  return `${kind.format} ${measures(kind, limits)} ${rank(limits.level, kind.level)} ${rank(limits.refFrames, kind.refFrames)}`;
}

/** Equal for pictures whose encodes lose the same. */
export const encodingKey = (kind: PictureKind, limits: Limits): string => `${kind.encoding} ${measures(kind, limits)}`;
