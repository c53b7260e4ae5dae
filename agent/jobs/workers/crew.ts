import { hostname } from "node:os";
import { version } from "../../../package.json" with { type: "json" };
import type { WorkerJson } from "../../../shared/api/workers.ts";
import { PlayfitError } from "../../../shared/base/errors.ts";
import type { Made } from "../../../shared/convert/pipeline/make.ts";
import { playfitHome } from "../../base/config/home.ts";
import { shortHash } from "../../base/files/owner.ts";
import type { Elsewhere, Making } from "../../engine/convert/plan-file.ts";
import type { Context } from "../context.ts";
import { Deferral } from "../queue/holds.ts";
import { Attempts } from "./attempts.ts";
import { collect, orderFor } from "./delegate.ts";
import {
  type Demand,
  describeMachine,
  hasGpuFor,
  lackOf,
  type Machine,
  ocrOf,
  slotsOf,
  type WorkLane,
} from "./machine.ts";
import { Link } from "./redis.ts";
import { type Member, Roster } from "./roster.ts";

const AGENT = "agent";
/** How long a worker is spared what it has declined: a mount may come back. */
const DECLINED_MS = 60_000;

export type Wanted = Demand & { job: string; library: string };

/** A slot on one machine. Without `make` that is the agent's own. */
export type Seat = { name: string; make?(making: Making): Promise<Made> };

/** Shares the jobs among the workers and the agent. */
export class Crew {
  /** Runs when a job that waits for a worker may have one. */
  onRoom = (): void => {};
  private readonly context: Context;
  private readonly own: Machine;
  private readonly link: Link;
  private readonly roster: Roster;
  private readonly attempts: Attempts;
  private readonly replyTo = `reports-${shortHash(hostname() + playfitHome())}`;
  /** By job. */
  private readonly seats = new Map<string, { worker: string; lane: WorkLane }>();
  /** By worker and by job or library. */
  private readonly declined = new Map<string, { worker: string; message: string; until: number }>();
  private watching?: Promise<void>;

  static async join(context: Context, url: string): Promise<Crew> {
    const link = new Link(url, context.logger.for("Workers"));
    const crew = new Crew(
      context,
      link,
      await describeMachine(hostname(), context.tools.ffmpeg, context.config.settings),
    );
    await crew.roster.read();
    crew.watch();
    return crew;
  }

  private constructor(context: Context, link: Link, own: Machine) {
    this.context = context;
    this.own = own;
    this.link = link;
    this.roster = new Roster(link, () => this.timeoutMs());
    this.attempts = new Attempts(link, this.replyTo);
  }

  isConnected = (): boolean => this.roster.isConnected;

  async stop(): Promise<void> {
    await this.watching;
    await this.link.close();
  }

  slots(lane: WorkLane): number {
    const slots = this.hands().map((hand) => (hand.isOnline && hand.version === version ? hand.slots[lane] : 0));
    // With none, one job at a time still learns why it waits.
    return Math.max(
      slots.reduce((sum, each) => sum + each, 0),
      1,
    );
  }

  /** What the planner may count on, beside the agent's own means. */
  elsewhere(): Elsewhere {
    const all = (key: "abilities" | "ocrLanguages"): string[] => this.roster.members.flatMap((member) => member[key]);
    const isNative = this.roster.members.some((member) => member.isNative);
    return { abilities: all("abilities"), ocrLanguages: all("ocrLanguages"), isNative };
  }

  /** A GPU goes first, then the least busy machine, then a worker before the agent. Throws a `Deferral` if none is free. */
  seat(wanted: Wanted): Seat {
    const { job, lane, settings } = wanted;
    const able = this.hands().filter((hand) => !this.obstacle(hand, wanted));
    const withGpu = able.filter((hand) => hand.isOnline && hasGpuFor(hand, wanted));
    // A GPU that the user named is waited for.
    const fit = settings.hwAccel !== "auto" && withGpu.length > 0 ? withGpu : able;
    const [hand] = fit
      .filter((each) => each.isOnline && this.load(each, lane) < each.slots[lane])
      .sort((a, b) => Number(withGpu.includes(b)) - Number(withGpu.includes(a)) || this.load(a) - this.load(b));
    if (!hand) throw new Deferral({ reason: "worker", message: this.whyNone(wanted, able) });
    this.seats.set(job, { worker: hand.id, lane });
    return { name: hand.name, make: hand.id === AGENT ? undefined : (making) => this.delegate(hand, wanted, making) };
  }

