import { formatCount, formatDuration, formatPosition } from "../../base/text/units.ts";
import { type Container, isMatroska, isMp4Family } from "../../media/containers/containers.ts";
import { BITMAP_SUBTITLES, isLossless } from "../../media/info/codecs.ts";
import type { Plan, Written } from "../../plan/planner/plan.ts";
import { bitstreamFilter } from "../ffmpeg/convert-args.ts";
import type { PacketStats } from "./packet-stats.ts";
import { lengthOf } from "./span.ts";

/** Covers encoder priming, padding to a whole packet, and the last frame's unknown duration. */
export const TIME_SLACK = 0.25;

const LONGEST_UNDECODED_SECONDS = 10;

const SAMPLES_A_PACKET: Record<string, number> = { aac: 1024, ac3: 1536, eac3: 1536, opus: 960 };

const storesPacketsWhole = (container: Container): boolean => isMp4Family(container) || isMatroska(container);

/** Whether a copy must be the same packet for packet. Other containers frame their packets, which a remux changes. */
export function isExactCopy(plan: Plan, stream: Written): boolean {
  const sameFraming =
    plan.action === "none" || [plan.source.container, plan.result.container].every(storesPacketsWhole);
  // ffmpeg regroups PCM samples freely, and each muxer strips AV1's delimiters and padding in its own way.
  const repacked = plan.action !== "none" && /^(pcm|av1)/.test(stream.source.codec);
  return stream.action === "copy" && sameFraming && !repacked && bitstreamFilter(plan, stream).length === 0;
}

/** A stream, and what its packets showed in the source and in the result. */
export type Counted = Written & { before: PacketStats; after: PacketStats };

type Terms = {
  plan: Plan;
  /** How much later the result's clock runs than the source's; a muxer shifts every stream alike. */
  shift: number;
  /** The source had decode errors, so frames may be missing through no fault of the conversion. */
  damaged: boolean;
};

/** How a stream's real content differs from its source's. */
export function lengthProblem(stream: Counted, terms: Terms): string | undefined {
  const { source, before, after } = stream;
  if (before.packets === 0) return undefined;
  const problemOf = source.type === "subtitle" ? cueProblem : mediaProblem;
  const problem = after.packets === 0 ? "is empty" : problemOf(stream, terms);
  return problem && `${source.type} stream ${source.index} ${problem}`;
}

/** Encoded sound must fill its length exactly, since many players join its packets whatever their times. */
export function unevenSound({ source, output, action, after }: Counted): string | undefined {
  if (output.type !== "audio" || action !== "convert" || after.packets === 0) return undefined;
  const name = `audio stream ${source.index}`;
  const [hole] = after.gaps;
  if (hole) return `${name} has a hole of ${formatDuration(lengthOf(hole))} at ${formatPosition(hole.from)}`;
  // Its packets have no fixed length.
  if (isLossless(output)) return undefined;
  const held = (after.shown * (SAMPLES_A_PACKET[output.codec] ?? 0)) / (output.sampleRate ?? 48_000);
  const is = after.end - after.start;
  if (Math.abs(held - is) <= TIME_SLACK * 2) return undefined;
  return `${name} holds ${formatDuration(held)} of sound in ${formatDuration(is)}`;
}

function mediaProblem({ source, action, before, after }: Counted, { shift, damaged }: Terms): string | undefined {
  const frame = source.type === "video" ? longestLastFrame(before, source.variableFrameRate) : 0;
  const slack = TIME_SLACK + frame;
  const was = before.end - before.start;
  const is = after.end - after.start;
  const wrongLength = `lasts ${formatDuration(is)}, not ${formatDuration(was)}`;

  if (action === "copy") {
    if (!source.codec.startsWith("pcm") && after.packets !== before.packets) {
      return `has ${formatCount(after.packets, "packet")}, not ${before.packets}`;
    }
    if (source.codec.startsWith("pcm") && after.bytes !== before.bytes) return wrongLength;
  } else if (source.type === "video") {
    // A damaged opening is lost up to the first whole key frame.
    if (was - is > slack + (damaged ? Math.min(LONGEST_UNDECODED_SECONDS, was / 2) : 0) || is - was > slack)
      return wrongLength;
  }
  const drift = after.end - shift - before.end;
  // Some audio packets are long, and decode to less than they claim.
  const packet = source.type === "audio" ? (2 * was) / before.shown : 0;
  // Its last packets may not decode.
  const lost = damaged && action === "convert" && drift < 0 ? LONGEST_UNDECODED_SECONDS : 0;
  return Math.abs(drift) > slack + packet + lost ? `ends ${driftText(drift)}` : undefined;
}

const driftText = (drift: number): string => `${formatDuration(Math.abs(drift))} too ${drift < 0 ? "early" : "late"}`;

/** Containers disagree on how long the last frame lasts, by up to a few frames. */
function longestLastFrame({ start, end, shown }: PacketStats, variableRate: boolean): number {
  return ((end - start) / Math.max(shown, 1)) * 3 + (variableRate ? 2 : 0);
}

function cueProblem(stream: Counted, { plan, shift }: Terms): string | undefined {
  const { source, output, before, after } = stream;
  if (isExactCopy(plan, stream) && after.checksum === before.checksum) return undefined;
  if (BITMAP_SUBTITLES.includes(source.codec) && source.codec === output.codec) {
    // Containers split a picture into packets differently, and pad them.
    const whole = after.bytes >= before.bytes - 4 * before.packets;
    return whole ? undefined : `holds ${after.bytes} bytes of pictures, not ${before.bytes}`;
  }
  if (isExactCopy(plan, stream)) return "is not bit-identical to its source";
  // ffmpeg makes ASS straight from closed captions, which arrive a few letters a packet.
  if (source.codec === "eia_608" && output.codec === "ass") return undefined;
  if (after.cues < before.cues) return `has ${formatCount(after.cues, "cue")}, not ${before.cues}`;
  // These packets do not say when they are shown.
  if (source.codec === "xsub")
    return after.cues < before.packets ? "has XSUB cues at wrong times, as with every ffmpeg from 7 on" : undefined;
  const drift = after.lastCue - shift - before.lastCue;
  const misplaced = after.cues === before.cues && Math.abs(drift) > TIME_SLACK * 2;
  return misplaced ? `shows its last cue ${driftText(drift)}` : undefined;
}
