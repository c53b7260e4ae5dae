import { uniqBy } from "es-toolkit";
import { forStream } from "../ffmpeg/encoder-args.ts";
import { assertSucceeded } from "../ffmpeg/failures.ts";
import { execute, QUIET } from "../ffmpeg/runner.ts";
import { soundJobs } from "../ffmpeg/sound-feed.ts";
import { timingOptions } from "../ffmpeg/sound-filters.ts";
import { convertedClockArgs, convertedSourceArgs, sameJumpsArgs } from "../ffmpeg/source-args.ts";
import { countedStreams, packetReader } from "../verify/packet-stats.ts";
import type { Span } from "../verify/span.ts";
import type { ConvertTask } from "./task.ts";

const SHORTEST_GAP = 0.02;

/**
 * Decodes each track that may change its channels, to find the gaps that the resampler leaves: a late start, and those at
 * a change. They are given by stream index.
 */
export async function findSoundGaps(task: ConvertTask): Promise<Map<number, Span[]>> {
  const { ffmpeg, plan, input, signal, carefulSound } = task;
  const changing = soundJobs(plan).flatMap(({ source }) => (carefulSound || source.changesFormat ? [source] : []));
  const tracks = uniqBy(changing, ({ index }) => index);
  const gaps = new Map(tracks.map(({ index }): [number, Span[]] => [index, []]));
  if (tracks.length === 0) return gaps;

  const ends = new Map<number, number>();
  const onOutput = packetReader(tracks, ({ stream, time, duration }) => {
    const from = ends.get(stream) ?? 0;
    if (time - from > SHORTEST_GAP) gaps.get(stream)?.push({ from, to: time });
    ends.set(stream, Math.max(from, time + duration));
  });
  const outputs = tracks.flatMap((track, at) => {
    const options = ["-filter", `aresample=${timingOptions(track).join(":")}`, "-ac", "1"];
    return ["-map", `0:${track.index}`, ...forStream(at, options)];
  });
  const args = [
    [...QUIET, ...convertedSourceArgs(plan.source, input), ...convertedClockArgs(plan)],
    task.needsSameJumps ? sameJumpsArgs(countedStreams(plan)) : [],
    [...outputs, "-max_muxing_queue_size", "9999", "-f", "framecrc", "pipe:1"],
  ].flat();
  assertSucceeded(await execute(ffmpeg, "ffmpeg", args, { onOutput, signal }));
  return gaps;
}
