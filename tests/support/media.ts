import { NO_FLAGS } from "../../shared/media/info/media-info.ts";
import { resolveTarget } from "../../shared/plan/devices/target.ts";
import { plan } from "../../shared/plan/planner/planner.ts";
import { settingsFrom } from "../../shared/plan/settings/resolve.ts";

const flagged = ({ flags = [], ...rest }) => ({
  ...rest,
  flags: { ...NO_FLAGS, ...Object.fromEntries(flags.map((flag) => [flag, true])) },
});

export const video = (more = {}) =>
  flagged({
    type: "video",
    codec: "h264",
    profile: "high",
    level: 4,
    width: 1920,
    height: 1080,
    pixelAspect: 1,
    rotation: 0,
    frameRate: 24,
    variableFrameRate: false,
    interlaced: false,
    bitDepth: 8,
    chroma: "4:2:0",
    fullRange: false,
    reordersFrames: false,
    transfer: "sdr",
    hdr10Plus: false,
    bitrate: 6e6,
    ...more,
  });

export const UHD_HDR = {
  codec: "hevc",
  profile: "main 10",
  level: 5.1,
  width: 3840,
  height: 2160,
  bitDepth: 10,
  transfer: "hdr10",
};
export const dolbyVision = (profile, compatibility) => ({
  ...UHD_HDR,
  transfer: { 0: "sdr", 2: "sdr", 4: "hlg" }[compatibility] ?? "hdr10",
  dolbyVision: { profile, compatibility, hasBaseLayer: true },
});

export const audio = (codec = "aac", channels = 2, more = {}) =>
  flagged({ type: "audio", codec, channels, layout: channels > 2 ? "5.1" : "stereo", sampleRate: 48_000, ...more });

export const subtitle = (codec = "subrip", more = {}) => flagged({ type: "subtitle", codec, ...more });
export const font = () => flagged({ type: "attachment", codec: "ttf", cover: false, fileName: "a.ttf" });

export const media = (container, streams, more = {}) => ({
  container,
  size: 5e9,
  duration: 6000,
  start: 0,
  chapters: 0,
  indexFirst: true,
  streams: streams.map((stream, index) => ({ ...stream, index })),
  ...more,
});

export function planFor(file, devices, values = {}, job = {}) {
  const settings = settingsFrom(values);
  return plan(file, resolveTarget(devices.split(","), { custom: settings.customDevices }), settings, job);
}

export const reasonCodes = (stream) => [...new Set(stream.reasons.map((reason) => reason.code))];
export const warningCodes = (planned) => planned.warnings.map((warning) => warning.code);
export const ofType = (planned, type) => planned.streams.filter((stream) => stream.source.type === type);
