import { isMp4Family } from "../../media/containers/containers.ts";
import { type EncodedCodec, lowestLevel } from "../../media/info/levels.ts";
import { isHdr, needsDolbyVision, type VideoStream } from "../../media/info/media-info.ts";
import { entriesFor, entriesIn } from "../devices/support.ts";
import { videoCaps } from "../settings/caps.ts";
import { frameRatesFor, type Shape, shapesFor } from "./picture-shapes.ts";
import type { Attempt, VideoEncoding } from "./plan.ts";

type Format = Pick<VideoStream, "bitDepth" | "transfer"> & { codec: EncodedCodec; profile: string };
export type Candidate = { output: VideoStream; encoding: VideoEncoding };

export const LOWEST_VIDEO_BITRATE = 50_000;
/** Rate control is not exact, least of all in hardware. */
export const BITRATE_MARGIN = 0.95;

/** The best picture in each format, ranked by dynamic range, then size, then frame rate. H.264 wins a tie. */
export function candidatesFor(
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
        if (candidate && fits(candidate.output)) {
          return [{ ...candidate, rank: rangeRank * 1e6 + shapeRank * 1e3 + rateRank }];
        }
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
  return Math.min(...deviceLimits, capFor(videoCaps(policy).bitrate, source, codec));
}

/** Who sets a cap wants a smaller file, so the source's own rate counts too, allowing for a newer codec's thrift. */
export function capFor(
  cap: number | undefined,
  source: Pick<VideoStream, "codec" | "bitrate">,
  codec: EncodedCodec,
): number {
  if (cap === undefined || !source.bitrate) return cap ?? Infinity;
  const thrift = codec === "h264" && ["hevc", "av1", "vp9"].includes(source.codec) ? 2 : 1;
  return Math.min(cap, Math.max(source.bitrate * thrift, cap / 4));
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
