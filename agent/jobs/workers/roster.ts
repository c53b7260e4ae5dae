import { setTimeout as sleep } from "node:timers/promises";
import { ownerState } from "../../base/files/owner.ts";
import { BEAT_MS, ordersOf, type Presence, ROSTER_KEY } from "./protocol.ts";
import type { Link } from "./redis.ts";

/** Until then a worker that is away still counts in planning, so that a job waits for its language or its encoder. */
const REMEMBER_MS = 86_400_000;

export type Member = Presence & { isOnline: boolean; isDead: boolean };

/** The agent's knowledge of the workers, read from Redis at each beat. */
export class Roster {
  members: Member[] = [];
  isConnected = false;
  private readonly link: Link;
  private readonly timeoutMs: () => number;

  constructor(link: Link, timeoutMs: () => number) {
    this.link = link;
    this.timeoutMs = timeoutMs;
  }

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
      const [now, entries] = await Promise.all([this.link.now(), this.link.ask((redis) => redis.hvals(ROSTER_KEY))]);
      const all = entries.map((entry): Member => {
        const presence: Presence = JSON.parse(entry);
        const isDead = ownerState(presence.id) === "dead";
        return {
          ...presence,
          isDead,
          isOnline: !isDead && !presence.isLeaving && now - presence.time < Math.min(this.timeoutMs(), 10 * BEAT_MS),
        };
      });
      const isGone = ({ name, isOnline, time }: Member): boolean =>
        !isOnline && (now - time > REMEMBER_MS || all.some((other) => other.name === name && other.time > time));
      this.members = all.filter((member) => !isGone(member));
      this.isConnected = true;
      for (const { id } of all.filter(isGone)) await this.drop(id);
    } catch {
      this.members = this.members.map((member) => ({ ...member, isOnline: false }));
      this.isConnected = false;
    }
  }

  private async drop(id: string): Promise<void> {
    await this.link.forget(ordersOf(id));
    await this.link.ask((redis) => redis.hdel(ROSTER_KEY, id));
  }
}
