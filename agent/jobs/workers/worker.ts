import { hostname } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { PlayfitError } from "../../../shared/base/errors.ts";
import type { ConvertProgress } from "../../../shared/convert/pipeline/task.ts";
import type { Settings } from "../../../shared/plan/settings/schema.ts";
import { disk } from "../../base/files/disk.ts";
import { exists } from "../../base/files/durable.ts";
import { newOwnerName } from "../../base/files/owner.ts";
import type { Log } from "../../base/log/logger.ts";
import { GpuSlots } from "../../engine/ffmpeg/gpu-slots.ts";
import { locateFfmpeg } from "../../engine/ffmpeg/locate.ts";
import { type FolderWatch, watchFolder } from "./folder-watch.ts";
import { describeMachine, type Machine, ocrOf } from "./machine.ts";
import { BEAT_MS, type Heartbeat, ordersOf, REGISTRY_KEY, type WorkOrder, type WorkReport } from "./protocol.ts";
import { RedisLink } from "./redis.ts";
import { placesOf, runOrder, type WorkerSetup } from "./run-order.ts";

type Running = { stop: AbortController; progress: ConvertProgress | null; watch?: FolderWatch; ended?: Promise<void> };

/** Takes orders from Redis, and tells of itself at each beat. */
export class Worker {
  private readonly id = newOwnerName();
  private readonly works = new Map<string, Running>();

  static async create(url: string, settings: Settings, log: Log): Promise<Worker> {
    const tools = { files: disk, ffmpeg: await locateFfmpeg(settings.ffmpeg, { nice: settings.nice }) };
    const link = new RedisLink(url, log);
    const machine = await describeMachine(
      settings.workerName ?? `${hostname()}:${process.pid}`,
      tools.ffmpeg,
      settings,
    );
    return new Worker({ tools, settings, gpus: new GpuSlots() }, machine, link, log);
  }

  private constructor(
    private readonly setup: WorkerSetup,
    readonly machine: Machine,
    private readonly link: RedisLink,
    private readonly log: Log,
  ) {}

  /** Until `signal` ends it. Its jobs then go back to the agent. */
  async run(signal: AbortSignal, onReady: () => void): Promise<void> {
    this.link.receive<WorkOrder>(ordersOf(this.id), (order) => this.take(order));
    let isReady = false;
    do {
      const wasHeard = await this.beat();
      if (wasHeard && !isReady) onReady();
      isReady ||= wasHeard;
    } while (await sleep(isReady ? BEAT_MS : BEAT_MS / 10, true, { signal }).catch(() => false));

    await this.link.stopReceiving();
    await this.beat(true);
    for (const { stop } of this.works.values()) stop.abort(signal.reason);
    await Promise.all([...this.works.values()].map(({ ended }) => ended));
    await this.link.forget(ordersOf(this.id)).catch(() => {});
    await this.link.close();
  }

  private async beat(isLeaving = false): Promise<boolean> {
    // With a mount that hangs it would hold its jobs for good. Silent, it loses them and is sent no more.
    if ([...this.works.values()].some(({ watch }) => watch?.isHung())) return false;
    try {
      const works = Object.fromEntries([...this.works].map(([id, { progress }]) => [id, progress]));
      const heartbeat: Heartbeat = {
        ...this.machine,
        ...ocrOf(this.setup.settings),
        id: this.id,
        time: await this.link.now(),
        works,
        isLeaving,
      };
      await this.link.ask((redis) => redis.hset(REGISTRY_KEY, this.id, JSON.stringify(heartbeat)));
      return true;
    } catch {
      return false;
    }
  }

  private take(order: WorkOrder): void {
    if (this.works.has(order.id)) return;
    const work: Running = { stop: new AbortController(), progress: null };
    this.works.set(order.id, work);
    work.ended = this.fulfil(order, work)
      .catch((error: unknown) => this.log.errorWithTrace(`"${order.input}" met a fault`, error))
      .finally(() => this.works.delete(order.id));
  }

  private async fulfil(order: WorkOrder, work: Running): Promise<void> {
    const { input, workspace } = placesOf(this.setup.settings, order);
    // The agent calls an order off by removing its work folder.
    work.watch = watchFolder(
      () => exists(workspace),
      () => work.stop.abort(new PlayfitError("cancelled", "Called off.")),
    );
    try {
      this.log.info(`Working on "${input}"`);
      const report = await runOrder(this.setup, order, work.stop.signal, (progress) => {
        work.progress = progress;
      });
      this.log["made" in report ? "info" : "warn"](`"${input}": ${summaryOf(report)}`);
      const isSent = (): Promise<boolean> =>
        this.link.send(order.replyTo, report).then(
          () => true,
          () => false,
        );
      while (!(await isSent()) && !work.stop.signal.aborted) await sleep(BEAT_MS);
    } finally {
      work.watch.end();
    }
  }
}

function summaryOf(report: WorkReport): string {
  if ("made" in report) return "the result is with the agent";
  return "failed" in report ? report.failed.message : `this worker ${report.declined.message}`;
}
