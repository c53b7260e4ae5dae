import { AUDIO_BITRATE_SLACK } from "../devices/audio-support.ts";
import type { Target } from "../devices/target.ts";
import { FRAME_RATE_SLACK, paddedHeight } from "../devices/video-support.ts";
import { LOWEST_VIDEO_BITRATE } from "../planner/encoding-candidates.ts";
import { audioCap, videoCaps } from "../settings/caps.ts";
import type { Policy } from "../settings/schema.ts";

/** Every number that the planner compares a measure with. Two values that exceed the same ones are planned alike. */
export type Limits = Record<
  | "level"
  | "width"
  | "height"
  | "frameRate"
  | "refFrames"
  | "pictureBitrate"
  | "totalBitrate"
  | "soundBitrate"
  | "allSound",
  number[]
>;

export function limitsOf(target: Target, policy: Policy): Limits {
  const caps = videoCaps(policy);
  const entries = target.flatMap(({ video }) => video);
  const modes = entries.flatMap((entry) => entry.modes ?? []);
  const distinct = (values: (number | undefined)[], slack = 1): number[] =>
    [...new Set(values)].flatMap((value) => (value === undefined ? [] : value * slack)).sort((a, b) => a - b);
  const totalBitrate = distinct(target.map((device) => device.maxTotalBitrate));
  return {
    level: distinct(entries.map(({ level }) => level)),
    width: distinct([caps.width, ...modes.flatMap(({ width, minWidth }) => [width, minWidth && minWidth - 1])]),
    height: distinct([caps.height, ...modes.map(paddedHeight)]),
    frameRate: distinct(
      modes.map(({ fps }) => fps),
      FRAME_RATE_SLACK,
    ),
    refFrames: distinct(modes.map(({ refFrames }) => refFrames)),
    pictureBitrate: distinct([caps.bitrate, ...entries.map(({ bitrate }) => bitrate)]),
    totalBitrate,
    soundBitrate: distinct(
      [audioCap(policy), ...target.flatMap(({ audio }) => audio.map(({ bitrate }) => bitrate))],
      AUDIO_BITRATE_SLACK,
    ),
    allSound: totalBitrate.map((total) => total - LOWEST_VIDEO_BITRATE),
  };
}

/** How many of the limits the value exceeds. */
export function rank(limits: readonly number[], value = 0): number {
  let exceeded = 0;
  while (value > (limits[exceeded] ?? Infinity)) exceeded++;
  return exceeded;
}
