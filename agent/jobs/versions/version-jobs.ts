import { pick } from "es-toolkit";
import { PlayfitError } from "../../../shared/base/errors.ts";
import { type Message, msg } from "../../../shared/base/text/message.ts";
import { whyLeftAlone } from "../../../shared/plan/planner/left-alone.ts";
import { statOf } from "../../base/files/durable.ts";
import { statVideo } from "../../engine/convert/plan-file.ts";
import { exclusionOf } from "../../library/locate.ts";
import { identityFrom, identityOf, type Job, PlanAgain } from "../job.ts";
import type { JobStore } from "../queue/job-store.ts";
import type { Keeping } from "./needs.ts";
import { outcomeKeyOf, subjectAt } from "./subject.ts";
import type { Entry, Urgency } from "./version-index.ts";

/** The job that is about to replace a film. One that waits for a torrent to end may wait for weeks. */
export function replacingJob(jobs: JobStore, path: string): Job | undefined {
  const job = jobs.activeAt(path);
  return job?.waiting?.reason === "linked" ? undefined : job;
}

/** Ends a job's work, so that its next turn sees what has changed. */
export async function planAgain(
  { jobs, dispatcher }: Pick<Keeping, "jobs" | "dispatcher">,
  { id }: Job,
): Promise<void> {
  if (await dispatcher.interrupt(id, new PlanAgain())) return;
  if (jobs.find(id)?.status === "queued") dispatcher.enqueue(jobs.update(id, { lane: "plan" }));
}

/** A job sees for itself that its film was replaced only when its work is done, which may be hours later. */
export async function stopIfReplaced({ dispatcher }: Keeping, { id, path, identity }: Job): Promise<void> {
  if (identityOf(await statVideo(path)) === identity) return;
  const message = "The film was replaced during the work, so the result was discarded; ask for the version again.";
  await dispatcher.interrupt(id, new PlayfitError("source-changed", message));
}

/** Gives the job for a version that is wanted, unless something must happen first. */
export async function queueWanted(
  keeping: Keeping,
  name: string,
  path: string,
  usual: Urgency,
): Promise<Job | undefined> {
  const { config, index, jobs, dispatcher, libraries, places, intake } = keeping;
  const wanted = (): Entry | undefined => {
    const entry = index.get(name, path);
    return entry?.state === "wanted" && entry.stamp && !replacingJob(jobs, path) ? entry : undefined;
  };
  const subject = wanted() && subjectAt(config.current, name, path);
  const row = subject && libraries.index.get(path);
  if (!subject || !row) return undefined;
  if (!jobs.activeVersionAt(path, name)) {
    if (exclusionOf(config.current.libraries)(path) || !intake.accepts(path)) return undefined;
    const stats = await statOf(path).catch(() => undefined);
    if (!stats || identityOf(stats) !== identityFrom(row)) return undefined;
    const verdict = await places.verdictOn(subject.version, path);
    if (verdict.status === "refused") {
      const entry = wanted();
      if (entry && entry.reason?.message !== verdict.message) index.put({ ...entry, reason: msg`${verdict}` });
      return undefined;
    }
  }

  const entry = wanted();
  if (!entry) return undefined;
  const { origin, priority } = entry.urgency ?? usual;
  const active = jobs.activeVersionAt(path, name);
  const isAhead = active && active.priority >= priority;
  const job = active
    ? jobs.update(active.id, { priority: Math.max(priority, active.priority) })
    : jobs.add({
        path,
        destination: "version",
        version: name,
        origin,
        priority,
        lane: entry.forecast?.lane ?? "plan",
        mayStillGrow: origin === "scan" || undefined,
        identity: entry.identity,
        settingsKey: outcomeKeyOf(subject.version),
        sizeBefore: row.size,
      });
  if (entry.reason || entry.urgency) index.put({ ...entry, reason: null, urgency: undefined });
  return isAhead ? job : dispatcher.enqueue(job);
}

/** A disk that does not keep what is written to it, or a program that changes each new file, must not have it made for ever. */
const MOST_FRUITLESS_JOBS = 3;

/** What a job that has ended adds to its film's entry. */
export function afterJob(job: Job, entry: Entry): Partial<Entry> {
  const outcome = outcomeOf(job);
  if (outcome || !job.plan || job.status === "failed") return { outcome };
  const fruitlessJobs = (entry.fruitlessJobs ?? 0) + 1;
  const reason = msg`It has been made ${fruitlessJobs} times, and each time it was gone or changed at once; see what else works in its folder, then ask for it again.`;
  const failure = { ...pick(job, ["identity", "settingsKey"]), state: "failed" as const, reason };
  return { fruitlessJobs, outcome: fruitlessJobs >= MOST_FRUITLESS_JOBS ? failure : undefined };
}

/** What a job says of its film, where the disk cannot. */
function outcomeOf(job: Job): Entry["outcome"] {
  const { status, identity, settingsKey, plan } = job;
  if (status === "cancelled") return { identity, state: "left-out", reason: msg`Its job was cancelled.` };
  // A film that was not found may only have been renamed.
  if (status === "failed" && job.errorCode !== "not-found")
    return { identity, settingsKey, state: "failed", reason: { message: job.error ?? "", parts: job.errorParts } };
  // Without a plan it was no longer needed, and with another output it has left a record.
  if (status !== "skipped" || !plan || job.output !== job.path) return undefined;
  if (plan.action === "none") return { identity, settingsKey, state: "plays", reason: null };
  return {
    identity,
    settingsKey,
    state: "left-out",
    reason: msg`${whyLeftAlone(plan) ?? "Nothing could be made of it"}.`,
  };
}

export const refusedError = (name: string, why: string | Message): PlayfitError =>
  new PlayfitError("refused", msg`The version "${name}" is not made. ${why}`);
