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
export type Reason = {
  code: ReasonCode;
  device?: string;
  message: string;
  /** The message without the device's name, by which a list of many devices is shortened. */
  limit?: string;
};

export function deviceReason(device: Device, code: ReasonCode, limit: string): Reason {
  return { code, device: device.id, message: `${device.name} ${limit}`, limit };
}

/** One sentence for each limit, however many devices share it. */
export function summarizeReasons(reasons: readonly Reason[]): string[] {
  const groups = new Map<string, Reason[]>();
  for (const reason of reasons) {
    const key = reason.limit ?? reason.message;
    groups.set(key, [...(groups.get(key) ?? []), reason]);
  }
  return [...groups.values()].flatMap(([first, ...rest]) => {
    if (!first) return [];
    const others = new Set(rest.map(({ device }) => device).filter((device) => device !== first.device)).size;
    if (!first.limit || others === 0) return first.message;
    return `${first.message.slice(0, -first.limit.length)}and ${formatCount(others, "other")} ${first.limit}`;
  });
}
