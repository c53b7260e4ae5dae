import { setMaxListeners } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { Cron } from "croner";
import { explain } from "./files/explain.ts";
import type { Log } from "./log/logger.ts";

/** A cron pattern is asked for again and again, since it may come from a file that is edited meanwhile. */
type Timing = { everyMs: number; firstInMs?: number } | { cron(): Promise<string | undefined> };

export type ScheduledTask = Timing & { run(): Promise<void> };

/** Also keeps each timer far below 25 days, past which Node fires it at once. */
const LONGEST_SLEEP_MS = 300_000;

export const nextRunOf = (cron: string | undefined): Date | undefined =>
  (cron && new Cron(cron).nextRun()) || undefined;

/** Runs each task at its times, never twice at once. A time that passes while the agent is down is left out. */
export class Scheduler {
  private readonly stopper = new AbortController();
  private readonly loops: Promise<void>[];

  constructor(tasksFor: (signal: AbortSignal) => ScheduledTask[], log: Pick<Log, "warn">) {
    setMaxListeners(0, this.stopper.signal);
    this.loops = tasksFor(this.stopper.signal).map((task) => this.repeat(task, log));
  }

  /** Aborts the tasks' signal, and waits for those under way. */
  async stop(): Promise<void> {
    this.stopper.abort();
    await Promise.all(this.loops);
  }

  /** A failure is logged once. A task with an interval is then tried again sooner. */
  private async repeat(task: ScheduledTask, log: Pick<Log, "warn">): Promise<void> {
    let failures = 0;
    for (let isFirst = true; ; isFirst = false) {
      if ("cron" in task) await this.untilDue(task.cron);
      else if (isFirst) await this.pause(task.firstInMs ?? 0);
      else await this.pause(Math.min(failures > 0 ? 500 * 2 ** failures : Infinity, task.everyMs));
      if (this.stopper.signal.aborted) return;
      try {
        await task.run();
        failures = 0;
      } catch (error) {
        if (failures++ === 0 && !this.stopper.signal.aborted) log.warn(explain(error).message);
      }
    }
  }

  private async untilDue(cron: () => Promise<string | undefined>): Promise<void> {
    while (!this.stopper.signal.aborted) {
      const wait = (nextRunOf(await cron())?.getTime() ?? Infinity) - Date.now();
      // A timer can fire a moment early, and the same time would then come up twice.
      if (wait <= LONGEST_SLEEP_MS) return this.pause(wait + 20);
      await this.pause(LONGEST_SLEEP_MS / 2);
    }
  }

  private async pause(ms: number): Promise<void> {
    const { signal } = this.stopper;
    for (let left = ms; left >= 0 && !signal.aborted; left -= LONGEST_SLEEP_MS)
      await sleep(Math.min(left, LONGEST_SLEEP_MS), undefined, { signal }).catch(() => {});
  }
}
