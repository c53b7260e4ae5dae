import { containerName, isMp4Family } from "../containers/containers.ts";
import { type Reason, summarizeReasons } from "../devices/reason.ts";
import { entriesFor, entriesIn } from "../devices/support.ts";
import { codecName } from "../media/codecs.ts";
import { dolbyVisionName, rangeName } from "../media/describe.ts";
import { type EncodedCodec, lowestLevel } from "../media/levels.ts";
import { isHdr, needsDolbyVision, type VideoStream } from "../media/media-info.ts";
import { videoCaps } from "../settings/caps.ts";
import { formatFrameRate } from "../text/units.ts";
import { frameRatesFor, type Shape, shapesFor, uprightShape } from "./picture-shapes.ts";
import { type Ability, type Attempt, type Draft, emptyDraft, type VideoEncoding, type Warning } from "./plan.ts";

type Format = Pick<VideoStream, "bitDepth" | "transfer"> & { codec: EncodedCodec; profile: string };
type Candidate = { output: VideoStream; encoding: VideoEncoding };

export const QUALITY_LOSSES: readonly Warning["code"][] = [
  "resolution-lowered",
  "frame-rate-lowered",
  "hdr-tone-mapped",
];

const LOWEST_VIDEO_BITRATE = 50_000;
/** Rate control is not exact, least of all in hardware. */
const BITRATE_MARGIN = 0.95;

const LACK_MESSAGES: Record<Exclude<Ability, "dvh1-tag">, string> = {
  "tone-map": "HDR must become SDR, and this ffmpeg lacks the zscale filter; install a build with libzimg",
  "dolby-vision-tone-map":
    "Dolby Vision profile 5 turns green and purple when it is encoded without libplacebo on a Vulkan GPU; " +
    "play it on a Dolby Vision device, or get an HDR10 release",
  "encode-h264": "This ffmpeg has no H.264 encoder that works; install a build with libx264",
  "encode-hevc": "This ffmpeg has no HEVC encoder that works; install a build with libx265",
};

/** Finds the encode that loses least among those that `judge` has nothing against. */
export function planEncoding(
  attempt: Attempt,
  source: VideoStream,
  reasons: Reason[],
  soundBitrate: number,
  judge: (video: VideoStream) => Reason[],
): Draft {
  const fitting = candidatesFor(attempt, source, soundBitrate, (video) => judge(video).length === 0);
  const lacking = (candidate: Candidate): Exclude<Ability, "dvh1-tag">[] =>
    needsOf(candidate.encoding).filter((ability) => attempt.job.lacks?.includes(ability));
  // Keeping Dolby Vision takes only a newer ffmpeg, so it is not given up for SDR.
  const awaitsNewerFfmpeg = reasons.some((reason) => reason.code === "ffmpeg-lacks") && !reasons.some(isAboutRange);
  const chosen = awaitsNewerFfmpeg ? undefined : fitting.find((candidate) => lacking(candidate).length === 0);
  if (chosen) {
    const stream = { source, action: "convert" as const, reasons, ...chosen };
    return { streams: [stream], warnings: lossesOf(source, chosen), refusals: [], needs: needsOf(chosen.encoding) };
  }

  const missing = fitting[0] ? lacking(fitting[0]) : [];
  const place = containerName(attempt.container);
  const nothingFits = `No H.264 or HEVC picture in ${place} meets every limit (${summarizeReasons(reasons)[0]}); choose other devices, settings or another container`;
  const refusals: Reason[] = awaitsNewerFfmpeg
    ? reasons.filter((reason) => reason.code === "ffmpeg-lacks")
    : missing.map((ability) => ({
        code: ability === "dolby-vision-tone-map" ? "dolby-vision" : "ffmpeg-lacks",
        message: LACK_MESSAGES[ability],
      }));
  return {
    ...emptyDraft(),
    streams: [{ source, action: "convert", reasons, output: source }],
    refusals: refusals.length > 0 ? refusals : [{ code: "no-encoding", message: nothingFits }],
  };
}

const isAboutRange = (reason: Reason): boolean => reason.code === "dolby-vision" && reason.device !== undefined;

function needsOf({ codec, toneMap }: VideoEncoding): Exclude<Ability, "dvh1-tag">[] {
  const mapper = toneMap === "static" ? "tone-map" : "dolby-vision-tone-map";
  return toneMap ? [mapper, `encode-${codec}`] : [`encode-${codec}`];
}

/** The best picture in each format, ranked by dynamic range, then size, then frame rate. H.264 wins a tie. */
function candidatesFor(
  attempt: Attempt,
  source: VideoStream,
  soundBitrate: number,
  fits: (video: VideoStream) => boolean,
): Candidate[] {
  const shapes = shapesFor(source, attempt.target);
  const rates = frameRatesFor(source, attempt.target);
  const best = (format: Format): (Candidate & { rank: number })[] => {
    const ceiling = bitrateCeiling(attempt, source, format.codec, soundBitrate);
    for (const [shapeRank, shape] of shapes.entries()) {
      for (const [rateRank, rate] of rates.entries()) {
        const candidate = candidateOf(attempt, source, format, shape, rate, ceiling);
        const rangeRank = isHdr(source) && format.transfer === "sdr" ? 1 : 0;
        if (candidate && fits(candidate.output))
          return [{ ...candidate, rank: rangeRank * 1e6 + shapeRank * 1e3 + rateRank }];
      }
    }
    return [];
  };
  return formatsFor(source)
    .flatMap(best)
    .sort((a, b) => a.rank - b.rank)
    .map(({ output, encoding }) => ({ output, encoding }));
}

