import type { Device, Model, VideoSupport } from "../device.ts";
import { withCodecs, withVideo } from "./apps.ts";
import {
  alsoAssumed,
  audio,
  EVERY_CONTAINER,
  EVERY_LIST,
  EVERY_SUBTITLE,
  fullHd,
  hi10,
  inSoftware,
  OLDER_VIDEO,
  STATIC_HDR,
  subtitles,
  vp9,
} from "./entries.ts";
import { partlyAssumed, SOURCE } from "./sources.ts";

// These apps have their own demuxers and software decoders beside the device's video hardware.

const { swiftfin, users, assumed } = SOURCE;
const DECODED = ["aac", "dts", "opus", "vorbis", "pcm", "mp2"];

function ownEngine(device: Device, source: string, video: VideoSupport[], moreAudio: string[]): Device {
  return {
    ...device,
    containers: EVERY_CONTAINER,
    video: video.map((entry) => ({ ...entry, tags: undefined })),
    audio: [...device.audio, ...audio(source, moreAudio, { channels: 8 })],
    subtitles: subtitles(source, EVERY_SUBTITLE),
    source,
  };
}

/** Swiftfin with its VLC engine, which shows the base layer of any Dolby Vision that has one. */
function jellyfin(device: Device): Device {
  const hardware = withVideo(device, swiftfin, ({ codec, hdr }) => ({
    anamorphic: false,
    interlaced: codec === "h264",
    hdr: hdr?.filter((kind) => !kind.startsWith("dv")),
  }));
  const software = [
    vp9(swiftfin, { modes: [fullHd(60)], hdr: STATIC_HDR, anamorphic: false, assumed: ["resolution"] }),
    ...inSoftware(swiftfin, [...OLDER_VIDEO, "msmpeg4v1", "wmv1", "h263", "flv1", "mjpeg", "dvvideo"]),
  ];
  return {
    ...ownEngine(device, swiftfin, withCodecs(hardware, software), [...DECODED, "wmav2", "wmapro"]),
    assumed: [...(device.assumed ?? []), "containers", "prores", "ffv1", "dirac"],
  };
}

function infuse(device: Device): Device {
  const source = partlyAssumed(users, "audio and subtitles");
  const video = [
    ...withCodecs(
      withVideo(device, users, () => ({ interlaced: true })),
      inSoftware(assumed, [...OLDER_VIDEO, "vp9"]),
    ),
    hi10(users, { modes: [fullHd(60)], assumed: ["resolution"] }),
  ];
  return { ...ownEngine(device, source, video, [...DECODED, "truehd"]), assumed: EVERY_LIST };
}

/** Users report that Plex plays Matroska directly. What else it and Emby decode is published nowhere. */
function closedApp(device: Device, source: string): Device {
  const video = device.video.map((entry) => ({
    ...entry,
    ...(entry.codec === "h264"
      ? alsoAssumed(entry, "interlaced", "profile", "bit-depth")
      : alsoAssumed(entry, "interlaced")),
  }));
  return { ...ownEngine(device, source, video, []), containers: ["mp4", "mov", "mkv"], assumed: EVERY_LIST };
}

export const APPLE_APPS: Model["apps"] = {
  jellyfin,
  infuse,
  plex: (device) => closedApp(device, partlyAssumed(users, "subtitles")),
  emby: (device) => closedApp(device, assumed),
};
