import { setMaxListeners } from "node:events";
import { PlayfitError } from "../../shared/base/errors.ts";
import type { Tools } from "../../shared/convert/pipeline/task.ts";
import type { Settings } from "../../shared/plan/settings/schema.ts";
import { secretsIn } from "../../shared/plan/settings/secrets.ts";
import type { LiveConfig } from "../base/config/agent-config.ts";
import { type AgentConfig, agentConfigFrom } from "../base/config/agent-config.ts";
import type { Sources } from "../base/config/load.ts";
import { Events } from "../base/events.ts";
import { disk } from "../base/files/disk.ts";
import { logFolder, removeOldLogs } from "../base/log/log-files.ts";
import { Logger } from "../base/log/logger.ts";
import type { ScheduledTask } from "../base/scheduler.ts";
import { Scheduler } from "../base/scheduler.ts";
import { Database } from "../base/storage/database.ts";
import { locateFfmpeg } from "../engine/ffmpeg/locate.ts";
import { Lenders } from "../engine/ocr/lenders.ts";
import { sweepTrash } from "../engine/trash/expiry.ts";
import { Alerts } from "../integrations/alerts/alerts.ts";
import { connect, isManager } from "../integrations/arr/manager.ts";
import { Courier, type Recipient } from "../integrations/services/courier.ts";
import { followUpRecipients } from "../integrations/services/follow-ups.ts";
import { type Errand, Outbox } from "../integrations/services/outbox.ts";
import { BACKGROUND } from "../integrations/services/request.ts";
import type { Context } from "../jobs/context.ts";
import { Muxes } from "../jobs/muxes/muxes.ts";
import { JobControls } from "../jobs/queue/controls.ts";
import { DiskGuard } from "../jobs/queue/disk-guard.ts";
import { Dispatcher } from "../jobs/queue/dispatcher.ts";
import { GpuSlots } from "../jobs/queue/gpu-slots.ts";
import { Intake } from "../jobs/queue/intake.ts";
import { JobStore } from "../jobs/queue/job-store.ts";
import { sqliteQueue } from "../jobs/queue/sqlite-queue.ts";
import { pruneReviews } from "../jobs/reviews/store.ts";
import type { Workshop } from "../jobs/run-job.ts";
import { Uploads } from "../jobs/uploads/uploads.ts";
import type { Crew } from "../jobs/workers/crew.ts";
import { Libraries } from "../library/libraries.ts";
import { pruneAudit } from "../stack/audit.ts";
import { toolTasks } from "../stack/schedules.ts";
import type { Stack } from "../stack/stack.ts";
import { syncTasks } from "../stack/sync/schedule.ts";
import { arrTasks } from "./arr-tasks.ts";
import { Accounts } from "./auth/accounts.ts";
import { apiKeyOf } from "./auth/api-key.ts";
import type { Endpoint } from "./http/address.ts";
import { memoryTrimmer } from "./memory.ts";

/** How an agent that stands in for another tool differs. */
export type Guise = {
  forced?: Partial<Settings>;
  accepts?(path: string): boolean;
  /** `POST /` answers OK even to a body that makes no sense. */
  answersAnything?: boolean;
  /** Runs before the database is opened. */
  prepare?(config: AgentConfig): Promise<void>;
  started?(parts: { db: Database; logger: Logger; intake: Intake }): Promise<void>;
};

/** With the pauses between them, this many tries take a minute. */
const FAILURES_BEFORE_ALERT = 6;

/** Builds the parts of the agent and joins them up. */
export class Agent {
  readonly endpoint: Endpoint = { port: 0 };
  readonly guise: Guise;
  readonly context: Context;
  readonly config: LiveConfig;
  readonly db: Database;
  readonly tools: Tools;
  readonly logger = new Logger(logFolder());
  readonly events = new Events();
  readonly jobs: JobStore;
  readonly outbox: Outbox;
  readonly lenders: Lenders;
  /** Whether files of this name are converted unattended. */
  readonly accepts: (path: string) => boolean;
  readonly stopping: AbortSignal;
  /** Only with Redis. */
  workerPool?: Crew;
  readonly accounts: Accounts;
  readonly libraries: Libraries;
  readonly workshop: Workshop;
  readonly dispatcher: Dispatcher;
  readonly controls: JobControls;
  readonly intake: Intake;
  readonly uploads: Uploads;
  readonly muxes: Muxes;
  readonly alerts: Alerts;
  private readonly courier: Courier;
  private readonly stopper = new AbortController();
  private scheduler?: Scheduler;

