import { type Message, msg } from "../../base/text/message.ts";
import { remembered } from "../../base/text/remember.ts";
import { formatCount } from "../../base/text/units.ts";
import type { Device } from "./device.ts";

/**
 * Every reason's code, with the few words under which a library's chart counts it. With null it goes by the stream's
 * format, or is never found in a file as it is.
 */
export const REASON_LABELS = {
  container: null,
  "container-codec": null,
  "container-requested": null,
  "container-unwritable": null,
  "index-last": null,
  "stream-count": "Too many streams",
  "total-bitrate": "Bitrate too high",
  title: "The title tag",
  "no-video": null,
  "video-codec": null,
  "video-profile": "Video profile",
  "video-level": "Video level too high",
  "video-resolution": "Picture too large",
  "video-frame-rate": "Frame rate too high",
  "video-ref-frames": "Too many reference frames",
  "video-bitrate": "Bitrate too high",
  "video-bit-depth": "Bit depth too high",
  "video-chroma": "4:2:2 or 4:4:4 colour",
  "video-interlaced": "Interlaced video",
  "video-anamorphic": "Anamorphic video",
  "video-rotation": "Rotated video",
  "video-tag": "HEVC tag",
  "video-hdr": "HDR",
  "dolby-vision": "Dolby Vision",
  "extra-video": "A second picture",
  "other-programme": "A second channel",
  "audio-codec": null,
  "audio-profile": "Audio profile",
  "audio-channels": null,
  "audio-layout": "Unusual channel layout",
  "audio-bitrate": "Audio bitrate too high",
  "audio-sample-rate": "Audio sample rate",
  "audio-order": "Track order",
  "audio-stereo": "No stereo track",
  "surround-dropped": "Unplayed surround sound",
  "not-needed": null,
  "track-language": "Untagged sound",
  "subtitle-codec": null,
  "closed-captions": null,
  "forced-cues": "Forced cues only in pictures",
  language: "Tracks in unwanted languages",
  "track-choice": null,
  "text-corrected": null,
  "track-order": "Track order",
  "default-track": "The default track",
  "unreadable-track": null,
  "quality-loss": null,
  "max-work": "More work than is allowed",
  "hard-linked": "Hard-linked, with little to gain",
  "larger-result": null,
  disc: "A disc",
  version: "A version of another film",
  "no-encoding": null,
  "ffmpeg-lacks": null,
};

export type ReasonCode = keyof typeof REASON_LABELS;

/** Why something must change. `device` is absent where a setting or the container is the cause. */
export type Reason = Message & {
  code: ReasonCode;
  device?: string;
  deviceName?: string;
  /** The message without the device's name, by which a list of many devices is shortened. */
  limit?: Message;
  /** The limit is another track's, and is why this one starts. */
  promotes?: true;
  /** No source confirms the limit, so the device may well play it. */
  assumed?: true;
};

export function deviceReason({ id, name }: Device, code: ReasonCode, limit: string | Message): Reason {
  if (typeof limit !== "string") return { code, device: id, deviceName: name, limit, ...msg`${name} ${limit}` };
  return { code, device: id, deviceName: name, limit: { message: limit }, message: `${name} ${limit}` };
}

export const hasReason = ({ reasons }: { reasons: readonly Reason[] }, { code, device, promotes }: Reason): boolean =>
  reasons.some((other) => other.code === code && other.device === device && other.promotes === promotes);

/** Such as "Roku Ultra and 2 others". */
export const andOthers = (name: string, others: number): string =>
  others > 0 ? `${name} and ${formatCount(others, "other")}` : name;

/** One sentence for each limit, however many devices share it. */
export function summarizeReasons(reasons: readonly Reason[]): Message[] {
  const groups = new Map<string, Reason[]>();
  for (const reason of reasons) remembered(groups, (reason.limit ?? reason).message, () => []).push(reason);
  return [...groups.values()].flatMap(([first, ...rest]) => {
    if (!first) return [];
    const { deviceName, limit } = first;
    const others = new Set(rest.map(({ device }) => device).filter((device) => device !== first.device)).size;
    return deviceName && limit && others > 0 ? msg`${andOthers(deviceName, others)} ${limit}` : msg`${first}`;
  });
}
