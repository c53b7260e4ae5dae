import type { QueueJson } from "../../../shared/api/jobs.ts";
import { formatCount } from "../../../shared/base/text/units.ts";
import { etaTracker } from "../../../shared/convert/pipeline/eta.ts";
import type { ConvertProgress } from "../../../shared/convert/pipeline/task.ts";
import type { LiveConfig } from "../../base/config/agent-config.ts";
import type { Events } from "../../base/events.ts";
import type { Log, Logger } from "../../base/log/logger.ts";
import type { Database } from "../../base/storage/database.ts";
import { isActive, type Job, LANES, type Lane } from "../job.ts";
import { type Wait, waitFor } from "../wait.ts";
import type { WorkerPool } from "../workers/pool.ts";
import type { DiskGuard } from "./disk-guard.ts";
import type { JobStore } from "./job-store.ts";
import type { Turn } from "./queue-runner.ts";
import { Tickets } from "./tickets.ts";
import { WaitingRoom } from "./waiting-room.ts";

type Running = {
  lane: Lane;
  files: string[];
  stop: AbortController;
  ended: Promise<void>;
  progress?: ConvertProgress;
  /** Something has changed since the turn began, so a wait that it ends in may be out of date. */
  isOutdated?: boolean;
};

const PLANS_AT_ONCE = 2;
/** Timers stand still while a machine sleeps, and a full disk gives no sign when it has room again. */
const LOOK_EVERY_MS = 5000;

type Needs = {
  config: LiveConfig;
  db: Database;
  jobs: JobStore;
  events: Events;
  logger: Logger;
  disks: DiskGuard;
  stopping: AbortSignal;
  workerPool?: WorkerPool;
};

/** Gives what the job waits for, if it is still queued. */
type TakeTurn = (turn: Turn) => Promise<Wait | undefined>;

/** Starts jobs as their lanes have room. */
export class Dispatcher {
  private readonly tickets: Tickets;
  private readonly log: Log;
  private readonly running = new Map<string, Running>();
  private readonly room = new WaitingRoom((ids) => this.call(ids));
  /** Jobs that share a file with one in its turn, which they would find changed or locked. */
  private readonly blocked: string[] = [];
  private isFillWanted = false;
  private lookedAt = 0;
  private timer?: NodeJS.Timeout;

  constructor(
    private readonly needs: Needs,
    private readonly takeTurn: TakeTurn,
  ) {
    this.tickets = new Tickets(needs.db);
    this.log = needs.logger.for("Queue");
  }

  enqueue(job: Job): Job {
    // A job in its turn puts itself back, with its latest priority.
    const turn = this.running.get(job.id);
    if (turn) turn.isOutdated = true;
    else this.tickets.put(job);
    this.room.release(job.id);
    this.wake();
    return job;
  }

  /** For a file that has changed, moved or gone, which may end its job's wait. */
  lookAgainAt(path: string): void {
    const { jobs } = this.needs;
    for (const job of [jobs.activeAt(path), ...jobs.activeVersionsAt(path)])
      if (job?.status === "queued" && job.waiting) this.enqueue(job);
  }

  dequeue(id: string): void {
    this.room.release(id);
    this.tickets.remove(id);
    this.wake();
  }

  reset(jobs: Iterable<Job>): void {
    this.tickets.reset(jobs);
    this.wake();
  }

  /** Has every waiting job looked at again. */
  hasten(): void {
    this.needs.disks.low = undefined;
    for (const turn of this.running.values()) turn.isOutdated = true;
    this.tickets.hasten();
    this.putBack(this.room.releaseAll());
    this.wake();
  }

  /** Gives the jobs that wait for a worker another turn, the first few of them. */
  offerRoom(): void {
    void this.room.lookAt("worker");
  }

  /** Ends a job's turn with this error, and waits for its clean-up. Gives false if it has none. */
  async interrupt(id: string, reason: Error): Promise<boolean> {
    const turn = this.running.get(id);
    turn?.stop.abort(reason);
    await turn?.ended;
    return turn !== undefined;
  }

  setPaused(paused: boolean): void {
    this.needs.db.setMeta("paused", paused ? "yes" : undefined);
    this.wake();
  }

  progressOf(id: string): ConvertProgress | undefined {
    return this.running.get(id)?.progress;
  }

  /** A job's record names its last wait until its next turn, which may be long after that has ended. */
  waitingOf({ id, waiting }: Job): Job["waiting"] {
    return this.room.hasLifted(id) ? null : waiting;
  }

  isBusy(): boolean {
    return this.running.size > 0;
  }

  /** The jobs whose files are being probed. */
  planning(): string[] {
    return [...this.running].flatMap(([id, { lane }]) => (lane === "plan" ? id : []));
  }

  pausedBy(): QueueJson["pausedBy"] {
    if (this.needs.db.damage) return "damaged-database";
    if (this.needs.db.meta("paused")) return "user";
    return this.needs.disks.low ? "low-disk" : null;
  }