  static async create(config: AgentConfig, guise: Guise): Promise<Agent> {
    const { ffmpeg, nice } = config.settings;
    const tools = { files: disk, ffmpeg: await locateFfmpeg(ffmpeg, { nice, scans: true }) };
    const db = await Database.open();
    return new Agent({ config, tools, db }, await apiKeyOf(config.settings), guise);
  }

  private constructor({ config, tools, db }: Pick<Context, "config" | "tools" | "db">, apiKey: string, guise: Guise) {
    const jobs = new JobStore(db);
    const { events, logger } = this;
    const context: Context = {
      config,
      tools,
      db,
      jobs,
      events,
      outbox: new Outbox(db),
      logger,
      lenders: new Lenders(logger.for("Subtitles")),
      stopping: this.stopper.signal,
      accepts: guise.accepts ?? (() => true),
      alert: (...alert) => this.alerts.raise(...alert),
      wakeCourier: () => this.courier.wake(),
    };
    setMaxListeners(0, this.stopper.signal);
    this.guise = guise;
    this.context = context;
    this.config = { current: config };
    this.db = db;
    this.tools = tools;
    this.jobs = jobs;
    this.outbox = context.outbox;
    this.lenders = context.lenders;
    this.accepts = context.accepts;
    this.stopping = context.stopping;
    this.accounts = new Accounts(db, apiKey);
    this.alerts = new Alerts(this.config, this.outbox, logger.for("Alerts"));
    this.outbox.onDue = () => this.courier.wake();
    this.courier = new Courier(context.outbox, () => this.recipients(), context.logger.for("Services"));
    this.libraries = new Libraries(this);
    const workshop = { context, libraries: this.libraries, gpus: new GpuSlots(), disks: new DiskGuard(context) };
    this.workshop = workshop;
    this.dispatcher = new Dispatcher(workshop, sqliteQueue(db));
    this.controls = new JobControls(workshop, this.dispatcher);
    this.intake = new Intake(context, this.dispatcher);
    this.uploads = new Uploads(workshop);
    this.muxes = new Muxes(workshop);
    this.libraries.listener = {
      onSeen: (file) => this.intake.fromScan(file),
      onMoved: (from, to) => jobs.followRename(from, to),
    };
    jobs.onChange = (job) => events.isWatched && events.publish({ type: "job", job: this.controls.view(job) });
    this.configureLog();
  }

  /** Takes up the work of the last run. Requests may be served once this has ended. */
  async start(): Promise<void> {
    await this.uploads.clear();
    await this.joinCrew();
    await this.controls.recover();
    for (const { service } of this.recipients()) this.context.outbox.hasten(service, true);
    await this.applyConfig();
  }

  /** Applies new settings to all work that starts from now on. `keep` runs once they have proved valid. */
  async reconfigure(sources: Sources, keep: () => Promise<void>): Promise<void> {
    const config = await agentConfigFrom(sources, this.guise.forced);
    await keep();
    this.context.config = config;
    this.config.current = config;
    this.configureLog();
    for (const { service } of this.recipients()) this.context.outbox.hasten(service);
    await this.dispatcher.hasten();
    await this.applyConfig();
  }

  /** Running jobs are cut short and go back in the queue. */
  async stop(): Promise<void> {
    this.stopper.abort(new PlayfitError("cancelled", "The agent is stopping."));
    await Promise.all([this.scheduler?.stop(), this.dispatcher.stop(), this.courier.stop(), this.uploads.stop()]);
    await this.muxes.ended();
    await this.workshop.crew?.stop();
    await this.libraries.stop();
    this.context.db.close();
  }

