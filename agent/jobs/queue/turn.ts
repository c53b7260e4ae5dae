import { rm } from "node:fs/promises";
import { hostname } from "node:os";
import { hasCode } from "../../../shared/base/errors.ts";
import { makingInWords } from "../../../shared/convert/pipeline/making.ts";
import { whyLeftAlone } from "../../../shared/plan/planner/left-alone.ts";
import { otherWarnings } from "../../../shared/plan/planner/loss.ts";
import { BeingWrittenError } from "../../base/files/being-written.ts";
import { explain } from "../../base/files/explain.ts";
import { isActive, type Job, NotNeeded, PlanAgain } from "../job.ts";
import { LargerResultError } from "../kinds/larger-result.ts";
import { runJob } from "../run-job.ts";
import { waitWhileMissing } from "../versions/open-version.ts";
import { isWait, type Wait, waitFor, waitInLane } from "../wait.ts";
import { endJob, forJob, keepFromScans, mayHaveBeenHalfThere, whileLinked } from "./end-job.ts";
import type { JobStore } from "./job-store.ts";
import { settlePending } from "./pending-commit.ts";
import { planOf, QueueRunner, type RunnerNeeds, type Turn } from "./queue-runner.ts";
import { waitWhileLocked, waitWhileOffline, waitWhileWritten } from "./waits.ts";

/** A disk that fills under a job is given time to empty, but a result may also be too large for it for good. */
const MOST_FULL_DISKS = 3;
const TIME_TO_EMPTY_MS = 15_000;
/** Past this the job itself is taken for what kills them. */
const MOST_LOST_WORKERS = 10;
const MOST_CHANGES = 10;

export type TurnNeeds = RunnerNeeds & { stopping: AbortSignal };

/** Takes a job as far as its lane allows, and records how that ended. If it is still queued, gives its wait. */
export async function takeTurn(needs: TurnNeeds, turn: Turn): Promise<Wait | undefined> {
  const { jobs } = needs;
  const before = jobs.find(turn.id);
  if (!before || !isActive(before)) return undefined;
  const wait = await attempt(needs, turn).catch((error: unknown) => afterFailure(needs, turn, before, error));
  needs.workerPool?.release(turn.id);
  if (wait) {
    const { lane = jobs.get(turn.id).lane, waiting = null } = wait;
    jobs.update(turn.id, { status: "queued", lane, waiting, worker: null });
  }
  await announce(needs, jobs.get(turn.id), before);
  return wait;
}

const waitForDisks = async (needs: TurnNeeds, job: Job): Promise<Wait | undefined> =>
  (await waitWhileOffline(needs, job)) ?? waitWhileMissing(needs.versions.keeping, job);

async function attempt(needs: TurnNeeds, turn: Turn): Promise<Wait | undefined> {
  const { jobs } = needs;
  const offline = await waitForDisks(needs, jobs.get(turn.id));
  if (!offline && !isActive(await settlePending(needs, turn.id))) return undefined;

  const answer = offline ?? (await runJob(new QueueRunner(needs, turn)));
  const job = jobs.get(turn.id);
  if (isWait(answer)) {
    // A commit that cannot be judged yet cannot be cancelled either.
    if (!job.pending) turn.signal.throwIfAborted();
    return answer;
  }
  if (answer.status === "done") return undefined;
  const isForItsLink = whyLeftAlone(answer.plan)?.code === "hard-linked";
  keepFromScans(jobs, job, isForItsLink ? whileLinked(job.settingsKey) : job.settingsKey);
  return skip(jobs, job, { plan: planOf(job, answer.plan), output: answer.output });
}

function skip(jobs: JobStore, { id, worker }: Job, result: Pick<Job, "plan" | "output">): undefined {
  const finishedAt = new Date().toISOString();
  jobs.update(id, { status: "skipped", ...result, worker: worker ?? hostname(), waiting: null, finishedAt });
}

