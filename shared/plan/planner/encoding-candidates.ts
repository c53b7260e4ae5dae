import { clamp, partition } from "es-toolkit";
import { isMp4Family } from "../../media/containers/containers.ts";
import { type EncodedCodec, type LevelLimits, levelsFor } from "../../media/info/levels.ts";
import { isHdr, needsDolbyVision, type VideoStream } from "../../media/info/media-info.ts";
import { peakWindow } from "../../media/info/peaks.ts";
import { videoCaps } from "../settings/caps.ts";
import { weaveOf } from "./fields.ts";
import { costOf, neededBitrate, PEAK_ROOM } from "./needed-bitrate.ts";
import { frameRatesFor, type Shape, SLOWEST_SMOOTH_RATE, shapesFor } from "./picture-shapes.ts";
import type { Attempt, VideoEncoding } from "./plan.ts";
import { isSmall, isTooLargeFor, THRIFTY_BOXES } from "./size-for-rate.ts";
import { type DeviceCap, deviceCaps, STARVED_BELOW, starvedBy } from "./starved.ts";

type Format = Pick<VideoStream, "bitDepth" | "transfer"> & { codec: EncodedCodec; profile: string };
type Choice = { format: Format; shape: Shape; rate: number | undefined };
export type Candidate = { output: VideoStream; encoding: VideoEncoding };

const LOWEST_VIDEO_BITRATE = 50_000;
/** Rate control is not exact, least of all in hardware. */
const BITRATE_MARGIN = 0.95;

/** What a total cap makes of a candidate: it is left less than it needs, or so little that a smaller one looks better. */
type Fit = { candidate: Candidate; isShort: boolean; isTooLarge: boolean };

/**
 * The pictures that fit, best first: by dynamic range, then size, then frame rate. H.264 wins a tie, unless it is short of bits.
 * Under a total cap, sizes that the bits do not fill are left out.
 */
export function* candidatesFor(
  attempt: Attempt,
  source: VideoStream,
  soundBitrate: number,
  fits: (video: VideoStream) => boolean,
): Generator<Candidate> {
  const shapes = shapesFor(source, attempt.target, choosesSize(attempt) ? THRIFTY_BOXES : []);
  const rates = frameRatesFor(source, attempt.target);
  for (const formats of formatsFor(source)) {
    const caps = formats.map(({ codec }) => deviceCaps(attempt, codec, soundBitrate));
    for (const shape of shapes) {
      for (const [step, rate] of rates.entries()) {
        const fitted: Fit[] = [];
        for (const [at, format] of formats.entries()) {
          const fit = fitting(attempt, source, { format, shape, rate }, caps[at] ?? [], fits);
          if (!fit) continue;
          if (fit.isShort || fit.isTooLarge) fitted.push(fit);
          else yield fit.candidate;
        }
        const [tooLarge, short] = partition(fitted, ({ isTooLarge }) => isTooLarge);
        // Under a total cap HEVC, which is tried last, makes the most of the bits.
        const byCost = (a: Fit, b: Fit): number => costOf(a.candidate.output) - costOf(b.candidate.output);
        yield* (attempt.pictureRoom === undefined ? short : short.sort(byCost)).map(({ candidate }) => candidate);
        const mayBeSlower = isSmall(shape) && (rates[step + 1] ?? 0) >= SLOWEST_SMOOTH_RATE;
        if (tooLarge.length > 0 && !mayBeSlower) break;
      }
    }
  }
}

/** Elsewhere a picture keeps its size, however a device's cap starves it. */
const choosesSize = ({ pictureRoom, request }: Attempt): boolean => pictureRoom !== undefined || request.lean === true;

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

/** At the lowest level that holds the picture, or at the next if that one's bitrate would starve it. */
function fitting(
  attempt: Attempt,
  source: VideoStream,
  choice: Choice,
  caps: readonly DeviceCap[],
  fits: (video: VideoStream) => boolean,
): Fit | undefined {
  const { format, shape, rate } = choice;
  const allowed = caps.reduce((least, { bitrate }) => Math.min(least, bitrate), Infinity);
  if (allowed < LOWEST_VIDEO_BITRATE) return undefined;
  const needed = neededBitrate(source, { codec: format.codec, ...shape, frameRate: rate });
  const ceiling = Math.min(allowed, capFor(videoCaps(attempt.policy).bitrate, source, needed));
  const [lowest, next] = levelsFor(format.codec, shape.width, shape.height, rate ?? 30);
  if (!lowest || ceiling < LOWEST_VIDEO_BITRATE) return undefined;
  const isTight = next && Math.min(needed, ceiling, attempt.pictureRoom ?? Infinity) > lowest.bitrate;
  for (const level of isTight ? [next, lowest] : [lowest]) {
    const candidate = candidateOf(attempt, source, choice, level, ceiling);
    if (!fits(candidate.output)) continue;
    const { encoding, output } = candidate;
    encoding.starvedBy = starvedBy(attempt, caps, needed);
    const room = withinWindow(attempt, encoding.bufferSeconds);
    return {
      candidate,
      isShort: encoding.starvedBy !== undefined || room < needed * STARVED_BELOW,
      isTooLarge: choosesSize(attempt) && isTooLargeFor(Math.min(room, ceiling), output, needed),
    };
  }
  return undefined;
}

/** Who sets a cap wants a smaller file, so the source's own rate counts too, with room for its busy scenes. */
function capFor(cap: number | undefined, source: VideoStream, needed: number): number {
  if (cap === undefined || !source.bitrate) return cap ?? Infinity;
  return Math.min(cap, Math.max(source.bitrate, needed * PEAK_ROOM, cap / 4));
}

/** An encoder may spend a full buffer on top of its ceiling, so this is the ceiling that averages `rate` over `seconds`. */
const sustained = (rate: number, bufferSeconds: number, seconds: number): number =>
  (rate * BITRATE_MARGIN) / (1 + bufferSeconds / seconds);

const withinWindow = ({ media, pictureRoom = Infinity }: Attempt, bufferSeconds: number): number =>
  sustained(pictureRoom, bufferSeconds, peakWindow(media));

function candidateOf(
  attempt: Attempt,
  source: VideoStream,
  { format, shape, rate: frameRate }: Choice,
  level: LevelLimits,
  ceiling: number,
): Candidate {
  const { media, container, pictureRoom } = attempt;
  const seconds = Math.max(media.duration ?? 3600, 1);
  // With under a second in its buffer, an encoder runs dry after each key frame and skips parts of the next ones.
  const bufferSeconds = clamp(seconds / 4, 1, ceiling * 2 <= level.bitrate && pictureRoom === undefined ? 2 : 1);
  const maxBitrate = Math.floor(
    Math.min(level.bitrate, sustained(ceiling, bufferSeconds, seconds), withinWindow(attempt, bufferSeconds)),
  );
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
      holdsPeak: pictureRoom === undefined ? undefined : true,
      deinterlace: source.interlaced ? ((frameRate ?? 0) > (source.frameRate ?? 0) ? "field" : "frame") : undefined,
      firstField: source.scan?.firstField,
      weave: weaveOf(source),
      frameRate: lowered ? frameRate : undefined,
      toneMap: isHdr(source) && !keepsHdr ? toneMap : undefined,
    },
  };
}
