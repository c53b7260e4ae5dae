import type { VideoStream } from "../../media/info/media-info.ts";
import { costOf, type Picture } from "./needed-bitrate.ts";

/** Below this, busy 1080p24 H.264 looks better when it is encoded as 720p. docs/bitrate.md has the measurements. */
const LEAST_FULL_HD = 3.5e6;
/** That of 720p is then 1.3 Mb/s, and that of 540p 0.66. */
const SIZE_EXPONENT = 1.2;

/** Sizes between and below the presets, for a picture that is short of bits. */
export const THRIFTY_BOXES = [
  { width: 960, height: 540 },
  { width: 426, height: 240 },
  { width: 320, height: 180 },
];

/** Motion is worth more than detail above this size. From here down, 50 or 60 frames a second are halved first. */
export const isSmall = ({ width, height }: Pick<VideoStream, "width" | "height">): boolean =>
  width * height <= 960 * 540;

/** A smaller picture would look better at this bitrate. `needed` is what this one takes at full quality. */
export function isTooLargeFor(bitrate: number, picture: Picture, needed: number): boolean {
  const { width, height } = picture;
  if (Math.max(width, height) <= 320) return false;
  const least = LEAST_FULL_HD * ((width * height) / (1920 * 1080)) ** SIZE_EXPONENT * costOf(picture);
  return bitrate < Math.min(least, needed);
}
