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
import { logFolder } from "../base/log/log-files.ts";
import { Logger } from "../base/log/logger.ts";
import { printWarning } from "../base/log/terminal.ts";
import { Scheduler } from "../base/scheduler.ts";
import { Database, databasePath } from "../base/storage/database.ts";
import { GpuSlots } from "../engine/ffmpeg/gpu-slots.ts";
import { locateFfmpeg } from "../engine/ffmpeg/locate.ts";
import { OcrTabs } from "../engine/ocr/tabs.ts";
import { Alerts } from "../integrations/alerts/alerts.ts";
import { alertOfDamage } from "../integrations/alerts/damage-alert.ts";
import { Outbox } from "../integrations/services/outbox.ts";
import { OutboxSender } from "../integrations/services/outbox-sender.ts";
import { JobControls } from "../jobs/queue/controls.ts";
import { DiskGuard } from "../jobs/queue/disk-guard.ts";
import { Dispatcher } from "../jobs/queue/dispatcher.ts";
import { Intake } from "../jobs/queue/intake.ts";
import { JobStore } from "../jobs/queue/job-store.ts";
import { takeTurn } from "../jobs/queue/turn.ts";
import { AgentTrash } from "../jobs/trash/agent-trash.ts";
import { Uploads } from "../jobs/uploads/uploads.ts";
import { VersionKeeper } from "../jobs/versions/keeper.ts";
import type { WorkerPool } from "../jobs/workers/pool.ts";
import { Libraries } from "../library/libraries.ts";
import { Learning } from "../playback/learning.ts";
import { PlayStore } from "../playback/play-store.ts";
import { Players } from "../playback/players.ts";
import { Recorder } from "../playback/recorder.ts";
import { PlayedFixer } from "../playback/report/played.ts";
import type { StackContext } from "../stack/context.ts";
import { Accounts } from "./auth/accounts.ts";
import { apiKeyOf } from "./auth/api-key.ts";
import type { Endpoint } from "./http/address.ts";
import { KnownArrs } from "./known-arrs.ts";
import { recipientsOf } from "./recipients.ts";
import { scheduledTasks } from "./scheduled-tasks.ts";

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
    const tools = { files: disk, ffmpeg: await locateFfmpeg(ffmpeg, { nice }) };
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
    this.sender = new OutboxSender(this.outbox, () => recipientsOf(this), logger.for("Services"));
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
    for (const { service } of recipientsOf(this)) this.outbox.hasten(service, true);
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
    for (const { service } of recipientsOf(this)) this.outbox.hasten(service);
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
    this.scheduler = new Scheduler((signal) => scheduledTasks(this, signal), this.logger.for("Upkeep"));
  }

  private planAgain(): void {
    this.versions.configure();
    this.playedFixer.noteOptIns();
    this.libraries.scanAll();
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
}