async function afterFailure(
  needs: TurnNeeds,
  { id, signal }: Turn,
  before: Job,
  thrown: unknown,
): Promise<Wait | undefined> {
  const { jobs, stopping, logger } = needs;
  // Whatever failed on a disk that has gone is not the file's fault, and its commit cannot be judged until it is back.
  const offline = signal.aborted ? undefined : await waitForDisks(needs, jobs.get(id));
  if (offline) return offline;

  const job = await settlePending(needs, id);
  if (!isActive(job)) return undefined;
  const wasRenamed = job.path !== before.path && !signal.aborted;
  if (stopping.aborted || wasRenamed) return waitInLane(job.lane);
  const cause = signal.aborted ? signal.reason : thrown;
  if (cause instanceof PlanAgain) return waitInLane("plan");
  if (cause instanceof NotNeeded) return skip(jobs, job, { plan: null, output: job.path });
  const error = explain(cause);
  const wasAllowedMeanwhile = job.allowLoss?.some((kind) => !before.allowLoss?.includes(kind));
  if (error.code === "refused" && wasAllowedMeanwhile) return waitInLane("plan");
  const afterSetback = (wait: Wait): Wait => {
    jobs.update(id, { setbacks: job.setbacks + 1 });
    return wait;
  };
  if (error instanceof LargerResultError) {
    jobs.update(id, { discarded: { ...error.discarded, identity: job.identity, settingsKey: job.settingsKey } });
    return waitInLane("plan");
  }
  if (error instanceof BeingWrittenError) {
    if (!error.isVouchedFor) jobs.update(id, { mayStillGrow: true });
    return waitWhileWritten(error);
  }
  // A version is owed to whatever film has the name by now.
  const hasLostFilm = job.status === "running" && hasCode(error, "source-changed", "not-found");
  if (job.destination === "version" && hasLostFilm && job.setbacks < MOST_CHANGES)
    return afterSetback(waitInLane("plan"));
  if (error.code === "locked") return waitWhileLocked(job, forJob(error));
  if (error.code === "disk-full" && job.setbacks < MOST_FULL_DISKS)
    return afterSetback(waitFor("low-disk", forJob(error), Date.now() + TIME_TO_EMPTY_MS));
  if (error.code === "worker-lost" && job.setbacks < MOST_LOST_WORKERS)
    return afterSetback(waitFor("worker", error, 0));
  if (error.code === "unexpected") logger.for("Queue").errorWithTrace(`Job ${id} met a fault`, thrown);
  endJob(jobs, job, error);
  return undefined;
}

async function announce(needs: TurnNeeds, job: Job, before: Job): Promise<void> {
  const { logger, alerts, libraries, trash } = needs;
  const log = logger.for("Queue");
  const { id, path, status, output, waiting } = job;
  const why = whyLeftAlone(job.plan);
  if (status === "done" && job.madeBy) log.info(`"${output}" was made by ${makingInWords(job)}`, { job: id });
  // An upload's sender is watching, and its files are in no library.
  if (job.destination === "download") {
    if (status === "done") await rm(path, { force: true });
  } else if (job.version !== undefined && !isActive(job)) announceVersion(needs, job, job.version);
  else if (status === "done") {
    trash.afterSwap(path);
    void libraries.refresh([path, ...job.films.map((film) => film.path)]);
    const planned = job.plan ? [...job.plan.losses, ...otherWarnings(job.plan)] : [];
    for (const { message } of [...planned, ...job.warnings]) log.warn(`"${output}": ${message}`);
    alerts.raise("job-done", "A file was converted", `"${output}" is ready (${job.plan?.action ?? job.kind}).`, job);
  } else if (status === "failed") {
    alerts.raise("job-failed", "A job failed", `"${path}": ${job.error}`, job);
    // The rest of the file may have come while the job ran, when a scan would not queue it.
    if (mayHaveBeenHalfThere(job)) void libraries.refresh([path]);
  } else if (status === "skipped" && why) log.info(`"${path}" is left alone: ${why.message}`, { job: id });
  else if (status !== "queued") log.info(`"${path}" is ${status}`, { job: id });
  else if (waiting && waiting.reason !== before.waiting?.reason) log.info(`"${path}" waits: ${waiting.message}`);
}

function announceVersion({ logger, alerts, jobs, versions }: TurnNeeds, job: Job, name: string): void {
  const { id, path, status, output } = job;
  if (status === "done") {
    for (const { message } of job.warnings) logger.for("Queue").warn(`"${output}": ${message}`);
    alerts.raise("job-done", "A version was made", `"${output}" is ready.`, job);
  } else if (status === "failed")
    alerts.raise("job-failed", "A job failed", `The version "${name}" of "${path}": ${job.error}`, job);
  const isByName = job.origin === "api" && versions.keeping.index.get(name, path)?.isAsked;
  if (status === "skipped" && !isByName) jobs.unlist(id);
}
