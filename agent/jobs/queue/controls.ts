import { type JobJson, jobSchema } from "../../../shared/api/jobs.ts";
import { errorFields, PlayfitError } from "../../../shared/base/errors.ts";
import { mapParts, type Part } from "../../../shared/base/text/message.ts";
import type { LossKind } from "../../../shared/plan/settings/loss-kinds.ts";
import type { LiveConfig } from "../../base/config/agent-config.ts";
import type { Logger } from "../../base/log/logger.ts";
import { latestOfEachService, serviceName } from "../../integrations/services/notifications.ts";
import type { Libraries } from "../../library/libraries.ts";
import { locate } from "../../library/locate.ts";
import { pathOfImport } from "../imports/sender.ts";
import { isActive, type Job, replacedBy, unstarted } from "../job.ts";
import { UndoOffers } from "../trash/undo-offers.ts";
import type { Dispatcher } from "./dispatcher.ts";
import { endJob } from "./end-job.ts";
import { consentOnRetry } from "./job-consent.ts";
import { type Records, settlePending } from "./pending-commit.ts";
import { undoJob } from "./undo-job.ts";

/** Past this, the job itself is taken for the cause, so that it cannot keep the agent down. */
const MOST_CRASHES = 50;

type Needs = Records & { config: LiveConfig; logger: Logger; libraries: Libraries; dispatcher: Dispatcher };

/** What people and scripts can do to a job. */
export class JobControls {
  readonly offers: UndoOffers;

  constructor(private readonly needs: Needs) {
    this.offers = new UndoOffers(needs.config);
  }

  view(job: Job): JobJson {
    const { outbox, dispatcher } = this.needs;
    const published = Object.entries(job).filter(([field]) => field in jobSchema.shape);
    const messages = job.startedAt ? latestOfEachService(outbox.ofJob(job.id)) : [];
    return {
      ...(Object.fromEntries(published) as Job),
      ...(job.uploadName !== undefined && asSenderSees(job, job.uploadName)),
      waiting: dispatcher.waitingOf(job),
      ...this.offers.of(job),
      progress: (job.status === "running" && dispatcher.progressOf(job.id)) || null,
      services: messages.map(({ service, state, error }) => ({
        name: serviceName(service),
        status: state === "done" || state === "failed" ? state : "pending",
        error,
      })),
    };
  }

  /** Why a job has not started, for a person who waits for it and does not see the queue. */
  holdUp(job: Job): { waiting: string | null; waitingParts?: Part[] } {
    const waiting = this.needs.dispatcher.waitingOf(job);
    const pause = job.status === "queued" && this.needs.dispatcher.pausedBy() && "The agent's queue is paused";
    return { waiting: waiting?.message ?? (pause || null), waitingParts: waiting?.parts };
  }

  /** Puts back in the queue whatever the last run left unfinished. */
  async recover(): Promise<void> {
    const { jobs, dispatcher } = this.needs;
    jobs.forgetProbes();
    for (const job of jobs.unfinished()) {
      if (!isActive(job)) await settlePending(this.needs, job.id).catch(() => {});
      else if (job.status === "queued") continue;
      // A commit is settled in the planning lane, which no pause or window holds up.
      else if (job.setbacks < MOST_CRASHES || job.pending)
        jobs.update(job.id, { status: "queued", lane: "plan", setbacks: job.setbacks + 1 });
      else {
        const message = `The agent died ${MOST_CRASHES} times during this job; check its memory limit, then retry the job.`;
        endJob(jobs, job, new PlayfitError("unexpected", message));
      }
    }
    dispatcher.reset(jobs.unfinished());
  }

  async retry(id: string, allowLoss?: LossKind[]): Promise<Job> {
    const { jobs, config, db, dispatcher } = this.needs;
    const job = jobs.get(id);
    if (isActive(job) || job.status === "done")
      throw wrongState(job, "only one that ended without a result can be retried");
    // A mapping may have been added since.
    const isLost = job.destination === "replace" && ["path-not-found", "outside-library"].includes(job.errorCode ?? "");
    const path = job.import && isLost ? (await pathOfImport(config.current, job.import)).path : job.path;
    const rival =
      job.version === undefined
        ? job.destination === "replace" && jobs.activeAt(path)
        : jobs.activeVersionAt(path, job.version);
    if (rival) throw new PlayfitError("conflict", `The file is in the queue already, as job ${rival.id}.`);
    const asked = job.version === undefined ? consentOnRetry(job, allowLoss) : { origin: "api" as const };
    const queued = dispatcher.enqueue(jobs.update(id, { ...unstarted(), path, ...asked }));
    await db.flush();
    return queued;
  }

  async cancel(id: string): Promise<Job> {
    const before = this.needs.jobs.get(id);
    if (!isActive(before)) throw wrongState(before, "there is nothing to cancel");
    const job = await this.cancelIfActive(id);
    if (job.status !== "cancelled") throw wrongState(job, "it was too late to cancel, but a swap can be undone");
    return job;
  }

  /** A job that ends otherwise meanwhile stays as it ended. */
  async cancelIfActive(id: string): Promise<Job> {
    const { jobs, dispatcher } = this.needs;
    const cancelled = new PlayfitError("cancelled", "Cancelled.");
    while (isActive(jobs.get(id)) && (await dispatcher.interrupt(id, cancelled))) {
      // It may have moved on to its next lane in that instant.
    }
    const left = jobs.get(id);
    if (!isActive(left) || left.pending) return left;
    const job = endJob(jobs, left, cancelled);
    dispatcher.dequeue(id);
    return job;
  }

  setPriority(id: string, priority: number): Job {
    const { jobs, dispatcher } = this.needs;
    if (jobs.get(id).status !== "queued") throw wrongState(jobs.get(id), "only a queued one has a place to change");
    return dispatcher.enqueue(jobs.update(id, { priority }));
  }

  async undo(id: string): Promise<Job> {
    const { config, jobs, libraries, logger } = this.needs;
    const results = replacedBy(jobs.get(id)).map(({ path }) => path);
    // The libraries, or a link, may have changed since the job ran.
    for (const path of results) {
      await locate(config.current.libraries, path).catch((error: PlayfitError) => {
        if (error.code === "outside-library") throw error;
      });
    }
    const undone = await undoJob(this.needs, this.needs.config.current, id);
    const originals = undone.map(({ restored }) => restored);
    for (const { message } of undone.flatMap(({ warnings }) => warnings))
      logger.for("Queue").warn(message, { job: id });
    await libraries.refresh([...originals, ...results]);
    for (const path of originals) logger.for("Queue").info(`"${path}" is back`, { job: id });
    return jobs.get(id);
  }
}

/** An upload goes by its sender's name, and not by its place on the agent. */
function asSenderSees({ path, error, errorParts }: Job, name: string): Partial<JobJson> {
  // ffmpeg and the system quote the path too, so it is hidden wherever it stands.
  const hide = (part: Part): Part => (typeof part === "string" ? part.replaceAll(path, () => name) : part);
  const failure = error !== null && errorFields(mapParts({ message: error, parts: errorParts }, hide));
  return { path: name, output: null, sidecars: [], ...failure };
}

const wrongState = ({ status }: Job, why: string): PlayfitError =>
  new PlayfitError("conflict", `The job is ${status}; ${why}.`);
