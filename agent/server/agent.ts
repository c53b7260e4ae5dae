import { setMaxListeners } from "node:events";
import pLimit from "p-limit";
import { hasCode, PlayfitError } from "../../shared/base/errors.ts";
import type { Tools } from "../../shared/convert/pipeline/task.ts";
import type { Settings } from "../../shared/plan/settings/schema.ts";
import { secretsIn } from "../../shared/plan/settings/secrets.ts";
import { type AgentConfig, agentConfigFrom, type LiveConfig } from "../base/config/agent-config.ts";
import type { Sources } from "../base/config/load.ts";
import { Events } from "../base/events.ts";
import { disk } from "../base/files/disk.ts";
import { logFolder, removeOldLogs } from "../base/log/log-files.ts";
import { Logger } from "../base/log/logger.ts";
import { printWarning } from "../base/log/terminal.ts";
import { type ScheduledTask, Scheduler } from "../base/scheduler.ts";
import { Database, databasePath } from "../base/storage/database.ts";
import { GpuSlots } from "../engine/ffmpeg/gpu-slots.ts";
import { locateFfmpeg } from "../engine/ffmpeg/locate.ts";
import { OcrTabs } from "../engine/ocr/tabs.ts";
import { Alerts } from "../integrations/alerts/alerts.ts";
import { alertOfDamage } from "../integrations/alerts/damage-alert.ts";
import { connect, isLibraryArr } from "../integrations/arr/arr-api.ts";
import { serviceRecipients } from "../integrations/services/notifications.ts";
import { Outbox, type OutboxMessage } from "../integrations/services/outbox.ts";
import { OutboxSender, type Recipient } from "../integrations/services/outbox-sender.ts";
import { BACKGROUND } from "../integrations/services/request.ts";
import { isJobless } from "../integrations/versions/version-news.ts";
import { JobControls } from "../jobs/queue/controls.ts";
import { DiskGuard } from "../jobs/queue/disk-guard.ts";
import { Dispatcher } from "../jobs/queue/dispatcher.ts";
import { Intake } from "../jobs/queue/intake.ts";
import { JobStore } from "../jobs/queue/job-store.ts";
import { takeTurn } from "../jobs/queue/turn.ts";
import { pruneReviews } from "../jobs/reviews/store.ts";
import { AgentTrash } from "../jobs/trash/agent-trash.ts";
import { Uploads } from "../jobs/uploads/uploads.ts";
import { VersionKeeper } from "../jobs/versions/keeper.ts";
import type { WorkerPool } from "../jobs/workers/pool.ts";
import { mirrorHints } from "../library/check-version-place.ts";
import { Libraries } from "../library/libraries.ts";
import { Learning } from "../playback/learning.ts";
import { PlayStore } from "../playback/play-store.ts";
import { Players } from "../playback/players.ts";
import { Recorder } from "../playback/recorder.ts";
import { PlayedFixer } from "../playback/report/played.ts";
import { pruneAudit } from "../stack/audit.ts";
import type { StackContext } from "../stack/context.ts";
import { toolTasks } from "../stack/schedules.ts";
import { syncTasks } from "../stack/sync/schedule.ts";
import { arrTasks } from "./arr-tasks.ts";
import { Accounts } from "./auth/accounts.ts";
import { apiKeyOf } from "./auth/api-key.ts";
import type { Endpoint } from "./http/address.ts";
import { KnownArrs } from "./known-arrs.ts";
import { memoryTrimmer } from "./memory.ts";
import { webhookRemovals } from "./remove-webhook.ts";

