import { hostname } from "node:os";
import { version } from "../../../package.json" with { type: "json" };
import type { WorkerJson } from "../../../shared/api/workers.ts";
import { PlayfitError } from "../../../shared/base/errors.ts";
import { inTerminal, type Message, msg } from "../../../shared/base/text/message.ts";
import type { ConvertResult } from "../../../shared/convert/pipeline/make.ts";
import type { Tools } from "../../../shared/convert/pipeline/task.ts";
import type { Unverified } from "../../../shared/convert/pipeline/unverified.ts";
import type { LiveConfig } from "../../base/config/agent-config.ts";
import { playfitHome } from "../../base/config/home.ts";
import { shortHash } from "../../base/files/owner.ts";
import type { Logger } from "../../base/log/logger.ts";
import type { Elsewhere, Planned, Run } from "../../engine/convert/plan-file.ts";
import type { WorkLane } from "../job.ts";
import type { JobStore } from "../queue/job-store.ts";
import { type Wait, waitFor } from "../wait.ts";
import type { Delegate } from "../work.ts";
import { collect, orderFor } from "./delegate.ts";
import { type Demand, describeMachine, hasGpuFor, lackOf, type Machine, ocrOf, slotsOf } from "./machine.ts";
import { OpenOrders } from "./open-orders.ts";
import { RedisLink } from "./redis.ts";
import { type KnownWorker, WorkerRegistry } from "./registry.ts";

const AGENT = "agent";
/** How long a worker is spared what it has declined: a mount may come back. */
const DECLINED_MS = 60_000;

/** A slot on one machine. Without `worker` that is the agent's own. */
export type Assignment = { name: string; worker?: Delegate };

type Needs = { config: LiveConfig; tools: Tools; jobs: JobStore; logger: Logger; stopping: AbortSignal };
type Request = Demand & { job: string };

/** Shares the jobs among the workers and the agent. */
export class WorkerPool {
  /** Runs when a job that waits for a worker may have one. */
  onRoom = (): void => {};
  private readonly registry: WorkerRegistry;
  private readonly orders: OpenOrders;
  private readonly replyTo = `reports-${shortHash(hostname() + playfitHome())}`;
  /** By job. */
  private readonly assigned = new Map<string, { worker: string; lane: WorkLane }>();
  /** By worker and by job or library. */
  private readonly declined = new Map<string, Message & { worker: string; until: number }>();
  private watching?: Promise<void>;

  static async join(needs: Needs, url: string): Promise<WorkerPool> {
    const link = new RedisLink(url, needs.logger.for("Workers"));
    const pool = new WorkerPool(
      needs,
      link,
      await describeMachine(hostname(), needs.tools.ffmpeg, needs.config.current.settings),
    );
    await pool.registry.read();
    pool.watch();
    return pool;
  }

  private constructor(
    private readonly needs: Needs,
    private readonly link: RedisLink,
    private readonly own: Machine,
  ) {
    this.registry = new WorkerRegistry(link, () => this.timeoutMs());
    this.orders = new OpenOrders(link, this.replyTo);
  }

  isConnected = (): boolean => this.registry.isConnected;

  async stop(): Promise<void> {
    await this.watching;
    await this.link.close();
  }

  slots(lane: WorkLane): number {
    const slots = this.machines().map((machine) =>
      machine.isOnline && machine.version === version ? machine.slots[lane] : 0,
    );
    // With none, one job at a time still learns why it waits.
    return Math.max(
      slots.reduce((sum, each) => sum + each, 0),
      1,
    );
  }

  /** What the planner may count on, beside the agent's own means. */
  elsewhere(): Elsewhere {
    const all = (key: "abilities" | "ocrLanguages"): string[] => this.registry.workers.flatMap((known) => known[key]);
    const isNative = this.registry.workers.some((known) => known.isNative);
    return { abilities: all("abilities"), ocrLanguages: all("ocrLanguages"), isNative };
  }

  /** Without a demand it is the agent. */
  assign(job: string, lane: WorkLane, demand?: Demand): Assignment | Wait {
    const wanted = demand && { ...demand, job };
    const machine = this.choose(this.machines(), lane, wanted);
    if ("message" in machine) {
      return waitFor("worker", machine, async (shared) => {
        const now = this.choose(await shared("machines", async () => this.machines()), lane, wanted);
        return !("message" in now) || now.message !== machine.message;
      });
    }
    if (!wanted || machine.id === AGENT) return this.give(job, lane, machine);
    const worker: Delegate = (run, planned, workspace) => this.delegate(machine, wanted, run, planned, workspace);
    return { ...this.give(job, lane, machine), worker };
  }

  release(job: string): void {
    if (this.assigned.delete(job)) this.onRoom();
  }

