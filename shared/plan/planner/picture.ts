import { flag, msg, set } from "../../base/text/message.ts";
import { formatBitrate } from "../../base/text/units.ts";
import { containerName, holds, isMp4Family, MUXER_SUPPORT } from "../../media/containers/containers.ts";
import { codecName } from "../../media/info/codecs.ts";
import { describeStream, dolbyVisionName } from "../../media/info/describe.ts";
import {
  inMainShape,
  lacksDisplayTimes,
  needsDolbyVision,
  streamsOfType,
  type VideoStream,
} from "../../media/info/media-info.ts";
import { perTarget } from "../devices/per-target.ts";
import { deviceReason, type Reason } from "../devices/reason.ts";
import { exceeds } from "../devices/support.ts";
import { videoReasons } from "../devices/video-support.ts";
import { videoCaps } from "../settings/caps.ts";
import type { Policy } from "../settings/schema.ts";
import { planByBindingLimits, withBindingLimits } from "./assumed-limits.ts";
import { planEncoding } from "./encoding.ts";
import { isEnhancementLayer } from "./main-picture.ts";
import { keepsSegment } from "./own-writer.ts";
import { type Attempt, type Draft, emptyDraft, mergeDrafts } from "./plan.ts";
import { overRoomReasons } from "./total-bitrate.ts";

/** Over so short a time, one key frame makes any bitrate look high. */
const SHORTEST_RATED_SECONDS = 1;

/** `soundBitrate` is what the audio takes of a device's limit for the whole file. */
export function planPictures(attempt: Attempt, main: VideoStream, soundBitrate: number): Draft {
  const others = streamsOfType(attempt.media.streams, "video").filter((video) => video !== main);
  return mergeDrafts([
    planPicture(attempt, main, soundBitrate),
    ...others.map((video) => planExtraPicture(attempt, video, main)),
  ]);
}

function planPicture(attempt: Attempt, source: VideoStream, soundBitrate: number): Draft {
  return planByBindingLimits(attempt, source, {
    plan: (limited) => copyOrEncode(limited, source, soundBitrate),
    reasonsAgainst: (video) => pictureReasons(attempt, inMainShape(video), soundBitrate),
  });
}

export const copiesPicture = (attempt: Attempt, source: VideoStream, soundBitrate: number): boolean =>
  pictureCopy(withBindingLimits(attempt, source), source, soundBitrate) !== undefined;

/** How many pictures a new file gets. */
export const keptPictures = (attempt: Attempt, main: VideoStream): number =>
  streamsOfType(attempt.media.streams, "video").filter(
    (video) => video === main || extraPolicy(attempt, video) === "convert",
  ).length;

const extraPolicy = ({ policy, request }: Attempt, video: VideoStream): Policy["unsupportedVideoPolicy"] =>
  request.lean || isEnhancementLayer(video) ? "ignore" : policy.unsupportedVideoPolicy;

function copyOrEncode(attempt: Attempt, source: VideoStream, soundBitrate: number): Draft {
  const reasons = [...pictureReasons(attempt, inMainShape(source), soundBitrate), ...overRoomReasons(attempt, source)];
  if (!attempt.rewrite) return { ...emptyDraft(), streams: [{ source, action: "copy", reasons, output: source }] };

  if (lacksDisplayTimes(attempt.media, source)) {
    const message = "AVI stores no display times, so a copy of these B-frames would stutter";
    reasons.push({ code: "container-codec", message });
  }
  const output = pictureCopy(attempt, source, soundBitrate);
  const fits = (video: VideoStream): boolean => pictureFits(attempt, video, soundBitrate);
  if (!output) return planEncoding(attempt, inMainShape(source), reasons, soundBitrate, fits);

  const draft: Draft = { ...emptyDraft(), streams: [{ source, action: "copy", reasons, output }] };
  if (output.tag === "dvh1") draft.needs.push("dvh1-tag");
  if (source.dolbyVision && !output.dolbyVision) {
    const message = `${dolbyVisionName(source.dolbyVision)} is removed; its ${source.transfer.toUpperCase()} picture stays as it is`;
    draft.warnings.push({ code: "dolby-vision-lost", stream: source.index, message });
  }
  return draft;
}

/** The picture as a copy in the new file would be, if any copy plays. */
function pictureCopy(attempt: Attempt, source: VideoStream, soundBitrate: number): VideoStream | undefined {
  if (lacksDisplayTimes(attempt.media, source) || overRoomReasons(attempt, source).length > 0) return undefined;
  const hasFallback = source.dolbyVision && !needsDolbyVision(source);
  const copies = hasFallback ? [source, { ...source, dolbyVision: undefined }] : [source];
  return copies
    .map((video) => retagged(attempt, video))
    .find((video) => pictureFits(attempt, inMainShape(video), soundBitrate));
}

/** Apple players take HEVC only as `hvc1`, and no player minds it. */
export function retagged({ container }: Pick<Attempt, "container">, video: VideoStream): VideoStream {
  if (!isMp4Family(container) || video.codec !== "hevc") return { ...video, tag: undefined };
  return { ...video, tag: needsDolbyVision(video) ? "dvh1" : "hvc1" };
}

