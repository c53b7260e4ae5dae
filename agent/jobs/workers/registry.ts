import { setTimeout as sleep } from "node:timers/promises";
import { DAY_MS } from "../../../shared/base/text/units.ts";
import { ownerState } from "../../base/files/owner.ts";
import { BEAT_MS, type Heartbeat, ordersOf, REGISTRY_KEY } from "./protocol.ts";
import type { RedisLink } from "./redis.ts";

/** Until then a worker that is away still counts in planning, so that a job waits for its language or its encoder. */
const REMEMBER_MS = DAY_MS;

export type KnownWorker = Heartbeat & { isOnline: boolean; isDead: boolean };

/** The agent's knowledge of the workers, read from Redis at each beat. */
export class WorkerRegistry {
  workers: KnownWorker[] = [];
  isConnected = false;

  constructor(
    private readonly link: RedisLink,
    private readonly timeoutMs: () => number,
  ) {}

  /** `onBeat` hears how long Redis has been in reach since the beat before. */
  async watch(signal: AbortSignal, onBeat: (elapsedMs: number) => void): Promise<void> {
    for (let last = performance.now(); await sleep(BEAT_MS, true, { signal }).catch(() => false); ) {
      const wasConnected = this.isConnected;
      await this.read();
      const now = performance.now();
      // A longer gap means that the agent itself stood still, which is no worker's fault.
      onBeat(wasConnected && this.isConnected ? Math.min(now - last, 2 * BEAT_MS) : 0);
      last = now;
    }
  }

  async read(): Promise<void> {
    try {
      const [now, entries] = await Promise.all([this.link.now(), this.link.ask((redis) => redis.hvals(REGISTRY_KEY))]);
      const all = entries.map((entry): KnownWorker => {
        const heartbeat: Heartbeat = JSON.parse(entry);
        const isDead = ownerState(heartbeat.id) === "dead";
        return {
          ...heartbeat,
          isDead,
          isOnline: !isDead && !heartbeat.isLeaving && now - heartbeat.time < Math.min(this.timeoutMs(), 10 * BEAT_MS),
        };
      });
      const isGone = ({ name, isOnline, time }: KnownWorker): boolean =>
        !isOnline && (now - time > REMEMBER_MS || all.some((other) => other.name === name && other.time > time));
      this.workers = all.filter((known) => !isGone(known));
      this.isConnected = true;
      for (const { id } of all.filter(isGone)) await this.drop(id);
    } catch {
      this.workers = this.workers.map((known) => ({ ...known, isOnline: false }));
      this.isConnected = false;
    }
  }

  private async drop(id: string): Promise<void> {
    await this.link.forget(ordersOf(id));
    await this.link.ask((redis) => redis.hdel(REGISTRY_KEY, id));
  }
}
