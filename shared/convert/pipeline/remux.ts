import { difference, partition } from "es-toolkit";
import { growingSource } from "../../base/bytes/growing-source.ts";
import { hasCode, PlayfitError } from "../../base/errors.ts";
import { stoppable } from "../../base/stoppable.ts";
import type { AddedMatroska, RemuxJob } from "../../media/containers/remux/job.ts";
import { UnusualFile, WrongChecksum } from "../../media/containers/unusual.ts";
import { streamsOfType } from "../../media/info/media-info.ts";
import { embedded, type Warning, type Written } from "../../plan/planner/plan.ts";
import { NEW_TRACKS_LEAD } from "../ffmpeg/convert-args.ts";
import { assertSucceeded } from "../ffmpeg/failures.ts";
import type { ExecuteOptions, RunResult } from "../ffmpeg/runner.ts";
import type { CountedSource } from "../verify/counted-remux.ts";
import { countedStreams } from "../verify/packet-stats.ts";
import { trackChanges } from "./header-changes.ts";
import type { ConvertTask, SourceTask } from "./task.ts";

// playfit's own writer copies the film. ffmpeg writes the tracks that are new into a small Matroska file, from which the
// writer takes them.

/** The streams of the task's plan are all those of the result. Those that are not new come from its input. */
export type RemuxTask = SourceTask & Pick<ConvertTask, "onProgress">;

export type Remux = Pick<RemuxJob, "changes" | "dropsChapters" | "segmentUid"> & {
  output: string;
  newTracks: readonly Written[];
  /** Further new tracks, in a file that is already whole. */
  texts?: { tracks: readonly Written[]; content: AddedMatroska["content"] };
};

export const newTracksPath = ({ workPath }: Pick<SourceTask, "workPath">): string => workPath("new-tracks-output.part");

/** What the writer is asked. `content` is ffmpeg's file of the new tracks. */
function remuxJob(task: RemuxTask, remux: Remux, content?: AddedMatroska["content"]): Omit<RemuxJob, "main"> {
  const { source, streams } = task.plan;
  const { newTracks, texts, changes, dropsChapters, segmentUid } = remux;
  const files = [content && { tracks: newTracks, content }, texts].flatMap((file) =>
    file ? { ...file, delay: source.start - NEW_TRACKS_LEAD } : [],
  );
  const [attachments, tracks] = partition(embedded(streams), ({ output }) => output.type === "attachment");
  const dropped = streamsOfType(source.streams, "attachment")
    .map(({ index }) => index)
    .filter((index) => !attachments.some((kept) => kept.source.index === index));
  return {
    tracks: tracks.map((track) => {
      const file = files.find((each) => each.tracks.includes(track));
      if (!file) return { index: track.source.index };
      // ffmpeg cannot write a language's region.
      const language = trackChanges({ ...track.output, language: undefined }, track.output);
      return { file, index: file.tracks.indexOf(track), changes: language };
    }),
    droppedAttachments: new Set(dropped),
    changes,
    dropsChapters,
    segmentUid,
    onProgress: ({ fraction }) => reportShare(task, fraction),
  };
}

function reportShare({ plan, onProgress }: RemuxTask, fraction: number): void {
  const { duration } = plan.result;
  onProgress?.({ phase: "convert", fraction, seconds: duration && fraction * duration });
}

/** Where ffmpeg writes nothing meanwhile. Gives what it saw of the tracks that come from the source. */
export async function remuxListed(
  task: RemuxTask,
  remux: Remux,
  content?: AddedMatroska["content"],
): Promise<CountedSource> {
  const { remuxCounted } = await import("../verify/counted-remux.ts");
  const streams = difference(task.plan.streams, remux.newTracks);
  return remuxCounted(task, remuxJob(task, remux, content), remux.output, countedStreams({ ...task.plan, streams }));
}

export type RunFfmpeg = (options: Pick<ExecuteOptions, "signal" | "onProgress">) => Promise<RunResult>;

/**
 * Runs ffmpeg and the writer at once. The writer follows the file of new tracks as it grows, so it finds the source's
 * bytes in the cache, and ends moments after ffmpeg. Throws `UnusualFile` where it gives up.
 */
export async function remuxAlongside(task: RemuxTask, remux: Remux, runFfmpeg: RunFfmpeg): Promise<RunResult> {
  const { files, input, plan, ffmpeg } = task;
  const { remuxMatroska } = await import("../../media/containers/remux/remux.ts");
  const path = newTracksPath(task);
  const { signal, stop } = stoppable(task.signal);
  const done = { ffmpeg: 0, writer: 0 };
  const reach = (side: keyof typeof done, fraction: number): void => {
    done[side] = Math.min(fraction, 1);
    reportShare(task, (done.ffmpeg + done.writer) / 2);
  };

  const added = growingSource((...range) => files.read(path, (source) => source.read(...range)));
  const job = { ...remuxJob(task, remux, added), crc32: files.crc32, signal };
  job.onProgress = ({ fraction }) => reach("writer", fraction);
  const writing = files
    .read(input, (main) => files.create(remux.output, (sink) => remuxMatroska({ ...job, main }, sink)))
    .catch(stop);
  const onProgress = (seconds: number): void => {
    reach("ffmpeg", seconds / (plan.source.duration ?? Infinity));
    // ffmpeg.wasm hands over its files when it ends.
    if (ffmpeg.kind === "native") added.grew();
  };
  try {
    const outcome = await runFfmpeg({ signal, onProgress });
    if (!outcome.ok) return outcome;
    assertSucceeded(outcome);
    added.ended();
    await writing;
    signal.throwIfAborted();
    return outcome;
  } finally {
    // No write may outlive a failure.
    stop();
    added.ended();
    await writing;
    await files.remove(path);
  }
}

/** Why ffmpeg is to take over, unless it would end in the same way, as after a cancel or on a full disk. */
export function whyLeftToFfmpeg(error: unknown): string | undefined {
  if (error instanceof UnusualFile) return error.message;
  if (!(error instanceof PlayfitError) || !hasCode(error, "ffmpeg-failed", "verification-failed")) return undefined;
  return `Its result was not right: ${error.data.evidence ?? error.message}`;
}

/** The damage that made the writer give up, where ffmpeg would not tell of it. */
export function damageFound(error: unknown): Warning[] {
  if (!(error instanceof WrongChecksum)) return [];
  const message = `The source is damaged. ${error.message}, and later ones may be. The result has the same damage`;
  return [{ code: "source-damaged", message }];
}
