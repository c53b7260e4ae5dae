import { hostname } from "node:os";
import { hasCode, type PlayfitError } from "../../../shared/base/errors.ts";
import { explain } from "../../base/files/explain.ts";
import type { Log } from "../../base/log/logger.ts";
import { libraryOf } from "../../library/locate.ts";
import type { Context } from "../context.ts";
import { isActive, type Job } from "../job.ts";
import { runJob, type Turn, type Workshop } from "../run-job.ts";
import { settleHandover } from "./handover.ts";
import { Deferral } from "./holds.ts";

/** A disk that fills under a job is given time to empty, but a result may also be too large for it for good. */
const MOST_FULL_DISKS = 3;
/** Past this the job itself is taken for what kills them. */
const MOST_LOST_WORKERS = 10;

/** Runs a job and records how that ended. If it is still queued, gives the time of its next turn. */
export async function takeTurn(workshop: Workshop, turn: Turn, log: Log): Promise<number> {
  const { context } = workshop;
  const before = context.jobs.find(turn.id);
  if (!before || !isActive(before)) return 0;
  const dueAt = await runJob(workshop, turn).then(
    () => 0,
    (error: unknown) => recordSetback(workshop, turn, before.path, error, log),
  );
  workshop.crew?.leave(turn.id);
  const job = context.jobs.get(turn.id);
  if (job.status === "done" && job.output) {
    context.wakeCourier();
    void workshop.libraries.refresh([job.path, job.output]);
    for (const { message } of [...(job.plan?.warnings ?? []), ...job.warnings]) log.warn(`"${job.output}": ${message}`);
    context.alert("job-done", "A file was converted", `"${job.output}" is ready (${job.plan?.action}).`, job);
  } else if (job.status === "failed") context.alert("job-failed", "A job failed", `"${job.path}": ${job.error}`, job);
  else if (job.status !== "queued") log.info(`"${job.path}" is ${job.status}`, { job: job.id });
  else if (job.waiting && job.waiting.reason !== before.waiting?.reason)
    log.info(`"${job.path}" waits: ${job.waiting.message}`);
  return dueAt;
}

async function recordSetback(
  { context, libraries }: Workshop,
  { id, signal }: Turn,
  startedWith: string,
  thrown: unknown,
  log: Log,
): Promise<number> {
  const { jobs, stopping, config } = context;
  const requeue = ({ lane, waiting, until }: Deferral, more: Partial<Job> = {}): number => {
    jobs.update(id, { status: "queued", ...(lane && { lane }), waiting: waiting ?? null, worker: null, ...more });
    return until;
  };
  if (thrown instanceof Deferral && (!signal.aborted || jobs.get(id).handover)) return requeue(thrown);

  // Whatever failed on a disk that has gone is not the file's fault, and its swap cannot be judged until it is back.
  const library = libraryOf(config.libraries, jobs.get(id).path);
  const offline = library && !signal.aborted ? await libraries.problemOf(library) : undefined;
  if (offline) return requeue(new Deferral({ reason: "offline", message: offline }));

  const job = await settleHandover(context, id);
  if (!isActive(job)) return 0;
  const wasRenamed = job.path !== startedWith && !signal.aborted;
  if (stopping.aborted || wasRenamed) return requeue(new Deferral({ lane: job.lane }));
  const error = explain(signal.aborted ? signal.reason : thrown);
  if (error.code === "locked") return requeue(new Deferral({ reason: "locked", message: error.message }));
  if (error.code === "disk-full" && job.setbacks < MOST_FULL_DISKS) {
    return requeue(new Deferral({ reason: "low-disk", message: error.message }), { setbacks: job.setbacks + 1 });
  }
  if (error.code === "worker-lost" && job.setbacks < MOST_LOST_WORKERS) {
    return requeue(new Deferral({ reason: "worker", message: error.message, until: 0 }), {
      setbacks: job.setbacks + 1,
    });
  }
  if (error.code === "unexpected") log.errorWithTrace(`Job ${id} met a fault`, thrown);
  endJob(context, job, error);
  return 0;
}

/** Ends a job as failed or cancelled. Its file then rests, unless it was replaced, or was only to be repacked. */
export function endJob({ jobs }: Pick<Context, "jobs">, job: Job, error: PlayfitError): Job {
  const cancelled = hasCode(error, "cancelled");
  const wasHeldBack = job.sparesQuality && error.code === "refused";
  if (job.identity && !job.repack && !wasHeldBack && error.code !== "source-changed")
    jobs.rest(job.path, job.identity, cancelled ? undefined : job.settingsKey);
  const ending = cancelled
    ? { status: "cancelled" as const }
    : {
        status: "failed" as const,
        error: error.message.replace("run the command again", "retry the job"),
        errorCode: error.code,
        worker: job.worker ?? hostname(),
      };
  return jobs.update(job.id, { ...ending, waiting: null, finishedAt: new Date().toISOString() });
}
