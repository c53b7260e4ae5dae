import { hasCode, PlayfitError } from "../../base/errors.ts";
import type { RemuxJob, RemuxTrack } from "../../media/containers/remux/job.ts";
import { UnusualFile } from "../../media/containers/unusual.ts";
import { embedded, type Plan, type Written } from "../../plan/planner/plan.ts";
import { NEW_TRACKS_LEAD } from "../ffmpeg/convert-args.ts";
import { finishHeader } from "./finish-header.ts";
import type { ConvertProgress, Tools } from "./task.ts";

// playfit's own writer copies the film. ffmpeg reads the source too, so that the result is held against what another
// program saw. It writes the sidecars, and a small file of the tracks that are new.

type Reporting = { signal?: AbortSignal; onProgress?(progress: ConvertProgress): void };

export type Remux<Seen> = Pick<RemuxJob, "changes" | "dropsChapters" | "segmentUid"> & {
  input: string;
  output: string;
  /** Its streams are all those of the result, of which those that are not new come from `input`. */
  plan: Pick<Plan, "source" | "result" | "streams">;
  newTracks: readonly Written[];
  runFfmpeg(newTracksPath: string, reporting: Reporting): Promise<Seen>;
};

/** About how much of the time goes into the new tracks. */
const FFMPEG_SHARE = { sound: 0.8, text: 0.5 };

/** Gives what ffmpeg saw. Throws `UnusualFile` where the writer gives up. */
export async function remux<Seen>(task: Tools & Reporting, job: Remux<Seen>): Promise<Seen> {
  const { files, signal } = task;
  const { plan, newTracks, runFfmpeg } = job;
  const added = job.output.replace(/[^/\\]*$/, "new-tracks-$&");
  const reporting = (from: number, to: number): Reporting => ({
    signal,
    onProgress({ fraction }) {
      const done = fraction === undefined ? undefined : from + fraction * (to - from);
      const { duration } = plan.result;
      task.onProgress?.({ phase: "convert", fraction: done, seconds: done && duration && done * duration });
    },
  });

  if (newTracks.length === 0) {
    const stop = new AbortController();
    const either = AbortSignal.any([stop.signal, ...(signal ? [signal] : [])]);
    // Whichever is behind tells how far the work has come, and that is seldom the writer.
    const seeing = runFfmpeg(added, { ...reporting(0, 1), signal: either });
    const writing = write({ files, signal: either }, job);
    await Promise.allSettled([seeing, writing].map((work) => work.catch((error: unknown) => stop.abort(error))));
    stop.signal.throwIfAborted();
    return seeing;
  }
  const share = FFMPEG_SHARE[newTracks.some(({ output }) => output.type === "audio") ? "sound" : "text"];
  try {
    const seen = await runFfmpeg(added, reporting(0, share));
    await finishHeader(files, { result: plan.result, streams: [...newTracks] }, added);
    const delay = plan.source.start - NEW_TRACKS_LEAD;
    await files.read(added, (content) => write({ files, ...reporting(share, 1) }, job, { content, delay }));
    return seen;
  } finally {
    await files.remove(added);
  }
}

async function write(
  { files, signal, onProgress }: Pick<Tools, "files"> & Reporting,
  { input, output, plan, newTracks, changes, dropsChapters, segmentUid }: Remux<unknown>,
  file?: RemuxTrack["file"],
): Promise<void> {
  const { remuxMatroska } = await import("../../media/containers/remux/remux.ts");
  const streams = embedded(plan.streams);
  const tracks = streams
    .filter(({ output }) => output.type !== "attachment")
    .map((stream) =>
      newTracks.includes(stream) ? { file, index: newTracks.indexOf(stream) } : { index: stream.source.index },
    );
  const dropped = plan.source.streams.filter(
    ({ type, index }) =>
      type === "attachment" && !streams.some(({ source }) => source.type === type && source.index === index),
  );
  const job: Omit<RemuxJob, "main"> = {
    tracks,
    droppedAttachments: new Set(dropped.map(({ index }) => index)),
    changes,
    dropsChapters,
    segmentUid,
    crc32: files.crc32,
    signal,
    onProgress: ({ fraction }) => onProgress?.({ phase: "convert", fraction }),
  };
  await files.read(input, (main) => files.create(output, (sink) => remuxMatroska({ ...job, main }, sink)));
}

/** Why ffmpeg is to take over, unless it would end in the same way, as after a cancel or on a full disk. */
export function whyLeftToFfmpeg(error: unknown): string | undefined {
  if (error instanceof UnusualFile) return error.message;
  if (!(error instanceof PlayfitError) || !hasCode(error, "ffmpeg-failed", "verification-failed")) return undefined;
  return `The first result was not right: ${error.data.evidence ?? error.message}`;
}