/** How the agent differs under `playfit compat`, where it takes the place of another tool. */
export type CompatMode = {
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

const LOSS_TITLES: Record<string, string> = {
  "arr-link-lost": "An Arr has lost track of a file",
  "media-server-lost": "A media server lost what it had on a film",
};

const targetsOf = ({ target, libraries }: AgentConfig): string =>
  JSON.stringify([target, libraries.map((library) => [library, ...library.versions].map((each) => each.target))]);

/** Builds the parts of the agent and joins them up. */
export class Agent {
  readonly endpoint: Endpoint = { port: 0 };
  readonly config: LiveConfig;
  readonly logger = new Logger(logFolder());
  readonly events = new Events();
  readonly ocrTabs = new OcrTabs(this.logger.for("Subtitles"));
  readonly knownArrs = new KnownArrs();
  readonly gpus = new GpuSlots();
  readonly accounts: Accounts;
  readonly jobs: JobStore;
  readonly outbox: Outbox;
  readonly alerts: Alerts;
  readonly libraries: Libraries;
  readonly trash: AgentTrash;
  readonly disks: DiskGuard;
  readonly dispatcher: Dispatcher;
  readonly controls: JobControls;
  readonly intake: Intake;
  readonly versions: VersionKeeper;
  readonly uploads: Uploads;
  readonly plays: PlayStore;
  readonly recorder: Recorder;
  readonly players: Players;
  readonly learning: Learning;
  private readonly playedFixer: PlayedFixer;
  /** Only with Redis. */
  workerPool?: WorkerPool;
  private readonly stopper = new AbortController();
  readonly stopping = this.stopper.signal;
  private readonly sender: OutboxSender;
  private readonly configuring = pLimit(1);
  private scheduler?: Scheduler;

  static async create(config: AgentConfig, compat: CompatMode): Promise<Agent> {
    const { ffmpeg, nice } = config.settings;
    const tools = { files: disk, ffmpeg: await locateFfmpeg(ffmpeg, { nice, scans: true }) };
    const db = await Database.open(databasePath(), { checksAll: true }).catch(async (error: unknown) => {
      if (hasCode(error, "database-damaged")) await alertOfDamage(config.settings, error, printWarning);
      throw error;
    });
    return new Agent(config, tools, db, await apiKeyOf(config.settings), compat);
  }

  private constructor(
    config: AgentConfig,
    readonly tools: Tools,
    readonly db: Database,
    apiKey: string,
    readonly compat: CompatMode,
  ) {
    const { logger, events } = this;
    setMaxListeners(0, this.stopping);
    this.config = { current: config };
    this.accounts = new Accounts(db, apiKey);
    this.jobs = new JobStore(db);
    this.outbox = new Outbox(db);
    this.alerts = new Alerts(this.config, this.outbox, logger.for("Alerts"));
    this.sender = new OutboxSender(this.outbox, () => this.recipients(), logger.for("Services"));
    this.libraries = new Libraries(this);
    this.trash = new AgentTrash(this);
    this.disks = new DiskGuard(this.config, this.alerts, this.trash);
    this.dispatcher = new Dispatcher(this, (turn) => takeTurn(this, turn));
    this.controls = new JobControls(this);
    this.intake = new Intake(this, compat.accepts);
    this.versions = new VersionKeeper(this);
    this.uploads = new Uploads(this);
    this.plays = new PlayStore(db);
    this.recorder = new Recorder(this);
    this.players = new Players(this);
    this.plays.listen((play) => this.players.notePlay(play));
    this.learning = new Learning(this);
    this.playedFixer = new PlayedFixer(this);
    this.plays.listen((play) => this.playedFixer.hear(play));
    db.onDamage = (damage) => {
      logger.for("Agent").error(damage.message);
      void alertOfDamage(this.config.current.settings, damage, (text) => logger.for("Alerts").warn(text));
    };
    this.versions.index.onChange = ({ original }) => this.libraries.versionChanged(original);
    this.outbox.onDue = () => this.sender.wake();
    this.libraries.listener = {
      onSeen: (file) => this.intake.fromScan(file).then(() => this.versions.onSeen(file)),
      onTouched: (path) => this.versions.onTouched(path),
      onScanned: () => {
        this.versions.onScanned();
        this.playedFixer.onScanned();
      },
      onTrash: (folder) => this.trash.sweepSoon(folder),
      onMoved: (from, to) => {
        this.jobs.followRename(from, to);
        this.plays.followRename(from, to);
        this.versions.onMoved(from, to);
      },
      onChange: (path) => {
        this.dispatcher.lookAgainAt(path);
        this.versions.onChange(path);
      },
    };
    this.jobs.onWrite = (job, before) => this.versions.onJob(job, before);
    this.jobs.onChange = (job) => {
      this.plays.followJob(job);
      if (events.isWatched) events.publish({ type: "job", job: this.controls.view(job) });
    };
    this.configureLog();
  }

  /** Takes up the work of the last run. Requests may be served once this has ended. */
  async start(): Promise<void> {
    await this.joinWorkers();
    for (const { service } of this.recipients()) this.outbox.hasten(service, true);
    await this.controls.recover();
    await this.uploads.recover();
    await this.knownArrs.load();
    await this.players.load();
    await this.learning.load();
    await this.applyConfig();
  }

  /** Applies new settings to all work that starts from now on. `keep` runs once they have proved valid. */
  reconfigure(sources: Sources, keep: () => Promise<void>): Promise<void> {
    return this.configuring(() => this.configure(sources, keep));
  }

  /** Plans again if what has become known of the players bears on a plan. A play must not cut timed work short, so that goes on. */
  reload(): Promise<void> {
    return this.configuring(async () => {
      if (this.stopping.aborted) return;
      const config = await agentConfigFrom(this.config.current.sources, this.compat.forced);
      if (targetsOf(config) === targetsOf(this.config.current)) return;
      this.config.current = config;
      this.dispatcher.hasten();
      this.planAgain();
    });
  }

  private async configure(sources: Sources, keep?: () => Promise<void>): Promise<void> {
    const config = await agentConfigFrom(sources, this.compat.forced);
    await keep?.();
    this.config.current = config;
    this.configureLog();
    for (const { service } of this.recipients()) this.outbox.hasten(service);
    this.dispatcher.hasten();
    await this.applyConfig();
  }

  /** Running jobs are cut short and go back in the queue. */
  async stop(): Promise<void> {
    this.stopper.abort(new PlayfitError("cancelled", "The agent is stopping."));
    await this.configuring(() => {});
    await this.learning.stop();
    await Promise.all([this.scheduler?.stop(), this.dispatcher.stop(), this.sender.stop()]);
    await this.recorder.stop();
    await this.workerPool?.stop();
    await this.playedFixer.stop();
    await this.versions.stop();
    await this.libraries.stop();
    await this.trash.stop();
    this.db.close();
  }

  private async joinWorkers(): Promise<void> {
    const { redisUrl } = this.config.current.settings;
    if (!redisUrl) return;
    this.workerPool = await (await import("../jobs/workers/pool.ts")).WorkerPool.join(this, redisUrl);
    this.workerPool.onRoom = () => this.dispatcher.offerRoom();
  }

  private configureLog(): void {
    const config = this.config.current;
    this.logger.configure(config.settings, [
      this.accounts.apiKey,
      ...secretsIn([config.settings, config.arrs, config.mediaServers]),
    ]);
  }

  private async applyConfig(): Promise<void> {
    await this.scheduler?.stop();
    this.intake.noteOptIns();
    this.learning.reconsider();
    this.planAgain();
    this.sender.wake();
    this.scheduler = new Scheduler((signal) => this.scheduledTasks(signal), this.logger.for("Upkeep"));
  }

  private planAgain(): void {
    this.versions.configure();
    this.playedFixer.noteOptIns();
    this.libraries.scanAll();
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
      { everyMs: 86_400_000, firstInMs: 86_400_000, run: async () => this.learning.readRecord() },
      ...(sweepMs > 0 ? [{ everyMs: sweepMs, firstInMs: sweepMs, run: async () => libraries.scanAll() }] : []),
      ...arrs.filter(isLibraryArr).flatMap((each) => arrTasks(this, connect(each, { ...BACKGROUND, signal }), log)),
      ...this.recorder.tasks(signal),
      {
        everyMs: Infinity,
        run: () =>
          mirrorHints(this.config.current).then((hints) => hints.forEach(({ message }) => void log.warn(message))),
      },
      ...this.versions.tasks(),
      ...webhookRemovals(this, signal, log),
      ...toolTasks(stack, alerts, log),
      ...syncTasks(stack, alerts, logger.for("Sync")),
    ];
  }

  private async removeExpired({ logDays, historyDays, playbackDays }: Settings): Promise<void> {
    await this.trash.sweep();
    await removeOldLogs(logDays);
    this.jobs.prune(historyDays);
    this.outbox.prune();
    pruneAudit(this.db, logDays);
    await pruneReviews((id) => ["done", "running", "queued"].includes(this.jobs.find(id)?.status ?? ""));
    await this.uploads.expire();
    this.recorder.forget(playbackDays);
    await this.players.expire();
  }

  stackFor(actor: string, signal = this.stopping): StackContext {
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
    const { config, outbox, jobs } = this;
    const services = serviceRecipients(outbox, config.current, {
      onWarning: (id, warning) => {
        const job = jobs.find(id);
        if (job) jobs.update(id, { warnings: [...job.warnings, warning] });
        const film = warning.code === "media-server-lost" ? "" : `"${job?.output}": `;
        const title = LOSS_TITLES[warning.code] ?? "An Arr lost a file's score";
        this.alerts.raise("service-failed", title, `${film}${warning.message}.`, job);
      },
      onRenamed: (from, to) => this.libraries.moved(from, to).then(() => this.libraries.refresh([to])),
      onTried: (message) => this.noteTry(message),
      // A job that is not listed is a command's, which knows best when its last film is done.
      isMoreComing: (id) => this.dispatcher.isBusy() || !(jobs.find(id) || isJobless(id)),
    });
    return [...services, ...this.alerts.recipients()];
  }

  private noteTry({ jobId, state, failures, error }: OutboxMessage): void {
    const job = this.jobs.find(jobId ?? "");
    if (job) this.jobs.onChange?.(job);
    if (state !== "failed" && failures !== FAILURES_BEFORE_ALERT) return;
    const next = state === "failed" ? "playfit has given up" : "playfit keeps trying";
    this.alerts.raise("service-failed", "A service has not been told of a change", `${error} ${next}.`, job);
  }
}
