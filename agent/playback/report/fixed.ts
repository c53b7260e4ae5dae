import type { PlaybackReport } from "../../../shared/api/playback.ts";
import type { Play } from "../../../shared/plan/playback/play.ts";
import { causesOfPlay } from "../../../shared/plan/playback/report/faults.ts";
import { nextPlay } from "../../../shared/plan/playback/report/next-play.ts";
import { covers } from "../../../shared/plan/playback/report/trouble.ts";
import type { Job } from "../../jobs/job.ts";
import { libraryOf } from "../../library/locate.ts";
import type { Records } from "./records.ts";

type Fixed = PlaybackReport["fixed"][number];

/** How the film played after this job. Nothing unless it had been transcoded before. */
export function outcomeOf({ config, plays, reader, troubleOf }: Records, job: Job): Fixed | undefined {
  const { id, finishedAt, version = null } = job;
  // A change of container gives the film another name.
  const path = version === null ? (job.output ?? job.path) : job.path;
  const target = libraryOf(config.libraries, path)?.versions.find(({ name }) => name === version)?.target;
  const isMeant = (play: Play): boolean => !target || covers(target, troubleOf(play));
  const found = finishedAt && nextPlay(reader.ofFilm(job.path, path), finishedAt, isMeant);
  if (!finishedAt || !found) return undefined;
  const { next } = found;
  return {
    path,
    version,
    job: id,
    at: finishedAt,
    next: next?.method ?? null,
    player: next?.playerName ?? null,
    causes: next ? causesOfPlay(next, plays.mediaOf(next)) : [],
    choseOriginal: version !== null && next?.version === null,
  };
}
