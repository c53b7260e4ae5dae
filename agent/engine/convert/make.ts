import { availableParallelism, totalmem } from "node:os";
import { sumBy, uniq } from "es-toolkit";
import type { Gpu } from "../../../shared/convert/ffmpeg/hardware.ts";
import type { Ffmpeg } from "../../../shared/convert/ffmpeg/runner.ts";
import { soundJobs, suitsSoundFeed } from "../../../shared/convert/ffmpeg/sound-feed.ts";
import { hasMendedClock } from "../../../shared/convert/ffmpeg/source-args.ts";
import { type ConvertResult, make } from "../../../shared/convert/pipeline/make.ts";
import { type OutputFiles, produce } from "../../../shared/convert/pipeline/produce.ts";
import type { ConvertTask } from "../../../shared/convert/pipeline/task.ts";
import { afterVerifying, type Unverified } from "../../../shared/convert/pipeline/unverified.ts";
import { EXCERPTS_SHARE } from "../../../shared/convert/verify/sound/excerpts.ts";
import { audioBitrate } from "../../../shared/media/info/bitrates.ts";
import { suitsWriter } from "../../../shared/plan/planner/own-writer.ts";
import { type Plan, storedSize } from "../../../shared/plan/planner/plan.ts";
import { encoderSteps, gpusFor } from "../ffmpeg/gpus.ts";
import { describeBuild } from "../ffmpeg/inventory.ts";
import { memoize } from "../ffmpeg/memoize.ts";
import type { Planned, Run } from "./plan-file.ts";

export const bytesOf = (plan: Plan): number => (plan.action === "none" ? plan.source.size : storedSize(plan));

/** With the work files: the new sound until playfit's own writer has put it in, and the old sound's excerpts. */
export function workBytesOf(plan: Plan): number {
  const { source, result, streams } = plan;
  const sounds = soundJobs(plan);
  const woven = suitsWriter(source, result.container, streams) ? sounds.map(({ output }) => output) : [];
  const heard = plan.action === "audio" ? uniq(sounds.map((sound) => sound.source)) : [];
  const bitrate = sumBy(woven, audioBitrate) + sumBy(heard, audioBitrate) * EXCERPTS_SHARE;
  return bytesOf(plan) + Math.round((bitrate * (result.duration ?? 0)) / 8);
}

/** Carries out a plan with this machine's GPUs and cores. */
export function makeHere(
  run: Run,
  planned: Planned,
  workPath: ConvertTask["workPath"],
  makeFilm = runFfmpeg,
): Promise<Unverified<ConvertResult>> {
  const input = planned.source.path;
  return make(
    {
      ...run,
      workPath,
      produce: (work) => makeFilm(run, { ...run, ...work, input, workPath }),
      recognise: async (plan, signal) => (await import("./recognise.ts")).recognisePictures(run, input, plan, signal),
    },
    planned,
  );
}

async function runFfmpeg({ ffmpeg, settings, withGpu }: Run, task: ConvertTask): Promise<Unverified<OutputFiles>> {
  const { gpus, warnings } = await gpusFor(ffmpeg, task.plan, settings.hwAccel);
  const soundFed = await gainsFromSoundFeed(ffmpeg, task.plan);
  const cores = availableParallelism();
  const needsSameJumps = hasMendedClock(task.plan.source) && (await isThreaded(ffmpeg));
  const produceOn = (gpu?: Gpu): Promise<Unverified<OutputFiles>> => {
    const withGpuAgain: ConvertTask["withGpuAgain"] = gpu && withGpu && ((work) => withGpu([gpu], work));
    return produce({ ...task, soundFed, cores, needsSameJumps, withGpuAgain }, encoderSteps(task.plan, gpu));
  };
  const draft = await (withGpu && gpus.length > 0 ? withGpu(gpus, produceOn) : produceOn(gpus[0]));
  return afterVerifying(draft, (product) => ({ ...product, warnings: [...warnings, ...product.warnings] }));
}

/** libavformat 61 came with ffmpeg 7, which spreads the work over threads by itself. */
const THREADED_FROM = 61 << 16;

async function isThreaded(ffmpeg: Ffmpeg): Promise<boolean> {
  if (ffmpeg.kind !== "native") return false;
  return (await memoize(ffmpeg, "build", () => describeBuild(ffmpeg))).avformat >= THREADED_FROM;
}

async function gainsFromSoundFeed(ffmpeg: Ffmpeg, plan: Plan): Promise<boolean> {
  if (ffmpeg.kind !== "native" || availableParallelism() < 2 || !suitsSoundFeed(plan)) return false;
  // The subtitles' reader runs ahead of the others, so a film that the cache cannot hold would be read from disk twice.
  const readsAhead = plan.streams.some(({ source, action }) => source.type === "subtitle" && action !== "drop");
  if (readsAhead && plan.source.size > totalmem() / 2) return false;
  return !(await isThreaded(ffmpeg));
}
