import type { QueuedJobs } from "../../../shared/api/jobs.ts";
import type { PlaybackFix } from "../../../shared/api/playback.ts";
import { msg } from "../../../shared/base/text/message.ts";
import { explain } from "../../base/files/explain.ts";
import { type Intake, BATCH_PRIORITY as priority } from "../../jobs/queue/intake.ts";
import type { VersionKeeper } from "../../jobs/versions/keeper.ts";

const NO_FIX = { message: "No playback on record calls for a fix of it." };

/** In their order. One that is in the queue already keeps its job. The caller flushes the database. */
export async function queueFixes(
  { intake, versions }: { intake: Intake; versions: VersionKeeper },
  fixes: readonly PlaybackFix[],
  named: readonly string[] = [],
): Promise<QueuedJobs> {
  const outcome: QueuedJobs = { jobs: [], refused: [] };
  const ready = fixes.filter(({ problem }) => !problem);
  for (const { path, version } of ready) {
    const queuing =
      version === null
        ? intake.accept({ path, kind: "convert", priority }, "playback")
        : versions.request({ path, version, priority });
    await queuing.then(
      ({ id }) => outcome.jobs.push(id),
      (error: unknown) => outcome.refused.push({ path, ...msg`${explain(error)}` }),
    );
  }
  for (const path of new Set(named)) {
    const isOwn = (fix: PlaybackFix): boolean => fix.path === path;
    if (!ready.some(isOwn)) outcome.refused.push({ path, ...(fixes.find(isOwn)?.problem ?? NO_FIX) });
  }
  return outcome;
}
