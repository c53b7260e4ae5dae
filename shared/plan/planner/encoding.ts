import { msg } from "../../base/text/message.ts";
import { formatFrameRate } from "../../base/text/units.ts";
import { containerName } from "../../media/containers/containers.ts";
import { codecName } from "../../media/info/codecs.ts";
import { dolbyVisionName, rangeName } from "../../media/info/describe.ts";
import type { VideoStream } from "../../media/info/media-info.ts";
import { type Reason, summarizeReasons } from "../devices/reason.ts";
import { mayFindAllowedEncode } from "./consent.ts";
import { type Candidate, candidatesFor } from "./encoding-candidates.ts";
import { asSeen, scanWarnings } from "./fields.ts";
import { type Shape, uprightShape } from "./picture-shapes.ts";
import {
  type Ability,
  type Attempt,
  type Draft,
  emptyDraft,
  streamWarnings,
  type VideoEncoding,
  type Warning,
} from "./plan.ts";

const LACK_MESSAGES: Record<Exclude<Ability, "dvh1-tag">, string> = {
  "tone-map": "HDR must become SDR, and this ffmpeg lacks the zscale filter; install a build with libzimg",
  "dolby-vision-tone-map":
    "Dolby Vision profile 5 turns green and purple when it is encoded without libplacebo on a Vulkan GPU; " +
    "play it on a Dolby Vision device, or get an HDR10 release",
  "encode-h264": "This ffmpeg has no H.264 encoder that works; install a build with libx264",
  "encode-hevc": "This ffmpeg has no HEVC encoder that works; install a build with libx265",
};

/** Finds the encode that loses least among those that fit, or in place the least among those that are allowed. */
export function planEncoding(
  attempt: Attempt,
  source: VideoStream,
  reasons: Reason[],
  soundBitrate: number,
  fits: (video: VideoStream) => boolean,
): Draft {
  // Keeping Dolby Vision takes only a newer ffmpeg, so it is not given up for SDR.
  const awaitsNewerFfmpeg = reasons.some((reason) => reason.code === "ffmpeg-lacks") && !reasons.some(isAboutRange);
  let missing: Exclude<Ability, "dvh1-tag">[] = [];
  let least: Draft | undefined;
  const seen = asSeen(source);
  for (const candidate of awaitsNewerFfmpeg ? [] : candidatesFor(attempt, seen, soundBitrate, fits)) {
    const needs = needsOf(candidate.encoding);
    const lacking = needs.filter((ability) => attempt.request.lacks?.includes(ability));
    if (lacking.length === 0) {
      const stream = { source, action: "convert" as const, reasons, ...candidate };
      const warnings = [...scanWarnings(source), ...lossesOf(seen, candidate)];
      const draft = { streams: [stream], warnings, refusals: [], needs };
      if (!mayFindAllowedEncode(attempt, draft)) return draft;
      least ??= draft;
    } else if (missing.length === 0) missing = lacking;
  }
  if (least) return least;

  const place = containerName(attempt.container);
  const nothingFits = msg`No H.264 or HEVC picture in ${place} meets every limit (${summarizeReasons(reasons)[0] ?? ""}); choose other devices, settings or another container`;
  const refusals: Reason[] = awaitsNewerFfmpeg
    ? reasons.filter((reason) => reason.code === "ffmpeg-lacks")
    : missing.map((ability) => ({
        code: ability === "dolby-vision-tone-map" ? "dolby-vision" : "ffmpeg-lacks",
        message: LACK_MESSAGES[ability],
      }));
  return {
    ...emptyDraft(),
    streams: [{ source, action: "convert", reasons, output: source }],
    refusals: refusals.length > 0 ? refusals : [{ code: "no-encoding", ...nothingFits }],
  };
}

const isAboutRange = (reason: Reason): boolean => reason.code === "dolby-vision" && reason.device !== undefined;

function needsOf({ codec, toneMap }: VideoEncoding): Exclude<Ability, "dvh1-tag">[] {
  const mapper = toneMap === "static" ? "tone-map" : "dolby-vision-tone-map";
  return toneMap ? [mapper, `encode-${codec}`] : [`encode-${codec}`];
}

function lossesOf(source: VideoStream, { output, encoding }: Candidate): Warning[] {
  const upright = uprightShape(source);
  const size = ({ width, height }: Shape): string => `${width}x${height}`;
  const rate = (video: VideoStream): string => formatFrameRate(video.frameRate ?? 0);
  return streamWarnings(source, {
    // An odd size loses one line to become even, which is no loss that anyone sees.
    "resolution-lowered":
      (output.width < upright.width - 1 || output.height < upright.height - 1) &&
      `The resolution falls from ${size(upright)} to ${size(output)}`,
    "frame-rate-lowered":
      encoding.frameRate !== undefined && `The frame rate falls from ${rate(source)} to ${rate(output)}`,
    "hdr-tone-mapped": encoding.toneMap && `The dynamic range falls from ${rangeName(source)} to SDR`,
    "dolby-vision-lost":
      source.dolbyVision &&
      `${dolbyVisionName(source.dolbyVision)} does not survive encoding to ${codecName(output.codec)}`,
    "hdr10-plus-lost": source.hdr10Plus && !encoding.toneMap && "HDR10+ does not survive encoding; HDR10 stays",
    "shape-changes":
      source.mainShape && `The picture changes its shape along the way, and all of it is encoded as ${size(output)}`,
    deinterlaced: encoding.deinterlace === "frame" && `Each pair of fields becomes one frame, at ${rate(output)}`,
  });
}