function formatsFor(source: VideoStream): Format[] {
  const sdr = { transfer: "sdr", bitDepth: 8 } as const;
  const deep = { codec: "hevc", profile: "main 10", bitDepth: 10 } as const;
  return [
    ...(source.transfer !== "sdr" && !needsDolbyVision(source) ? [{ ...deep, transfer: source.transfer }] : []),
    ...["high", "main", "constrained baseline"].map((profile): Format => ({ codec: "h264", profile, ...sdr })),
    ...(source.bitDepth > 8 && !isHdr(source) ? [{ ...deep, transfer: sdr.transfer }] : []),
    { codec: "hevc", profile: "main", ...sdr },
  ];
}

function bitrateCeiling(
  { target, policy, container }: Attempt,
  source: VideoStream,
  codec: EncodedCodec,
  soundBitrate: number,
): number {
  const deviceLimits = target.flatMap((device) => [
    ...entriesIn(device, entriesFor(device.video, codec), container).map((entry) => entry.bitrate ?? Infinity),
    (device.maxTotalBitrate ?? Infinity) - soundBitrate,
  ]);
  const { bitrate: cap } = videoCaps(policy);
  // Who sets a cap wants a smaller file, so the source's own rate counts too, allowing for a newer codec's thrift.
  const thrift = codec === "h264" && ["hevc", "av1", "vp9"].includes(source.codec) ? 2 : 1;
  const own = cap !== undefined && source.bitrate ? Math.max(source.bitrate * thrift, cap / 4) : Infinity;
  return Math.min(...deviceLimits, cap ?? Infinity, own);
}

function candidateOf(
  { media, container }: Attempt,
  source: VideoStream,
  format: Format,
  shape: Shape,
  frameRate: number | undefined,
  ceiling: number,
): Candidate | undefined {
  const level = lowestLevel(format.codec, shape.width, shape.height, frameRate ?? 30);
  if (!level || ceiling < LOWEST_VIDEO_BITRATE) return undefined;
  // The buffer starts full, so a short clip would average above the ceiling unless that is allowed for.
  const seconds = media.duration ?? 3600;
  const bufferSeconds = Math.min(Math.max(seconds / 4, 0.25), ceiling * 2 <= level.bitrate ? 2 : 1);
  const maxBitrate = Math.floor(
    Math.min(level.bitrate, (ceiling * BITRATE_MARGIN) / (1 + bufferSeconds / Math.max(seconds, 1))),
  );
  const keepsHdr = format.transfer !== "sdr";
  const lowered = frameRate !== undefined && frameRate < (source.frameRate ?? 0);
  const toneMap = needsDolbyVision(source) ? "dolby-vision" : "static";
  return {
    output: {
      ...source,
      ...format,
      ...shape,
      level: level.level,
      tag: format.codec === "hevc" && isMp4Family(container) ? "hvc1" : undefined,
      bitrate: maxBitrate,
      bitrateEstimated: true,
      frameRate,
      variableFrameRate: source.variableFrameRate && !lowered,
      rotation: 0,
      mainShape: undefined,
      interlaced: false,
      chroma: "4:2:0",
      fullRange: false,
      refFrames: format.codec === "h264" ? 4 : undefined,
      hdr10Plus: false,
      dolbyVision: undefined,
      mastering: keepsHdr ? source.mastering : undefined,
      lightLevel: keepsHdr ? source.lightLevel : undefined,
    },
    encoding: {
      codec: format.codec,
      maxBitrate,
      bufferSeconds,
      deinterlace: source.interlaced ? ((frameRate ?? 0) > (source.frameRate ?? 0) ? "field" : "frame") : undefined,
      frameRate: lowered ? frameRate : undefined,
      toneMap: isHdr(source) && !keepsHdr ? toneMap : undefined,
    },
  };
}

function lossesOf(source: VideoStream, { output, encoding }: Candidate): Warning[] {
  const upright = uprightShape(source);
  const warning = (code: Warning["code"], message: string): Warning => ({ code, stream: source.index, message });
  const rate = (video: VideoStream): string => formatFrameRate(video.frameRate ?? 0);
  return [
    // An odd size loses one line to become even, which is no loss that anyone sees.
    (output.width < upright.width - 1 || output.height < upright.height - 1) &&
      warning(
        "resolution-lowered",
        `The resolution falls from ${upright.width}x${upright.height} to ${output.width}x${output.height}`,
      ),
    encoding.frameRate !== undefined &&
      warning("frame-rate-lowered", `The frame rate falls from ${rate(source)} to ${rate(output)}`),
    encoding.toneMap !== undefined &&
      warning("hdr-tone-mapped", `The dynamic range falls from ${rangeName(source)} to SDR`),
    source.dolbyVision !== undefined &&
      warning(
        "dolby-vision-lost",
        `${dolbyVisionName(source.dolbyVision)} does not survive encoding to ${codecName(output.codec)}`,
      ),
    source.hdr10Plus &&
      !encoding.toneMap &&
      warning("hdr10-plus-lost", "HDR10+ does not survive encoding; HDR10 stays"),
    source.mainShape !== undefined &&
      warning(
        "shape-changes",
        `The picture changes its shape along the way, and all of it is encoded as ${output.width}x${output.height}`,
      ),
    encoding.deinterlace === "frame" &&
      warning("deinterlaced", `Each pair of fields becomes one frame, at ${rate(output)}`),
  ].filter((each) => each !== false);
}
