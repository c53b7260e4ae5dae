import { type Message, msg } from "../../base/text/message.ts";
import { formatCount } from "../../base/text/units.ts";
import type { Device } from "./device.ts";

export type ReasonCode =
  | "container"
  | "container-codec"
  | "container-requested"
  | "container-unwritable"
  | "index-last"
  | "stream-count"
  | "total-bitrate"
  | "title"
  | "no-video"
  | "video-codec"
  | "video-profile"
  | "video-level"
  | "video-resolution"
  | "video-frame-rate"
  | "video-ref-frames"
  | "video-bitrate"
  | "video-bit-depth"
  | "video-chroma"
  | "video-interlaced"
  | "video-anamorphic"
  | "video-rotation"
  | "video-tag"
  | "video-hdr"
  | "dolby-vision"
  | "extra-video"
  | "audio-codec"
  | "audio-profile"
  | "audio-channels"
  | "audio-layout"
  | "audio-bitrate"
  | "audio-sample-rate"
  | "audio-order"
  | "audio-stereo"
  | "surround-dropped"
  | "subtitle-codec"
  | "language"
  | "track-choice"
  | "text-corrected"
  | "track-order"
  | "default-track"
  | "unreadable-track"
  | "quality-loss"
  | "no-encoding"
  | "ffmpeg-lacks";

/** Why something must change. `device` is absent where a setting or the container is the cause. */
export type Reason = Message & {
  code: ReasonCode;
  device?: string;
  deviceName?: string;
  /** The message without the device's name, by which a list of many devices is shortened. */
  limit?: Message;
  /** The limit is another track's, and is why this one starts. */
  promotes?: true;
};

export function deviceReason({ id, name }: Device, code: ReasonCode, limit: string | Message): Reason {
  if (typeof limit !== "string") return { code, device: id, deviceName: name, limit, ...msg`${name} ${limit}` };
  return { code, device: id, deviceName: name, limit: { message: limit }, message: `${name} ${limit}` };
}

export const hasReason = ({ reasons }: { reasons: readonly Reason[] }, { code, device, promotes }: Reason): boolean =>
  reasons.some((other) => other.code === code && other.device === device && other.promotes === promotes);

/** One sentence for each limit, however many devices share it. */
export function summarizeReasons(reasons: readonly Reason[]): Message[] {
  const groups = new Map<string, Reason[]>();
  for (const reason of reasons) {
    const { message } = reason.limit ?? reason;
    groups.set(message, [...(groups.get(message) ?? []), reason]);
  }
  return [...groups.values()].flatMap(([first, ...rest]) => {
    if (!first) return [];
    const { deviceName, limit } = first;
    const others = new Set(rest.map(({ device }) => device).filter((device) => device !== first.device)).size;
    return deviceName && limit && others > 0
      ? msg`${deviceName} and ${formatCount(others, "other")} ${limit}`
      : msg`${first}`;
  });
}
