import { uniqBy } from "es-toolkit";
import { type Message, msg } from "../../base/text/message.ts";
import { remembered } from "../../base/text/remember.ts";
import { CHROMAS } from "../../media/info/media-info.ts";
import {
  type Device,
  type HdrKind,
  type Mode,
  PICTURE_LIMITS,
  type PictureLimit,
  type VideoSupport,
} from "./device.ts";
import type { Reason } from "./reason.ts";

// A limit is known where the vendor's table, the app's code or the user gives it. Any other is assumed.

/** Whether the device may play more than it lists: of `containers`, `audio` or `subtitles`, or this video codec. */
export function mayPlayUnlisted({ assumed = [], confirmed = [] }: Device, what: string): boolean {
  const isCodec = !["containers", "audio", "subtitles"].includes(what);
  return (assumed.includes(what) || (isCodec && assumed.includes("video"))) && !confirmed.includes(what);
}

export function assumedLimits({ confirmed = [] }: Device, { codec, assumed = [] }: VideoSupport): PictureLimit[] {
  return confirmed.includes(codec) ? [] : assumed.filter((limit) => !confirmed.includes(`${codec}:${limit}`));
}

const inModes = ({ modes }: VideoSupport, change: Mode): Partial<VideoSupport> => ({
  modes: modes?.map((mode) => ({ ...mode, ...change })),
});

const showing = ({ hdr = [] }: VideoSupport, ...more: HdrKind[]): Partial<VideoSupport> => ({ hdr: [...hdr, ...more] });

const WITHOUT: Record<PictureLimit, (entry: VideoSupport) => Partial<VideoSupport>> = {
  containers: () => ({ containers: undefined }),
  profile: () => ({ profiles: undefined, exceptProfiles: undefined }),
  level: () => ({ level: undefined }),
  resolution: (entry) => inModes(entry, { width: undefined, height: undefined }),
  "frame-rate": (entry) => inModes(entry, { fps: undefined }),
  bitrate: () => ({ bitrate: undefined }),
  "bit-depth": () => ({ bitDepth: 10 }),
  interlaced: () => ({ interlaced: true }),
  anamorphic: () => ({ anamorphic: true }),
  hdr: (entry) => showing(entry, "hdr10", "hlg"),
  "dolby-vision": (entry) => showing(entry, "dv5", "dv7", "dv8"),
};

/** The device without its assumed limits, or without those of them that are named. */
export function withoutAssumed(device: Device, limits: readonly PictureLimit[] = PICTURE_LIMITS): Device {
  const lifted = (entry: VideoSupport): VideoSupport => {
    const lifts = assumedLimits(device, entry).filter((limit) => limits.includes(limit));
    const result = lifts.length > 0 ? { ...entry } : entry;
    for (const limit of lifts) Object.assign(result, WITHOUT[limit](result));
    return result;
  };
  return { ...device, video: device.video.map(lifted) };
}

/** A codec that the device may have is not taken to give it a larger picture, or more range, than its main ones. */
function unlistedEntry({ video, source }: Device, codec: string): VideoSupport {
  const main = video.filter((entry) => entry.codec === "h264" || entry.codec === "hevc");
  const modes = main.flatMap(({ modes = [{}] }) => modes.map(({ width, height, fps }) => ({ width, height, fps })));
  return {
    codec,
    modes: uniqBy(modes, (mode) => JSON.stringify(mode)),
    hdr: [...new Set(video.flatMap(({ hdr = [] }) => hdr))],
    bitDepth: 16,
    chroma: [...CHROMAS],
    interlaced: true,
    dualLayerFallback: video.some(({ dualLayerFallback }) => dualLayerFallback),
    source,
  };
}

const knownDevices = new WeakMap<Device, Map<string, Device>>();

/** The device with its known limits alone, for a picture in this codec. It is the same object if it assumes none. */
export function knownLimits(device: Device, codec: string): Device {
  const byCodec = remembered(knownDevices, device, () => new Map<string, Device>());
  return remembered(byCodec, codec, () => {
    const known = withoutAssumed(device);
    // HEVC is what an encode keeps HDR in.
    for (const each of [codec, "hevc"]) {
      const isListed = known.video.some((entry) => entry.codec === each);
      if (!isListed && mayPlayUnlisted(device, each)) known.video.push(unlistedEntry(known, each));
    }
    const { learned } = device;
    if (learned && !learned.trustsCopies && learned.lifts.flat().some(({ played }) => !played.container)) {
      known.learned = { ...learned, trustsCopies: true };
    }
    const isSame = known.learned === learned && known.video.every((entry, at) => entry === device.video[at]);
    return isSame ? device : { ...known, assumed: undefined, video: known.video.map(certain) };
  });
}

const certain = (entry: VideoSupport): VideoSupport => ({ ...entry, assumed: undefined });

const noted = (said: Message): Message => msg`${said} (an assumed limit)`;

export const asAssumed = (reason: Reason): Reason => ({
  ...reason,
  ...noted(reason),
  limit: reason.limit && noted(reason.limit),
  assumed: true,
});

/** `known` are the reasons that remain under the known limits. */
export function markAssumed(all: readonly Reason[], known: readonly Reason[]): Reason[] {
  const isAmong = (reasons: readonly Reason[], { code }: Reason): boolean => reasons.some((each) => each.code === code);
  return [
    ...all.map((reason) => (isAmong(known, reason) ? reason : asAssumed(reason))),
    ...known.filter((reason) => !isAmong(all, reason)),
  ];
}

/** What `confirmed` takes to make this reason's limit a known one. */
export function confirmationOf({ code }: Reason, codec: string): string {
  if (code === "container") return "containers";
  const limit = PICTURE_LIMITS.find((each) => each === code.replace(/^video-/, ""));
  return limit ? `${codec}:${limit}` : codec;
}