  leave(job: string): void {
    if (this.seats.delete(job)) this.onRoom();
  }

  view(): WorkerJson[] {
    return this.hands().map(({ id, isOnline, isNative, isDead, isLeaving, ownOcr, time, works, ...shown }) => {
      const declined = [...this.declined.values()].findLast(({ worker }) => worker === id)?.message ?? null;
      const jobs = [...this.seats].flatMap(([job, { worker }]) => (worker === id && this.context.jobs.find(job)) || []);
      return {
        ...shown,
        isAgent: id === AGENT,
        online: isOnline,
        problem: shown.version === version ? declined : `It runs playfit ${shown.version}; install ${version} there`,
        jobs: jobs.map((job) => ({ id: job.id, path: job.path })),
      };
    });
  }

  private timeoutMs = (): number => this.context.config.settings.workerTimeout * 1000;

  private hands(): Member[] {
    const { settings } = this.context.config;
    if (!settings.agentWorks) return this.roster.members;
    const own = { ...this.own, slots: slotsOf(settings), ...ocrOf(settings) };
    return [...this.roster.members, { ...own, id: AGENT, time: 0, works: {}, isOnline: true, isDead: false }];
  }

  private load({ id }: Member, lane?: WorkLane): number {
    return [...this.seats.values()].filter((seat) => seat.worker === id && seat.lane === (lane ?? seat.lane)).length;
  }

  private obstacle(hand: Member, wanted: Wanted): string | undefined {
    const lack = lackOf(hand, wanted);
    const declined = this.declined.get(`${hand.id} ${wanted.library}`) ?? this.declined.get(`${hand.id} ${wanted.job}`);
    return lack ? `"${hand.name}" lacks ${lack}` : declined?.message;
  }

  private whyNone(wanted: Wanted, able: Member[]): string {
    if (able.some((hand) => hand.isOnline)) return "Each worker that can do it is busy";
    if (!this.roster.isConnected) return "Redis cannot be reached";
    const [other] = this.hands().filter((hand) => hand.isOnline);
    if (other && able.length === 0) return `No worker can do it: ${this.obstacle(other, wanted)}`;
    return other
      ? `It needs "${able[0]?.name}", which is offline`
      : 'No worker is online; start one with "playfit worker"';
  }

  private async delegate(worker: Member, wanted: Wanted, making: Making): Promise<Made> {
    const { signal = this.context.stopping, onProgress } = making.run;
    const report = await this.attempts.run(worker, orderFor(making, this.replyTo), signal, onProgress);
    if ("made" in report) return collect(making, report);
    if ("failed" in report) throw new PlayfitError(report.failed.code, report.failed.message);
    const message = `"${worker.name}" ${report.declined.message}`;
    const subject = report.declined.what === "folder" ? wanted.library : wanted.job;
    this.declined.set(`${worker.id} ${subject}`, { worker: worker.id, message, until: Date.now() + DECLINED_MS });
    throw new Deferral({ reason: "worker", message, until: 0 });
  }

  private watch(): void {
    let before = "";
    this.watching = this.roster.watch(this.context.stopping, (elapsedMs) => {
      this.attempts.review(this.roster, elapsedMs, this.timeoutMs());
      for (const [key, { until }] of this.declined) if (until < Date.now()) this.declined.delete(key);
      const online = this.roster.members.flatMap(({ id, isOnline, ocrLanguages }) =>
        isOnline ? id + ocrLanguages : [],
      );
      const now = `${online.sort()} ${this.declined.size}`;
      if (now !== before) this.onRoom();
      before = now;
    });
  }
}