  view(): WorkerJson[] {
    return this.machines().map(({ id, isOnline, isNative, isDead, isLeaving, ownOcr, time, works, ...shown }) => {
      const declined = [...this.declined.values()].findLast(({ worker }) => worker === id);
      const problem =
        shown.version === version ? declined : msg`It runs playfit ${shown.version}; install ${version} there`;
      const jobs = [...this.assigned].flatMap(
        ([job, { worker }]) => (worker === id && this.needs.jobs.find(job)) || [],
      );
      return {
        ...shown,
        isAgent: id === AGENT,
        online: isOnline,
        problem: problem?.message ?? null,
        problemParts: problem?.parts,
        jobs: jobs.map((job) => ({ id: job.id, path: job.path })),
      };
    });
  }

  private timeoutMs = (): number => this.needs.config.current.settings.workerTimeout * 1000;

  /** A GPU goes first, then the least busy machine, then a worker before the agent. Where none is free, it says why. */
  private choose(machines: KnownWorker[], lane: WorkLane, wanted?: Request): KnownWorker | Message {
    if (!wanted) {
      const own = this.ownMachine();
      return this.load(own, lane) < own.slots[lane] ? own : msg`The agent is busy`;
    }
    const able = machines.filter((machine) => !this.obstacle(machine, wanted));
    const withGpu = able.filter((machine) => machine.isOnline && hasGpuFor(machine, wanted));
    // A GPU that the user named is waited for.
    const fit = wanted.settings.hwAccel !== "auto" && withGpu.length > 0 ? withGpu : able;
    const [machine] = fit
      .filter((each) => each.isOnline && this.load(each, lane) < each.slots[lane])
      .sort((a, b) => Number(withGpu.includes(b)) - Number(withGpu.includes(a)) || this.load(a) - this.load(b));
    return machine ?? msg`${this.whyNone(wanted, able, machines)}`;
  }

  private give(job: string, lane: WorkLane, { id, name }: KnownWorker): Assignment {
    this.assigned.set(job, { worker: id, lane });
    return { name };
  }

  private ownMachine(): KnownWorker {
    const { settings } = this.needs.config.current;
    const own = { ...this.own, slots: slotsOf(settings), ...ocrOf(settings) };
    return { ...own, id: AGENT, time: 0, works: {}, isOnline: true, isDead: false };
  }

  private machines(): KnownWorker[] {
    const { workers } = this.registry;
    return this.needs.config.current.settings.agentWorks ? [...workers, this.ownMachine()] : workers;
  }

  private load({ id }: KnownWorker, lane?: WorkLane): number {
    return [...this.assigned.values()].filter((slot) => slot.worker === id && slot.lane === (lane ?? slot.lane)).length;
  }

  private obstacle(machine: KnownWorker, wanted: Request): Message | undefined {
    const lack = lackOf(machine, wanted);
    const declined =
      this.declined.get(`${machine.id} ${wanted.folders}`) ?? this.declined.get(`${machine.id} ${wanted.job}`);
    return lack ? msg`"${machine.name}" lacks ${lack}` : declined;
  }

  private whyNone(wanted: Request, able: KnownWorker[], machines: KnownWorker[]): string | Message {
    if (able.some((machine) => machine.isOnline)) return "Each worker that can do it is busy";
    if (!this.registry.isConnected) return "Redis cannot be reached";
    const [other] = machines.filter((machine) => machine.isOnline);
    if (other && able.length === 0) return msg`No worker can do it: ${this.obstacle(other, wanted) ?? ""}`;
    return other
      ? `It needs "${able[0]?.name}", which is offline`
      : msg`No worker is online; start one${inTerminal(' with "playfit worker"')}`;
  }

  private async delegate(
    worker: KnownWorker,
    wanted: Request,
    run: Run,
    planned: Planned,
    workspace: string,
  ): Promise<Unverified<ConvertResult> | Wait> {
    const { signal = this.needs.stopping, onProgress } = run;
    const report = await this.orders.run(worker, orderFor(run, planned, workspace, this.replyTo), signal, onProgress);
    if ("made" in report) return { verify: () => collect(run, workspace, report) };
    if ("failed" in report) throw new PlayfitError(report.failed.code, report.failed);
    const said = msg`"${worker.name}" ${report.declined}`;
    const subject = report.declined.what === "folder" ? wanted.folders : wanted.job;
    this.declined.set(`${worker.id} ${subject}`, { worker: worker.id, ...said, until: Date.now() + DECLINED_MS });
    return waitFor("worker", said, 0);
  }

  private watch(): void {
    let before = "";
    this.watching = this.registry.watch(this.needs.stopping, (elapsedMs) => {
      this.orders.review(this.registry, elapsedMs, this.timeoutMs());
      for (const [key, { until }] of this.declined) if (until < Date.now()) this.declined.delete(key);
      const online = this.registry.workers.flatMap(({ id, isOnline, ocrLanguages }) =>
        isOnline ? id + ocrLanguages : [],
      );
      const now = `${online.sort()} ${this.declined.size}`;
      if (now !== before) this.onRoom();
      before = now;
    });
  }
}
