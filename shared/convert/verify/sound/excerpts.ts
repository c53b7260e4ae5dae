import { range, uniq } from "es-toolkit";
import { dropping, fileUrl, inputArgs } from "../../ffmpeg/runner.ts";
import { type SoundJob, soundJobs } from "../../ffmpeg/sound-feed.ts";
import { hasMendedClock } from "../../ffmpeg/source-args.ts";
import type { ConvertTask } from "../../pipeline/task.ts";
import { BARE_MATROSKA } from "../side-by-side.ts";
import type { Span } from "../span.ts";
import { MARGIN, RATE } from "./faults.ts";

/** Any 10 seconds hold two excerpts, which between them meet a beat on each second. */
const EXCERPT = { seconds: 0.65, period: 4.52 };
/** The first margin is also the time that a decoder gets to find its feet after a cut. */
const HEARD_SECONDS = EXCERPT.seconds + (2 * MARGIN) / RATE;
/** Of a track's size. */
export const EXCERPTS_SHARE = HEARD_SECONDS / EXCERPT.period;
/** Below this, starting a second process costs more than it saves. */
const SHORTEST_SAMPLED_SECONDS = 30;

/** ffmpeg.wasm has no pipes, so it cannot leave packets out before it decodes. */
export const hearsExcerpts = ({ settings, ffmpeg }: ConvertTask, seconds: number): boolean =>
  settings.verify === "quick" && ffmpeg.kind === "native" && seconds >= SHORTEST_SAMPLED_SECONDS;

export function excerptSpans(part: Span): Span[] {
  return range(Math.ceil(part.to / EXCERPT.period))
    .map((at) => at * EXCERPT.period + MARGIN / RATE)
    .map((from) => ({ from, to: from + EXCERPT.seconds }))
    .filter(({ from, to }) => from >= part.from && to <= part.to);
}

/** An output's options, which copy the packets of the excerpts and drop the others. */
export const ONLY_EXCERPTS = [
  // ffmpeg 5 tells the filter the time base from before the muxer set its own, so the two are made the same.
  ["-c", "copy", "-time_base", "1:1000"],
  dropping(`lt(pts,0)+gte(mod(pts*tb,${EXCERPT.period}),${HEARD_SECONDS})`),
].flat();

/** The source's stream indexes. A track that is made in two ways is there once. */
export const sourceTracks = (jobs: readonly SoundJob[]): number[] => uniq(jobs.map(({ source }) => source.index));

/** A work file with the source's own packets, not decoded. Its stream N is the source's `tracks[N]`. */
export type SavedExcerpts = { path: string; tracks: number[] };

/** Where the picture is copied, saving the excerpts as the film goes by spares verification a second read of it. */
export function excerptsToSave(task: ConvertTask): SavedExcerpts | undefined {
  const { plan, settings, request, workPath } = task;
  const tracks = sourceTracks(soundJobs(plan));
  const areHeard = (settings.validateOutput || request.inPlace) && hearsExcerpts(task, plan.source.duration ?? 0);
  const suits = plan.action === "audio" && tracks.length > 0 && !hasMendedClock(plan.source) && !task.withoutExcerpts;
  return areHeard && suits ? { path: workPath("excerpts.part"), tracks } : undefined;
}

/** An output for a command whose first input is the source. */
export function saveExcerptsArgs({ path, tracks }: SavedExcerpts): string[] {
  return [...tracks.flatMap((index) => ["-map", `0:${index}`]), ...ONLY_EXCERPTS, ...BARE_MATROSKA, fileUrl(path)];
}

/** The packets keep their times, however late the first is. */
export const savedExcerptsInput = ({ path }: SavedExcerpts): string[] => ["-seek_timestamp", "1", ...inputArgs(path)];
