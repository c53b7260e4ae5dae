import { stoppable } from "../../base/stoppable.ts";
import { matroskaStream, type StreamedBlock } from "../../media/containers/matroska-stream.ts";
import type { Stream } from "../../media/info/media-info.ts";
import { mainComplaint } from "../ffmpeg/failures.ts";
import { execute, inputArgs, QUIET, UNTHREADED } from "../ffmpeg/runner.ts";
import { convertedClockArgs, convertedSourceArgs, sameClockArgs, sameJumpsArgs } from "../ffmpeg/source-args.ts";
import type { ConvertTask } from "../pipeline/task.ts";
import type { Counted } from "./lengths.ts";
import { SEEK_NOISE } from "./sample.ts";
import type { SavedExcerpts } from "./sound/excerpts.ts";
import type { Span } from "./span.ts";
import type { StreamPair } from "./streams.ts";

// One ffmpeg decodes the source and the result in software, and pipes both here on the source's clock.

export type Compared = StreamPair & Counted;

/** The two files that are compared. */
export type Sides = ConvertTask & {
  output: string;
  /** The result's streams. */
  written: readonly Stream[];
  /** The source's streams without a long pause. To get past one, ffmpeg would read the source far ahead of the result. */
  steady: readonly Stream[];
  /** How much later the result's clock runs. */
  shift: number;
  /** Where the source gave errors. */
  damage: readonly Span[];
  excerpts?: SavedExcerpts;
  onReached(seconds: number): void;
};

/** Looks at decoded frames as they come. Either call gives the first fault that it finds, in words. */
export type Judge = { take(block: StreamedBlock): string | undefined; finish(): string | undefined };

/** Matroska holds no time before zero, where a first packet may lie. */
const LEAD_SECONDS = 100;
const BARE = ["-map_metadata", "-1", "-map_chapters", "-1", "-max_muxing_queue_size", "9999"];
export const BARE_MATROSKA = [...BARE, "-f", "matroska", "-live", "1", "-write_crc32", "0"];
export const PIPED_MATROSKA = [...BARE_MATROSKA, "pipe:1"];
/** The same from a thread with a queue, so that ffmpeg decodes on while the judge is busy. */
const QUEUED_MATROSKA = [
  [...BARE, "-f", "fifo", "-queue_size", "1024"],
  ["-fifo_format", "matroska", "-format_opts", "live=1:write_crc32=0", "pipe:1"],
].flat();

/** The source as input 0 and the result as input 1, each read from its start. */
export function wholeInputs(sides: Sides, clock?: ClockOptions): string[] {
  const { plan, input, steady } = sides;
  return [
    besideResult(sides, convertedSourceArgs(plan.source, input)),
    [...convertedClockArgs(plan, clock), ...(sides.needsSameJumps ? sameJumpsArgs(steady) : [])],
  ].flat();
}

/** Opens the whole result as input 1, on the clock of the input given. */
export function besideResult(sides: Sides, first: readonly string[]): string[] {
  return [
    [...UNTHREADED, ...first],
    [...UNTHREADED, "-itsoffset", (-sides.shift).toFixed(6), ...inputArgs(sides.output), ...resultClockArgs(sides)],
  ].flat();
}

type ClockOptions = { decodesSound: boolean };

const resultClockArgs = ({ plan, written }: Sides): string[] => sameClockArgs(plan.result, 1, written);

/** The two files, each opened at its own time in `aims` and read until `end`. All times are on the source's clock. */
export function cutInputs(
  sides: Sides,
  aims: readonly [source: number, result: number],
  end: number,
): { args: string[]; starts: number[] } {
  const { plan, input, output, shift } = sides;
  const files = [
    { aim: aims[0], late: 0, opening: convertedSourceArgs(plan.source, input) },
    { aim: aims[1], late: shift, opening: inputArgs(output) },
  ].map(({ aim, late, opening }) => {
    const start = Math.max(aim + late, 0);
    const seek = start > 0 ? ["-ss", start.toFixed(6)] : [];
    return { args: [...seek, "-t", (end + late - start).toFixed(6), ...opening], start: start - late };
  });
  const clocks = [...convertedClockArgs(plan), ...resultClockArgs(sides)];
  return { args: [...files.flatMap(({ args }) => args), ...clocks], starts: files.map(({ start }) => start) };
}

/** A command whose last output is decoded frames. Its tracks are in turn the source's and the result's. */
export type DecodeCommand = {
  args: string[];
  feeders?: string[][];
  /** The time at which each file starts, after a seek. */
  starts?: number[];
  /** The decoders are fed from between key frames, and so will complain. */
  isCut?: boolean;
  /** Its frames are small, and ffmpeg has threads. */
  isQueued?: boolean;
};

/** Gives the first fault, at which the command is stopped. */
export async function judgeDecoded(sides: Sides, command: DecodeCommand, judge: Judge): Promise<string | undefined> {
  const { signal, stop } = stoppable(sides.signal);
  let fault: string | undefined;
  const onBytes = matroskaStream((block) => {
    const time = block.time - LEAD_SECONDS + (command.starts?.[block.track % 2] ?? 0);
    sides.onReached(time);
    fault ??= judge.take({ ...block, time });
    if (fault) stop();
  });
  const format = command.isQueued ? QUEUED_MATROSKA : PIPED_MATROSKA;
  const args = [...QUIET, ...command.args, "-output_ts_offset", `${LEAD_SECONDS}`, ...format];
  try {
    const outcome = await execute(sides.ffmpeg, "ffmpeg", args, { onBytes, signal, feeders: command.feeders });
    if (!outcome.ok) return `cannot be decoded: ${mainComplaint(outcome)}`;
    // The log does not say which file an error is from, but the conversion has told of the source's.
    const error =
      command.isCut || sides.damage.length > 0 ? undefined : outcome.log.find((line) => !SEEK_NOISE.test(line));
    return fault ?? judge.finish() ?? (error && `decodes with errors: ${error}`);
  } catch (error) {
    sides.signal?.throwIfAborted();
    if (fault) return fault;
    throw error;
  }
}
