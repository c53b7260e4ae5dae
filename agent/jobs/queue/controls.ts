import type { JobJson } from "../../../shared/api/jobs.ts";
import { PlayfitError } from "../../../shared/base/errors.ts";
import { latestOfEachService } from "../../integrations/services/follow-ups.ts";
import { locate } from "../../library/locate.ts";
import { pathOfImport } from "../imports/sender.ts";
import { isActive, type Job, unstarted } from "../job.ts";
import type { Workshop } from "../run-job.ts";
import { type Dispatcher, ticketOf } from "./dispatcher.ts";
import { settleHandover, undoJob } from "./handover.ts";
import type { Ticket } from "./queue.ts";
import { endJob } from "./turn.ts";

/** Past this, the job itself is taken for the cause, so that it cannot keep the agent down. */
const MOST_CRASHES = 50;

/** What people and scripts can do to a job. */
export class JobControls {
  private readonly workshop: Workshop;
  private readonly dispatcher: Dispatcher;

  constructor(workshop: Workshop, dispatcher: Dispatcher) {
    this.workshop = workshop;
    this.dispatcher = dispatcher;
  }

  view(job: Job): JobJson {
    const { lane, queuedAt, immediately, import: _, importKey, settingsKey, setbacks, sparesQuality, ...rest } = job;
    const { identity, resultIdentity, resultFingerprint, textChecksum, handover, failedLookUps, ...shown } = rest;
    const errands = job.startedAt ? latestOfEachService(this.workshop.context.outbox, job.id) : [];
    return {
      ...shown,
      progress: (job.status === "running" && this.dispatcher.progressOf(job.id)) || null,
      services: errands.map(({ service, state, error }) => ({
        name: service.replace(/^\w+:/, ""),
        status: state === "done" || state === "failed" ? state : "pending",
        error,
      })),
    };
  }

  /** Puts back in the queue whatever the last run left unfinished. */
  async recover(): Promise<void> {
    const { context } = this.workshop;
    const tickets: Ticket[] = [];
    for (const job of context.jobs.unfinished()) {
      if (!isActive(job)) await settleHandover(context, job.id).catch(() => {});
      else if (job.status === "queued") tickets.push(ticketOf(job));
      else if (job.setbacks < MOST_CRASHES || job.handover) {
        // A swap is settled in the planning lane, which no pause or window holds up.
        tickets.push(
          ticketOf(context.jobs.update(job.id, { status: "queued", lane: "plan", setbacks: job.setbacks + 1 })),
        );
      } else {
        const message = `The agent died ${MOST_CRASHES} times during this job; check its memory limit, then retry the job.`;
        endJob(context, job, new PlayfitError("unexpected", message));
      }
    }
    await this.dispatcher.reset(tickets);
  }

  async retry(id: string): Promise<Job> {
    const { jobs, config, db } = this.workshop.context;
    const job = jobs.get(id);
    if (isActive(job) || job.status === "done")
      throw wrongState(job, "only one that ended without a result can be retried");
    // A mapping may have been added since.
    const isLost = job.errorCode === "path-not-found" || job.errorCode === "outside-library";
    const path = job.import && isLost ? (await pathOfImport(config, job.import)).path : job.path;
    const rival = jobs.activeAt(path);
    if (rival) throw new PlayfitError("conflict", `The file is in the queue already, as job ${rival.id}.`);
    const queued = jobs.update(id, { ...unstarted(), path });
    await Promise.all([this.dispatcher.enqueue(queued), db.flush()]);
    return queued;
  }

  async cancel(id: string): Promise<Job> {
    const { context } = this.workshop;
    if (!isActive(context.jobs.get(id))) throw wrongState(context.jobs.get(id), "there is nothing to cancel");
    const cancelled = new PlayfitError("cancelled", "Cancelled.");
    while (isActive(context.jobs.get(id)) && (await this.dispatcher.interrupt(id, cancelled))) {
      // It may have moved on to its next lane in that instant.
    }
    const left = context.jobs.get(id);
    const job = isActive(left) && !left.handover ? endJob(context, left, cancelled) : left;
    if (job.status !== "cancelled") throw wrongState(job, "it was too late to cancel, but a swap can be undone");
    await this.dispatcher.dequeue(id);
    return job;
  }

  async setPriority(id: string, priority: number): Promise<Job> {
    const { jobs } = this.workshop.context;
    if (jobs.get(id).status !== "queued") throw wrongState(jobs.get(id), "only a queued one has a place to change");
    const job = jobs.update(id, { priority });
    await this.dispatcher.enqueue(job);
    return job;
  }

  async undo(id: string): Promise<Job> {
    const { context, libraries } = this.workshop;
    const { output } = context.jobs.get(id);
    // The libraries, or a link, may have changed since the job ran.
    await locate(context.config.libraries, output ?? "").catch((error: PlayfitError) => {
      if (output && error.code === "outside-library") throw error;
    });
    const { restored } = await undoJob(context, id);
    context.wakeCourier();
    await libraries.refresh([restored, output ?? restored]);
    context.logger.for("Queue").info(`"${restored}" is back`, { job: id });
    return context.jobs.get(id);
  }
}

const wrongState = ({ status }: Job, why: string): PlayfitError =>
  new PlayfitError("conflict", `The job is ${status}; ${why}.`);
