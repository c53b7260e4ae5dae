import { clamp } from "es-toolkit";
import { isMatroska } from "../../media/containers/containers.ts";
import type { Written } from "../../plan/planner/plan.ts";
import { bitstreamFilter, subtitleOptions } from "../ffmpeg/convert-args.ts";
import { forStream } from "../ffmpeg/encoder-args.ts";
import { assertSucceeded } from "../ffmpeg/failures.ts";
import { dropping, execute, inputArgs, logged, QUIET } from "../ffmpeg/runner.ts";
import type { SourceErrors } from "../verify/damage.ts";
import { AS_PACKET_LIST, type PacketStats, packetCounter } from "../verify/packet-stats.ts";
import type { MuxExtras } from "./extras.ts";
import { createReaders, type Feed, type MuxFile, newTracksOutput, openInput, outputArgs } from "./output-args.ts";
import { planOfInput, writtenTracks } from "./plan.ts";
import type { MuxTask } from "./task.ts";
import type { MuxTrack } from "./tracks.ts";

/** A track's packets as its file has them, and as they went into the result: delayed, and without those cut off. */
export type TrackStats = { track: MuxTrack & Written; original: PacketStats; delayed: PacketStats };

export type Seen = { seen: TrackStats[]; errors: SourceErrors };

/** One command reads the inputs, and writes a list of their packets and the result, or its new tracks for the writer. */
export async function writeWhole(
  task: MuxTask,
  texts: MuxExtras["texts"],
  file: MuxFile,
  { indexRoom, isForWriter }: { indexRoom?: number; isForWriter?: boolean } = {},
): Promise<Seen> {
  const { plan, signal } = task;
  const tracks = writtenTracks(plan.tracks).filter(({ output }) =>
    file.tracks.some((track) => track.output === output),
  );
  const readers = createReaders();
  // ffmpeg reads whichever input owes the earliest packet, so waiting for a far-off cue would pull the picture ahead of
  // the other inputs, and the film would be badly interleaved. Subtitles then get a reader of their own.
  // https://github.com/FFmpeg/FFmpeg/blob/n5.1.4/fftools/ffmpeg.c#L3488
  const isPlain = tracks.every(({ input, delay, output }) => input === plan.main && !delay && !texts.has(output));
  const feedOf = (track: MuxTrack & Written, delay: number): Feed => {
    const text = texts.get(track.output);
    const options = delay < 0 ? dropping("lt(pts,0)") : [];
    if (text) {
      const opening = ["-itsoffset", delay.toFixed(3), "-f", text.demuxer, ...inputArgs(text.path, text.demuxer)];
      return { reader: readers.open(opening), index: 0, options };
    }
    const purpose = !isPlain && track.source.type === "subtitle" ? "subtitles" : "";
    return { reader: openInput(readers, plan, track.input, delay, purpose), index: track.source.index, options };
  };

  const counted = tracks.flatMap((track) =>
    [...new Set([0, track.delay])].map((delay) => ({ track, delay, feed: feedOf(track, delay) })),
  );
  const feeds = tracks.map((track): Feed => {
    const share = planOfInput(plan, track.input);
    const feed = feedOf(track, track.delay);
    const codec =
      track.source.type === "subtitle"
        ? subtitleOptions(track, texts.has(track.output))
        : ["-c", "copy", ...bitstreamFilter(share, track), ...(track.aspect ? ["-aspect", `${track.aspect}`] : [])];
    // The tags count a track's frames and bytes, which is no longer true of one that is cut.
    const keepsTags = isMatroska(share.source.container) && !plan.split && track.delay >= 0 && !texts.has(track.output);
    return { ...feed, options: [...codec, ...feed.options], keepsTags };
  });
  const output = isForWriter
    ? newTracksOutput(plan, file, feeds)
    : await outputArgs(task, readers, file, { feeds, tagsFrom: openInput(readers, plan, plan.main), indexRoom });
  const args = [
    [...QUIET, "-y", "-progress", "pipe:2", ...readers.args()],
    ...counted.flatMap(({ feed }, at) => ["-map", `${feed.reader}:${feed.index}`, ...forStream(at, feed.options)]),
    ...AS_PACKET_LIST,
    ...output,
  ].flat();

  const { streamStats, errorPlaces, onOutput, onLog } = packetCounter(
    counted.map(({ track }, index) => ({
      ...(texts.has(track.output) ? { ...track.source, codec: track.output.codec } : track.source),
      index,
    })),
  );
  const { duration } = plan.result;
  const onProgress = (seconds: number): void =>
    task.onProgress?.({ phase: "convert", seconds, fraction: duration && clamp(seconds / duration, 0, 1) });
  const outcome = await execute(task.ffmpeg, "ffmpeg", args, { onOutput, onLog, onProgress, signal });
  if (indexRoom && logged(outcome, /moov_size is too small/)) return writeWhole(task, texts, file);
  assertSucceeded(outcome);
  const seen = tracks.flatMap((track) => {
    const [original, delayed] = [0, track.delay].map((delay) =>
      streamStats.get(counted.findIndex((each) => each.track === track && each.delay === delay)),
    );
    return original && delayed ? [{ track, original, delayed }] : [];
  });
  return { seen, errors: { log: outcome.log, places: errorPlaces } };
}
