import { clamp } from "es-toolkit";
import { type Container, isMp4Family } from "../../media/containers/containers.ts";
import { type EncodedCodec, lowestLevel } from "../../media/info/levels.ts";
import { isHdr, needsDolbyVision, type VideoStream } from "../../media/info/media-info.ts";
import { perTarget } from "../devices/per-target.ts";
import { entriesFor, entriesIn } from "../devices/support.ts";
import { videoCaps } from "../settings/caps.ts";
import { frameRatesFor, type Shape, shapesFor } from "./picture-shapes.ts";
import type { Attempt, VideoEncoding } from "./plan.ts";

type Format = Pick<VideoStream, "bitDepth" | "transfer"> & { codec: EncodedCodec; profile: string };
export type Candidate = { output: VideoStream; encoding: VideoEncoding };

const LOWEST_VIDEO_BITRATE = 50_000;
/** Rate control is not exact, least of all in hardware. */
const BITRATE_MARGIN = 0.95;

/** The pictures that fit, best first: by dynamic range, then size, then frame rate. H.264 wins a tie. */
export function* candidatesFor(
  attempt: Attempt,
  source: VideoStream,
  soundBitrate: number,
  fits: (video: VideoStream) => boolean,
): Generator<Candidate> {
  const shapes = shapesFor(source, attempt.target);
  const rates = frameRatesFor(source, attempt.target);
  for (const formats of formatsFor(source)) {
    const ceilings = formats.map(({ codec }) => bitrateCeiling(attempt, source, codec, soundBitrate));
    for (const shape of shapes) {
      for (const rate of rates) {
        for (const [at, format] of formats.entries()) {
          const candidate = candidateOf(attempt, source, format, shape, rate, ceilings[at] ?? 0);
          if (candidate && fits(candidate.output)) yield candidate;
        }
      }
    }
  }
}

/** Those that keep HDR, then those that do not. */
function formatsFor(source: VideoStream): Format[][] {
  const sdr = { transfer: "sdr", bitDepth: 8 } as const;
  const deep = { codec: "hevc", profile: "main 10", bitDepth: 10 } as const;
  return [
    source.transfer !== "sdr" && !needsDolbyVision(source) ? [{ ...deep, transfer: source.transfer }] : [],
    [
      ...["high", "main", "constrained baseline"].map((profile): Format => ({ codec: "h264", profile, ...sdr })),
      ...(source.bitDepth > 8 && !isHdr(source) ? [{ ...deep, transfer: sdr.transfer }] : []),
      { codec: "hevc", profile: "main", ...sdr },
    ],
  ];
}

/** A device without the codec allows no bitrate at all, which spares trying every size in it. */
const deviceCeilings = perTarget((target, codec: EncodedCodec, container: Container) => {
  const entries = target.map((device) => entriesIn(device, entriesFor(device.video, codec), container));
  return {
    video: Math.min(...entries.flatMap((own) => (own.length > 0 ? own.map(({ bitrate }) => bitrate ?? Infinity) : 0))),
    total: Math.min(...target.map(({ maxTotalBitrate }) => maxTotalBitrate ?? Infinity)),
  };
});

function bitrateCeiling(
  { target, policy, container }: Attempt,
  source: VideoStream,
  codec: EncodedCodec,
  soundBitrate: number,
): number {
  const { video, total } = deviceCeilings(target, codec, container);
  return Math.min(video, total - soundBitrate, capFor(videoCaps(policy).bitrate, source, codec));
}

/** Who sets a cap wants a smaller file, so the source's own rate counts too, allowing for a newer codec's efficiency. */
function capFor(cap: number | undefined, source: VideoStream, codec: EncodedCodec): number {
  if (cap === undefined || !source.bitrate) return cap ?? Infinity;
  const efficiency = codec === "h264" && ["hevc", "av1", "vp9"].includes(source.codec) ? 2 : 1;
  return Math.min(cap, Math.max(source.bitrate * efficiency, cap / 4));
}

function candidateOf(
  { media, container }: Attempt,
  source: VideoStream,
  format: Format,
  shape: Shape,
  frameRate: number | undefined,
  ceiling: number,
): Candidate | undefined {
  const level =
    ceiling >= LOWEST_VIDEO_BITRATE && lowestLevel(format.codec, shape.width, shape.height, frameRate ?? 30);
  if (!level) return undefined;
  const seconds = Math.max(media.duration ?? 3600, 1);
  // With under a second in its buffer, an encoder runs dry after each key frame and skips parts of the next ones.
  const bufferSeconds = clamp(seconds / 4, 1, ceiling * 2 <= level.bitrate ? 2 : 1);
  // The buffer starts full, so a short clip would average above the ceiling unless that is allowed for.
  const maxBitrate = Math.floor(Math.min(level.bitrate, (ceiling * BITRATE_MARGIN) / (1 + bufferSeconds / seconds)));
  const keepsHdr = format.transfer !== "sdr";
  const lowered = frameRate !== undefined && frameRate < (source.frameRate ?? 0);
  const toneMap = needsDolbyVision(source) ? "dolby-vision" : "static";
  return {
    // Written out, because spreading the source into dozens of candidates took a sixth of all planning.
    output: {
      type: "video",
      index: source.index,
      language: source.language,
      title: source.title,
      flags: source.flags,
      colorSpace: source.colorSpace,
      reordersFrames: source.reordersFrames,
      codec: format.codec,
      profile: format.profile,
      bitDepth: format.bitDepth,
      transfer: format.transfer,
      width: shape.width,
      height: shape.height,
      pixelAspect: shape.pixelAspect,
      level: level.level,
      tag: format.codec === "hevc" && isMp4Family(container) ? "hvc1" : undefined,
      bitrate: maxBitrate,
      bitrateEstimated: true,
      frameRate,
      variableFrameRate: source.variableFrameRate && !lowered,
      rotation: 0,
      interlaced: false,
      chroma: "4:2:0",
      fullRange: false,
      refFrames: format.codec === "h264" ? 4 : undefined,
      hdr10Plus: false,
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
