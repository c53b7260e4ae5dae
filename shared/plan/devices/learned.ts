import type { Container } from "../../media/containers/containers.ts";
import type { MediaInfo } from "../../media/info/media-info.ts";
import { inMainShape } from "../../media/info/media-info.ts";
import type { Device } from "./device.ts";
import { covers, describeFormat, type Format, pictureFormat, reaches, soundFormat, type Threshold } from "./format.ts";
import { perTarget } from "./per-target.ts";
import { deviceReason, type Reason, type ReasonCode } from "./reason.ts";
import type { Target } from "./target.ts";

// What playback has shown lies over a device's own limits and leaves them as they are. So a lift can only take reasons
// away, and never turns an assumed limit into a known one or caps an encode at the rate of whatever was played.

/** The limit with this code does not hold for what `played` covers. */
export type Lift = {
  code: ReasonCode;
  /** Without a container, the picture was copied into a stream of the server's. That makes the limit an assumed one. */
  played: Format;
  /** A test clip showed it, which differs from a plain file in this alone. */
  isClip?: boolean;
};

export type LearnedLimit = {
  code: ReasonCode;
  from: Threshold;
  /** The true limit of a bitrate lies somewhere under the one that failed, so an encode keeps to this. */
  safeBitrate?: number;
};

export type Learned = {
  /** A list for each player that the device stands for. All of them must have shown a thing. */
  lifts: Lift[][];
  limits: LearnedLimit[];
  /** Set on the device with its known limits alone. */
  trustsCopies?: boolean;
  /** Set by `targetFor`. */
  opens?: Container;
};

export function liftCovers({ code, played, isClip }: Lift, format: Format): boolean {
  if (!isClip || code === "container" || code.endsWith("-codec") || !played.container) return covers(played, format);
  // The device's other limits still hold the file to a level and a bitrate.
  const level = code === "video-level" ? played.level : format.level;
  const bitrate = code.endsWith("-bitrate") ? played.bitrate : format.bitrate;
  return covers({ ...played, level, bitrate, container: undefined }, format);
}

export function isLifted({ learned }: Device, code: ReasonCode, format: Format): boolean {
  const applies = (lift: Lift): boolean =>
    lift.code === code &&
    (lift.played.container !== undefined || learned?.trustsCopies === true) &&
    liftCovers(lift, format);
  return learned !== undefined && learned.lifts.length > 0 && learned.lifts.every((lifts) => lifts.some(applies));
}

export const hasLearnedOf = ({ learned }: Device, codec: string): boolean =>
  learned !== undefined &&
  (learned.limits.some(({ from }) => from.codec === codec) ||
    learned.lifts.flat().some(({ played }) => played.codec === codec));

export const describeLimit = ({ from }: LearnedLimit): string => describeFormat(from, " or more");

export function limitReasons(device: Device, format: Threshold): Reason[] {
  return (device.learned?.limits ?? [])
    .filter(({ from }) => from.type === format.type && reaches(format, from))
    .map((limit) => deviceReason(device, limit.code, `cannot play ${describeLimit(limit)}, as playback has shown`));
}

/** The reasons that the device's own limits give against a stream, corrected by what it has played. */
export function corrected(device: Device, format: Format, reasons: readonly Reason[]): Reason[] {
  const learned = limitReasons(device, format);
  const left = reasons.filter(
    ({ code }) => !isLifted(device, code, format) && !learned.some((each) => each.code === code),
  );
  const hasPlayedLess = ({ code }: Reason): boolean =>
    code.endsWith("-codec") &&
    isLifted(device, code, { type: format.type, codec: format.codec, container: format.container });
  const worded = (reason: Reason): Reason =>
    hasPlayedLess(reason)
      ? {
          ...reason,
          ...deviceReason(device, reason.code, `has not been seen to play ${describeFormat(format)}, only less`),
        }
      : reason;
  return [...learned, ...left.map(worded)];
}

export const learnedBitrateCap = ({ learned }: Device, codec: string): number =>
  Math.min(
    ...(learned?.limits ?? []).map(({ from, safeBitrate = Infinity }) =>
      from.codec === codec ? safeBitrate : Infinity,
    ),
  );

const opening = perTarget(
  (target, ids: string[], opens: Container): Target =>
    target.map((device) =>
      device.learned && ids.includes(device.id) ? { ...device, learned: { ...device.learned, opens } } : device,
    ),
);

/**
 * Players take different streams in different containers, so one that was learned holds only for a file whose pictures and
 * sound have all been played in it. It is the same target unless that is so for this file.
 */
export function targetFor(target: Target, { container, streams }: MediaInfo): Target {
  const isShown = (device: Device): boolean =>
    streams.every((stream) => {
      if (stream.type === "video") return isLifted(device, "container", pictureFormat(inMainShape(stream), container));
      return stream.type !== "audio" || isLifted(device, "container", soundFormat(stream, container));
    });
  const ids = target
    .filter((device) => device.learned && !device.containers.includes(container) && isShown(device))
    .map(({ id }) => id);
  return ids.length > 0 ? opening(target, ids, container) : target;
}
