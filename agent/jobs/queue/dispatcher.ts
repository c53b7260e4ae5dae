import type { QueueJson } from "../../../shared/api/jobs.ts";
import { pacer } from "../../../shared/convert/pipeline/pace.ts";
import type { Progress } from "../../../shared/convert/pipeline/task.ts";
import type { Log } from "../../base/log/logger.ts";
import { isActive, type Job } from "../job.ts";
import type { Workshop } from "../run-job.ts";
import { LANES, type Lane, type Queue, type Ticket } from "./queue.ts";
import { takeTurn } from "./turn.ts";

type Running = { lane: Lane; stop: AbortController; ended: Promise<void>; progress?: Progress };

const PLANS_AT_ONCE = 2;
/** Each turn probes its file, so a long line of waiting jobs is not woken whole. */
const OFFERS_AT_ONCE = 8;
/** Timers stand still while a machine sleeps, and a full disk gives no sign when it has room again. */
const LOOK_EVERY_MS = 5000;

export const ticketOf = ({ id, lane, priority, queuedAt }: Job, dueAt = 0): Ticket => ({
  id,
  lane,
  priority,
  position: queuedAt,
  dueAt,
});

/** Starts jobs as their lanes have room. */
export class Dispatcher {
  private readonly workshop: Workshop;
  private readonly queue: Queue;
  private readonly log: Log;
  private readonly running = new Map<string, Running>();
  private readonly seatless = new Set<string>();
  private filling: Promise<void> = Promise.resolve();
  private isFillWanted = false;
  private timer?: NodeJS.Timeout;

  constructor(workshop: Workshop, queue: Queue) {
    this.workshop = workshop;
    this.queue = queue;
    this.log = workshop.context.logger.for("Queue");
  }

  async enqueue(job: Job): Promise<void> {
    // A job in its turn puts itself back, with its latest priority.
    if (!this.running.has(job.id)) await this.queue.put(ticketOf(job));
    this.wake();
  }

  async dequeue(id: string): Promise<void> {
    await this.queue.remove(id);
    this.wake();
  }

  async reset(jobs: readonly Ticket[]): Promise<void> {
    await this.queue.reset(jobs);
    this.wake();
  }

  /** Has every waiting job looked at again. */
  async hasten(): Promise<void> {
    this.workshop.disks.low = undefined;
    await this.queue.hasten();
    this.wake();
  }

  /** Gives the jobs that wait for a worker another turn, the first few of them. */
  async offerRoom(): Promise<void> {
    for (const id of [...this.seatless].slice(0, OFFERS_AT_ONCE)) {
      this.seatless.delete(id);
      const job = this.workshop.context.jobs.find(id);
      if (job?.status === "queued") await this.enqueue(job);
    }
    this.wake(false);
  }

  /** Ends a job's turn with this error, and waits for its clean-up. Gives false if it has none. */
  async interrupt(id: string, reason: Error): Promise<boolean> {
    const turn = this.running.get(id);
    turn?.stop.abort(reason);
    await turn?.ended;
    return turn !== undefined;
  }

  setPaused(paused: boolean): void {
    this.workshop.context.db.setMeta("paused", paused ? "yes" : undefined);
    this.wake();
  }

  progressOf(id: string): Progress | undefined {
    return this.running.get(id)?.progress;
  }

  /** The jobs whose files are being probed. */
  planning(): string[] {
    return [...this.running].flatMap(([id, { lane }]) => (lane === "plan" ? id : []));
  }

  private pausedBy(): QueueJson["pausedBy"] {
    if (this.workshop.context.db.meta("paused")) return "user";
    return this.workshop.disks.low ? "low-disk" : null;
  }

  state(): QueueJson {
    const { context, disks } = this.workshop;
    const pausedBy = this.pausedBy();
    const window = context.config.settings.window ?? null;
    return {
      paused: pausedBy !== null,
      pausedBy,
      message: disks.low?.message ?? null,
      window,
      counts: context.jobs.counts(),
    };
  }

  async stop(): Promise<void> {
    await this.filling;
    clearTimeout(this.timer);
    await Promise.all([...this.running.keys()].map((id) => this.interrupt(id, this.workshop.context.stopping.reason)));
  }

  private wake(isNews = true): void {
    if (isNews) this.workshop.context.events.publishSoon("queue", () => ({ type: "queue", queue: this.state() }));
    if (this.isFillWanted) return;
    this.isFillWanted = true;
    this.filling = this.filling.then(async () => {
      this.isFillWanted = false;
      clearTimeout(this.timer);
      if (this.workshop.context.stopping.aborted) return;
      const next = await this.fill().catch((error: unknown) => {
        this.log.errorWithTrace("The queue could not be read", error);
        return Infinity;
      });
      this.timer = setTimeout(() => this.wake(false), Math.min(Math.max(next - Date.now(), 1), LOOK_EVERY_MS));
    });
  }

  /** Gives the time at which another ticket falls due. */
  private async fill(): Promise<number> {
    const { context, disks, crew } = this.workshop;
    if (await disks.recheck()) await this.hasten();
    const { maxJobs, maxTranscodes } = context.config.settings;
    // Planning changes nothing, so it goes on through a pause.
    const limits = {
      plan: PLANS_AT_ONCE,
      ...(this.pausedBy()
        ? { copy: 0, encode: 0 }
        : { copy: crew?.slots("copy") ?? maxJobs, encode: crew?.slots("encode") ?? maxTranscodes }),
    };
    let next = Infinity;
    for (const lane of LANES) {
      while ([...this.running.values()].filter((turn) => turn.lane === lane).length < limits[lane]) {
        const ticket = await this.queue.take(lane);
        if (ticket) {
          this.start(ticket);
          continue;
        }
        next = Math.min(next, (await this.queue.nextDue(lane)) ?? Infinity);
        break;
      }
    }
    return next;
  }

  private start({ id, lane }: Ticket): void {
    const { jobs, events } = this.workshop.context;
    const turn: Running = { lane, stop: new AbortController(), ended: Promise.resolve() };
    const paced = pacer();
    const onProgress = (progress: Progress): void => {
      turn.progress = paced(progress, Date.now());
      events.publish({ type: "progress", id, ...turn.progress });
    };
    this.running.set(id, turn);
    turn.ended = takeTurn(this.workshop, { id, signal: turn.stop.signal, onProgress }, this.log)
      .catch((error: unknown) => {
        this.log.errorWithTrace(`The state of job ${id} could not be saved`, error);
        return Date.now() + LOOK_EVERY_MS;
      })
      .then(async (dueAt) => {
        this.running.delete(id);
        const job = jobs.find(id);
        if (job?.waiting?.reason === "worker") this.seatless.add(id);
        else this.seatless.delete(id);
        await (job && isActive(job) ? this.queue.put(ticketOf(job, dueAt)) : this.queue.remove(id));
      })
      .catch((error: unknown) => this.log.errorWithTrace(`Job ${id} waits for a restart`, error))
      .finally(() => this.wake());
  }
}