function pictureReasons(attempt: Attempt, stream: VideoStream, soundBitrate: number): Reason[] {
  const isTooShort = (attempt.media.duration ?? Infinity) < SHORTEST_RATED_SECONDS;
  const video = isTooShort ? { ...stream, bitrate: undefined } : stream;
  return videoReasons(attempt.target, video, attempt.container).concat(fileReasons(attempt, video, soundBitrate));
}

const pictureFits = (attempt: Attempt, video: VideoStream, soundBitrate: number): boolean =>
  pictureReasons(attempt, video, soundBitrate).length === 0;

const withTotalLimit = perTarget((target) => target.filter(({ maxTotalBitrate }) => maxTotalBitrate));

function fileReasons(attempt: Attempt, video: VideoStream, soundBitrate: number): Reason[] {
  const total = video.bitrate && video.bitrate + soundBitrate;
  return [
    ...withTotalLimit(attempt.target)
      .filter((device) => exceeds(total, device.maxTotalBitrate))
      .map((device) => {
        const limit = `${formatBitrate(device.maxTotalBitrate ?? 0)}, and this is ${formatBitrate(total ?? 0)}`;
        return deviceReason(device, "total-bitrate", `cannot play a file above ${limit}`);
      }),
    ...settingReasons(attempt, video),
    ...capacityReasons(attempt, video),
  ];
}

function settingReasons({ policy }: Attempt, video: VideoStream): Reason[] {
  const caps = videoCaps(policy);
  const reasons: Reason[] = [];
  if (policy.videoCodec !== "auto" && video.codec !== policy.videoCodec) {
    reasons.push({ code: "video-codec", message: `The settings ask for ${codecName(policy.videoCodec)}` });
  }
  if (exceeds(video.width, caps.width) || exceeds(video.height, caps.height)) {
    const message = `The ${policy.videoQuality} preset allows ${caps.width}x${caps.height}, and this is ${video.width}x${video.height}`;
    reasons.push({ code: "video-resolution", message });
  }
  if (exceeds(video.bitrate, caps.bitrate)) {
    const message = `The settings allow ${formatBitrate(caps.bitrate ?? 0)}, and this is ${formatBitrate(video.bitrate ?? 0)}`;
    reasons.push({ code: "video-bitrate", message });
  }
  return reasons;
}

function capacityReasons({ media, rewrite, request }: Attempt, video: VideoStream): Reason[] {
  if (!rewrite) return [];
  const name = containerName(rewrite);
  const reasons: Reason[] = [];
  if (!MUXER_SUPPORT[rewrite].holdsVideo(video.codec)) {
    reasons.push({ code: "container-codec", message: `${name} cannot hold ${codecName(video.codec)}` });
  }
  if (video.rotation !== 0 && !holds(rewrite, "rotation") && !keepsSegment(media.container, rewrite)) {
    reasons.push({ code: "video-rotation", message: `ffmpeg cannot write a rotation into ${name}` });
  }
  const { dolbyVision } = video;
  if (dolbyVision && (!holds(rewrite, "dolby-vision") || (rewrite === "mp4" && dolbyVision.profile === 7))) {
    reasons.push({ code: "dolby-vision", message: `ffmpeg cannot keep ${dolbyVisionName(dolbyVision)} in ${name}` });
  } else if (dolbyVision && rewrite === "mp4" && needsDolbyVision(video) && request.lacks?.includes("dvh1-tag")) {
    const message = `${dolbyVisionName(dolbyVision)} in MP4 needs the tag dvh1, which this ffmpeg cannot write (7.0 can)`;
    reasons.push({ code: "ffmpeg-lacks", message });
  }
  return reasons;
}

function planExtraPicture(attempt: Attempt, source: VideoStream, main: VideoStream): Draft {
  const policy = extraPolicy(attempt, source);
  if (policy === "convert") return planPicture(attempt, source, 0);

  const draft = emptyDraft();
  const reason: Reason = { code: "extra-video", message: `Stream ${main.index} is the main picture` };
  if (policy === "fail") {
    const advice = set("unsupportedVideoPolicy", "ignore or convert");
    draft.refusals.push({ code: "extra-video", ...msg`It has a second video stream (${source.index}); ${advice}` });
  }
  // Players take the first video stream, so a playable one behind it is no reason to rewrite the file.
  const harmless = source.index > main.index && pictureFits(withBindingLimits(attempt, source), source, 0);
  if (!attempt.rewrite && harmless) {
    return { ...draft, streams: [{ source, action: "copy", reasons: [], output: source }] };
  }

  draft.streams.push({ source, action: "drop", reasons: [reason] });
  if (isEnhancementLayer(source)) {
    const message = "The Dolby Vision layer is dropped; the base picture stays";
    draft.warnings.push({ code: "dolby-vision-lost", stream: source.index, message });
  } else {
    const wayOn = attempt.request.lean ? "" : msg`; ${flag("unsupportedVideoPolicy", "convert")} keeps it`;
    const said = msg`A second picture (${describeStream(source)}) is dropped${wayOn}`;
    draft.warnings.push({ code: "stream-dropped", stream: source.index, ...said });
  }
  return draft;
}
