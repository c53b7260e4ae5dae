import type { VideoStream } from "../../media/info/media-info.ts";
import type { Mode } from "../devices/device.ts";
import { perTarget } from "../devices/per-target.ts";
import type { Target } from "../devices/target.ts";
import { VIDEO_PRESETS } from "../settings/presets.ts";

export type Shape = { width: number; height: number; pixelAspect: number };

/** Below this, motion looks broken, so a smaller picture is the better loss. */
export const SLOWEST_SMOOTH_RATE = 23.9;

const even = (length: number): number => Math.max(2, Math.floor(length / 2 + 1e-6) * 2);
const nearestEven = (length: number): number => Math.max(2, Math.round(length / 2) * 2);

/** Dozens of devices share a few. */
const modesOf = perTarget((target) => {
  const modes = target.flatMap((device) => device.video.flatMap((entry) => entry.modes ?? []));
  return [...new Map(modes.map((mode) => [JSON.stringify(mode), mode])).values()];
});

/** The picture as a viewer sees it: an encode turns it upright. */
export function uprightShape({ width, height, pixelAspect, rotation }: VideoStream): Shape {
  return rotation % 180 === 90
    ? { width: height, height: width, pixelAspect: 1 / pixelAspect }
    : { width, height, pixelAspect };
}

/** Sizes to try, best first: the coded one, the displayed one in square pixels, then that fitted into each known box. */
export function shapesFor(video: VideoStream, target: Target, moreBoxes: readonly Mode[] = []): Shape[] {
  const upright = uprightShape(video);
  const wide = upright.width * Math.max(upright.pixelAspect, 1);
  const high = upright.height / Math.min(upright.pixelAspect, 1);
  const scales = [...modesOf(target), ...Object.values(VIDEO_PRESETS), ...moreBoxes].map(
    ({ width = wide, height = high }) => Math.min(1, width / wide, height / high),
  );
  const fitted = [...new Set([1, ...scales])]
    .filter((scale) => scale < 1 || upright.pixelAspect !== 1)
    .sort((a, b) => b - a)
    .map((scale) => ({
      width: Math.min(nearestEven(wide * scale), even(wide)),
      height: Math.min(nearestEven(high * scale), even(high)),
      pixelAspect: 1,
    }));
  return [{ ...upright, width: even(upright.width), height: even(upright.height) }, ...fitted];
}

/** Rates to try, best first. Whole fractions come before a device's own limit, because they drop frames evenly. */
export function frameRatesFor(video: VideoStream, target: Target): (number | undefined)[] {
  const own = video.frameRate;
  if (own === undefined) return [undefined];
  const fractions = [2, 3, 4, 5, 8].map((divisor) => own / divisor).filter((rate) => rate >= SLOWEST_SMOOTH_RATE);
  const limits = modesOf(target)
    .map(({ fps }) => fps ?? Infinity)
    .filter((fps) => fps < own)
    .sort((a, b) => b - a);
  const lower = video.variableFrameRate ? limits : [...fractions, ...limits];
  return [...new Set([...(video.interlaced ? [own * 2] : []), own, ...lower])];
}
