import type { QueuedJobs } from "../../../shared/api/jobs.ts";
import type { PlaybackFix } from "../../../shared/api/playback.ts";
import { msg } from "../../../shared/base/text/message.ts";
import { explain } from "../../base/files/explain.ts";
import { BATCH_PRIORITY, type Intake } from "../../jobs/queue/intake.ts";
import type { VersionKeeper } from "../../jobs/versions/keeper.ts";

/** In their order. One that is in the queue already keeps its job. The caller flushes the database. */
export async function queueFixes(
  { intake, versions }: { intake: Intake; versions: VersionKeeper },
  fixes: readonly PlaybackFix[],
  named: readonly string[] = [],
): Promise<QueuedJobs> {
  const outcome: QueuedJobs = { jobs: [], refused: [] };
  const priority = BATCH_PRIORITY;
  for (const { path, version, problem } of fixes) {
    try {
      if (problem) outcome.refused.push({ path, ...problem });
      else if (version === null)
        outcome.jobs.push((await intake.accept({ path, kind: "convert", priority }, "playback")).id);
      else outcome.jobs.push((await versions.request({ path, version, priority })).id);
    } catch (error) {
      outcome.refused.push({ path, ...msg`${explain(error)}` });
    }
  }
  const listed = new Set(fixes.map(({ path }) => path));
  for (const path of new Set(named))
    if (!listed.has(path)) outcome.refused.push({ path, message: "No playback on record calls for a fix of it." });
  return outcome;
}
