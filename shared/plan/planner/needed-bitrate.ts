import type { VideoStream } from "../../media/info/media-info.ts";

export type Picture = Pick<VideoStream, "codec" | "width" | "height" | "frameRate">;

/** The bits that a codec takes where H.264 takes one. A source's rate in these shows how hard its picture is. */
const COSTS: Record<string, number> = { h264: 1, vc1: 1.2, hevc: 0.6, vp9: 0.65, av1: 0.5 };
const OLDER_COST = 2;
/** H.264 at 0.3 bits a pixel holds all but the grainiest 1080p film. */
const AMPLE_FULL_HD = 15e6;

/** Busy scenes take about this many times a film's average. */
export const PEAK_ROOM = 2;

/** Bits grow more slowly than pixels and frames, since neighbours grow more alike. 1080p24 is 1. */
const loadOf = (picture: Picture): number =>
  ((picture.width * picture.height) / (1920 * 1080)) ** 0.75 * paceOf(picture);
const paceOf = ({ frameRate = 24 }: Picture): number => (frameRate / 24) ** 0.6;

/** The bits that this codec takes at this frame rate, where H.264 at 24 takes one. */
export const costOf = (picture: Picture): number => paceOf(picture) * (COSTS[picture.codec] ?? OLDER_COST);

/** Older, intra-only and lossless formats spend bits whatever they show. */
const rateTells = ({ codec, chroma, profile = "" }: VideoStream): boolean =>
  codec in COSTS && chroma === "4:2:0" && !/intra|4:4:4/.test(profile);

/** About what an encode of this source takes at full quality, in bits a second. */
export function neededBitrate(source: VideoStream, output: Picture): number {
  const fullHd = source.bitrate ? source.bitrate / (COSTS[source.codec] ?? OLDER_COST) / loadOf(source) : AMPLE_FULL_HD;
  // A much smaller picture has lost the grain that the source's bits went on.
  const keepsGrain = output.width * output.height > source.width * source.height * 0.75;
  const likely = rateTells(source) && keepsGrain ? fullHd : Math.min(fullHd, AMPLE_FULL_HD);
  return likely * loadOf(output) * (COSTS[output.codec] ?? 1);
}
