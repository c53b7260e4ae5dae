import { partition } from "es-toolkit";
import { hasCode, PlayfitError } from "../../base/errors.ts";
import type { AddedMatroska, RemuxJob } from "../../media/containers/remux/job.ts";
import { UnusualFile } from "../../media/containers/unusual.ts";
import { streamsOfType } from "../../media/info/media-info.ts";
import { embedded, type Written } from "../../plan/planner/plan.ts";
import { NEW_TRACKS_LEAD } from "../ffmpeg/convert-args.ts";
import type { CountedSource } from "../verify/counted-remux.ts";
import { finishHeader } from "./finish-header.ts";
import type { ConvertProgress, SourceTask, Tools } from "./task.ts";

// playfit's own writer copies the film. ffmpeg reads the source too, so that the result is held against what another
// program saw. It writes the sidecars, and a small file of the tracks that are new.

type Reporting = { signal?: AbortSignal; onProgress?(progress: ConvertProgress): void };

/** The streams of the task's plan are all those of the result. Those that are not new come from its input. */
export type RemuxTask = Tools & Reporting & Pick<SourceTask, "input" | "plan">;

export type Remux = Pick<RemuxJob, "changes" | "dropsChapters" | "segmentUid"> & {
  output: string;
  newTracks: readonly Written[];
};

/** About how much of the time goes into ffmpeg's part. */
const FFMPEG_SHARE = { sound: 0.8, text: 0.5 };

/** Where ffmpeg has nothing to write. Gives what it saw of the source. Throws `UnusualFile` where the writer gives up. */
export async function remuxCopies(task: RemuxTask, remux: Remux): Promise<CountedSource> {
  const { remuxCounted } = await import("../verify/counted-remux.ts");
  return remuxCounted(task, { ...jobOf(task, remux), onProgress: reporter(task, 0, 1) }, remux.output);
}

/** `runFfmpeg` writes the new tracks to the path, and gives what it saw of the source. */
export async function remuxWithFfmpeg<Seen>(
  task: RemuxTask,
  remux: Remux,
  runFfmpeg: (path: string, reporting: Reporting) => Promise<Seen>,
): Promise<Seen> {
  const { files, signal, plan, input } = task;
  const { output, newTracks } = remux;
  const { remuxMatroska } = await import("../../media/containers/remux/remux.ts");
  const added = output.replace(/[^/\\]*$/, "new-tracks-$&");
  const share = FFMPEG_SHARE[newTracks.some(({ output }) => output.type === "audio") ? "sound" : "text"];
  const write = (file?: AddedMatroska): Promise<void> => {
    const job = { ...jobOf(task, remux, file), crc32: files.crc32, signal, onProgress: reporter(task, share, 1) };
    return files.read(input, (main) => files.create(output, (sink) => remuxMatroska({ ...job, main }, sink)));
  };
  try {
    const seen = await runFfmpeg(added, { signal, onProgress: reporter(task, 0, share) });
    if (newTracks.length === 0) return await write().then(() => seen);
    await finishHeader(files, { result: plan.result, streams: [...newTracks] }, added);
    await files.read(added, (content) => write({ content, delay: plan.source.start - NEW_TRACKS_LEAD }));
    return seen;
  } finally {
    await files.remove(added);
  }
}

/** Tells the progress of a step that takes this stretch of the whole. */
function reporter({ plan, onProgress }: RemuxTask, from: number, to: number): (step: { fraction?: number }) => void {
  const { duration } = plan.result;
  return ({ fraction }) => {
    const done = fraction === undefined ? undefined : from + fraction * (to - from);
    onProgress?.({ phase: "convert", fraction: done, seconds: done && duration && done * duration });
  };
}

function jobOf({ plan }: RemuxTask, remux: Remux, file?: AddedMatroska): Omit<RemuxJob, "main"> {
  const { newTracks, changes, dropsChapters, segmentUid } = remux;
  const [attachments, tracks] = partition(embedded(plan.streams), ({ output }) => output.type === "attachment");
  const dropped = streamsOfType(plan.source.streams, "attachment")
    .map(({ index }) => index)
    .filter((index) => !attachments.some(({ source }) => source.index === index));
  return {
    tracks: tracks.map((track) =>
      newTracks.includes(track) ? { file, index: newTracks.indexOf(track) } : { index: track.source.index },
    ),
    droppedAttachments: new Set(dropped),
    changes,
    dropsChapters,
    segmentUid,
  };
}

/** Why ffmpeg is to take over, unless it would end in the same way, as after a cancel or on a full disk. */
export function whyLeftToFfmpeg(error: unknown): string | undefined {
  if (error instanceof UnusualFile) return error.message;
  if (!(error instanceof PlayfitError) || !hasCode(error, "ffmpeg-failed", "verification-failed")) return undefined;
  return `The first result was not right: ${error.data.evidence ?? error.message}`;
}
