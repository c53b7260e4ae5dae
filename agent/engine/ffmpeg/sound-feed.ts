import { availableParallelism, totalmem } from "node:os";
import type { Ffmpeg } from "../../../shared/convert/ffmpeg/runner.ts";
import { suitsSoundFeed } from "../../../shared/convert/ffmpeg/sound-feed.ts";
import type { Plan } from "../../../shared/plan/planner/plan.ts";
import { describeBuild } from "./inventory.ts";
import { memoize } from "./memoize.ts";

/** libavformat 61 came with ffmpeg 7, which spreads the work over threads by itself. */
const THREADED_FROM = 61 << 16;

export async function gainsFromSoundFeed(ffmpeg: Ffmpeg, plan: Plan): Promise<boolean> {
  if (ffmpeg.kind !== "native" || availableParallelism() < 2 || !suitsSoundFeed(plan)) return false;
  // The subtitles' reader runs ahead of the others, so a film that the cache cannot hold would be read from disk twice.
  const readsAhead = plan.streams.some(({ source, action }) => source.type === "subtitle" && action !== "drop");
  if (readsAhead && plan.source.size > totalmem() / 2) return false;
  return (await memoize(ffmpeg, "build", () => describeBuild(ffmpeg))).avformat < THREADED_FROM;
}