  private async joinCrew(): Promise<void> {
    const { redisUrl } = this.context.config.settings;
    if (!redisUrl) return;
    this.workshop.crew = this.workerPool = await (await import("../jobs/workers/crew.ts")).Crew.join(
      this.context,
      redisUrl,
    );
    this.workshop.crew.onRoom = () => void this.dispatcher.offerRoom();
  }

  private configureLog(): void {
    const { logger, config } = this.context;
    logger.configure(config.settings, [
      this.accounts.apiKey,
      ...secretsIn([config.settings, config.arrs, config.mediaServers]),
    ]);
  }

  private async applyConfig(): Promise<void> {
    await this.scheduler?.stop();
    this.intake.noteOptIns();
    this.libraries.scanAll();
    this.courier.wake();
    this.scheduler = new Scheduler((signal) => this.scheduledTasks(signal), this.logger.for("Upkeep"));
  }

  /** All timed work, under the present settings. */
  private scheduledTasks(signal: AbortSignal): ScheduledTask[] {
    const { libraries, alerts, logger } = this;
    const { settings, arrs } = this.config.current;
    const log = logger.for("Upkeep");
    const stack = this.stackFor("schedule", signal);
    const sweepMs = settings.sweepMinutes * 60_000;
    return [
      { everyMs: 15_000, run: () => libraries.recheckOffline() },
      { everyMs: 5000, run: memoryTrimmer() },
      { everyMs: 3_600_000, run: () => this.removeExpired(settings) },
      ...(sweepMs > 0 ? [{ everyMs: sweepMs, firstInMs: sweepMs, run: async () => libraries.scanAll() }] : []),
      ...arrs.filter(isManager).flatMap((each) => arrTasks(this, connect(each, { ...BACKGROUND, signal }), log)),
      ...toolTasks(stack, alerts, log),
      ...syncTasks(stack, alerts, logger.for("Sync")),
    ];
  }

  private async removeExpired({ logDays, historyDays }: Settings): Promise<void> {
    await sweepTrash();
    await removeOldLogs(logDays);
    this.jobs.prune(historyDays);
    this.outbox.prune();
    pruneAudit(this.db, logDays);
    await pruneReviews((id) => ["done", "running", "queued"].includes(this.jobs.find(id)?.status ?? ""));
    await this.uploads.expire();
  }

  stackFor(actor: string, signal = this.stopping): Stack {
    return {
      config: this.config.current,
      db: this.db,
      actor,
      signal,
      stopping: this.stopping,
      addJob: (fields) => this.dispatcher.enqueue(this.jobs.add(fields)),
      libraryProblems: () => this.libraries.summary().libraries.map(({ problem }) => problem),
    };
  }

  private recipients(): Recipient[] {
    const { config, outbox, jobs } = this.context;
    const followers = { arrs: config.arrs.filter(isManager), mediaServers: config.mediaServers };
    const followUps = followUpRecipients(outbox, followers, {
      onWarning: (id, warning) => {
        const job = jobs.find(id);
        if (job) jobs.update(id, { warnings: [...job.warnings, warning] });
        this.context.alert(
          "service-failed",
          "An Arr lost a file's score",
          `"${job?.output}": ${warning.message}.`,
          job,
        );
      },
      onRenamed: (from, to) => this.libraries.moved(from, to).then(() => this.libraries.refresh([to])),
      onTried: (errand) => this.noteTry(errand),
    });
    return [...followUps, ...this.alerts.recipients()];
  }

  private noteTry({ jobId, state, failures, error }: Errand): void {
    const job = this.context.jobs.find(jobId ?? "");
    if (job) this.context.jobs.onChange?.(job);
    if (state !== "failed" && failures !== FAILURES_BEFORE_ALERT) return;
    const next = state === "failed" ? "playfit has given up" : "playfit keeps trying";
    this.context.alert("service-failed", "A service has not been told of a change", `${error} ${next}.`, job);
  }
}