  state(): QueueJson {
    const { config, db, jobs, disks } = this.needs;
    const pausedBy = this.pausedBy();
    const window = config.current.settings.window ?? null;
    const waiting = this.room.summary();
    const [most] = pausedBy ? [] : waiting;
    return {
      paused: pausedBy !== null,
      pausedBy,
      message:
        db.damage?.message ??
        disks.low?.message ??
        (most ? `${formatCount(most.jobs, "job")} waiting: ${most.message}` : null),
      waiting,
      window,
      counts: jobs.counts(),
    };
  }

  async stop(): Promise<void> {
    clearTimeout(this.timer);
    await Promise.all([...this.running.keys()].map((id) => this.interrupt(id, this.needs.stopping.reason)));
  }

  private call(ids: string[]): void {
    if (this.needs.stopping.aborted) return;
    try {
      this.putBack(ids);
    } catch (error) {
      this.log.errorWithTrace("Waiting jobs could not be put back in line", error);
    }
    this.wake();
  }

  private putBack(ids: readonly string[]): void {
    if (ids.length === 0) return;
    this.needs.db.transaction(() => {
      for (const id of ids) {
        const job = this.needs.jobs.find(id);
        if (job?.status === "queued" && !this.running.has(id)) this.tickets.put(job);
      }
    });
  }

  private wake(isNews = true): void {
    if (isNews) this.needs.events.publishSoon("queue", () => ({ type: "queue", queue: this.state() }));
    if (this.isFillWanted) return;
    this.isFillWanted = true;
    void this.needs.disks.recheck().then((hasRoomAgain) => {
      this.isFillWanted = false;
      clearTimeout(this.timer);
      // No film is touched while its swap could not be recorded.
      if (this.needs.stopping.aborted || this.needs.db.damage) return;
      let pause = LOOK_EVERY_MS;
      try {
        if (hasRoomAgain) this.wake();
        this.lookAtWaits();
        pause = Math.min(Math.max(this.fill() - Date.now(), 1), pause);
      } catch (error) {
        this.log.errorWithTrace("The queue could not be read", error);
      }
      this.timer = setTimeout(() => this.wake(false), pause);
    });
  }

  /** A busy queue wakes many times a second. */
  private lookAtWaits(): void {
    if (Math.abs(Date.now() - this.lookedAt) < LOOK_EVERY_MS / 2) return;
    this.lookedAt = Date.now();
    this.room.lookAround();
  }

  /** Gives the time at which another ticket falls due. */
  private fill(): number {
    let next = Infinity;
    for (const lane of LANES) {
      while ([...this.running.values()].filter((turn) => turn.lane === lane).length < this.limitOf(lane)) {
        const id = this.tickets.take(lane);
        if (!id) {
          next = Math.min(next, this.tickets.nextDue(lane));
          break;
        }
        this.start(id, lane);
      }
    }
    return next;
  }

  private limitOf(lane: Lane): number {
    // Planning changes nothing, so it goes on through a pause.
    if (lane === "plan") return PLANS_AT_ONCE;
    if (this.pausedBy()) return 0;
    const { maxJobs, maxTranscodes } = this.needs.config.current.settings;
    return this.needs.workerPool?.slots(lane) ?? (lane === "copy" ? maxJobs : maxTranscodes);
  }

  private start(id: string, lane: Lane): void {
    const { jobs, events } = this.needs;
    const { path, inputs = [], version } = jobs.find(id) ?? { path: id };
    // A version only reads its film, and gives way to a job that would change it.
    const files = version === undefined ? [path, ...inputs] : [];
    if ([...this.running.values()].some((other) => other.files.some((file) => files.includes(file)))) {
      this.blocked.push(id);
      const wait = waitFor("locked", "Another job is working on one of its files", Infinity);
      this.room.hold(id, wait);
      jobs.update(id, { waiting: wait.waiting });
      return;
    }
    const turn: Running = { lane, files, stop: new AbortController(), ended: Promise.resolve() };
    const paced = etaTracker();
    const onProgress = (progress: ConvertProgress): void => {
      turn.progress = paced(progress, Date.now());
      events.publish({ type: "progress", id, ...turn.progress });
    };
    this.running.set(id, turn);
    turn.ended = this.room
      .renewedWait(id)
      .then((wait) => wait ?? this.takeTurn({ id, signal: turn.stop.signal, onProgress }))
      .catch((error: unknown): Wait => {
        this.log.errorWithTrace(`The state of job ${id} could not be saved`, error);
        return { status: "wait", until: Date.now() + LOOK_EVERY_MS };
      })
      .then((wait) => {
        this.running.delete(id);
        for (const other of this.blocked) this.room.release(other);
        this.putBack(this.blocked.splice(0));
        const job = jobs.find(id);
        const holds = turn.isOutdated ? undefined : wait;
        if (holds) this.room.hold(id, holds);
        // A job that waits for a cause has no ticket until it is called.
        if (job && isActive(job) && !holds?.isOver) this.tickets.put(job, holds?.until);
        else this.tickets.remove(id);
      })
      .catch((error: unknown) => this.log.errorWithTrace(`Job ${id} waits for a restart`, error))
      .finally(() => this.wake());
  }
}
