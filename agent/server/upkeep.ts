import { setMaxListeners } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { formatCount } from "../../shared/base/text/units.ts";
import { explain } from "../base/files/explain.ts";
import { removeOldLogs } from "../base/log/log-files.ts";
import type { Log } from "../base/log/logger.ts";
import { sweepTrash } from "../engine/trash/expiry.ts";
import { connect, isManager, type ManagerInstance } from "../integrations/arr/manager.ts";
import { BACKGROUND } from "../integrations/services/request.ts";
import { catchUp, startHistory } from "../jobs/imports/catch-up.ts";
import { pruneReviews } from "../jobs/reviews/store.ts";
import { pruneAudit } from "../stack/audit.ts";
import { keepRoutine } from "../stack/routine.ts";
import { ROUTINES } from "../stack/routines.ts";
import { syncOnSchedule } from "../stack/sync/schedule.ts";
import type { Agent } from "./agent.ts";
import { memoryTrimmer } from "./memory.ts";
import { ownConnections, registerWebhook } from "./register-webhook.ts";

const MINUTE_MS = 60_000;

/** The agent's timed chores, under one set of settings. */
export class Upkeep {
  private readonly agent: Agent;
  private readonly log: Log;
  private readonly stopper = new AbortController();
  private readonly chores: Promise<void>[] = [];

  constructor(agent: Agent) {
    const { context, libraries } = agent;
    const { settings, arrs } = context.config;
    setMaxListeners(0, this.stopper.signal);
    this.agent = agent;
    this.log = context.logger.for("Upkeep");
    this.every(MINUTE_MS / 4, () => libraries.recheckOffline());
    this.every(MINUTE_MS / 12, memoryTrimmer());
    this.every(60 * MINUTE_MS, async () => {
      await sweepTrash();
      await removeOldLogs(settings.logDays);
      context.jobs.prune(settings.historyDays);
      context.outbox.prune();
      pruneAudit(context.db, settings.logDays);
      await pruneReviews((id) => ["done", "running", "queued"].includes(context.jobs.find(id)?.status ?? ""));
      await agent.uploads.expire();
    });
    const sweepMs = settings.sweepMinutes * MINUTE_MS;
    if (sweepMs > 0) this.every(sweepMs, async () => libraries.scanAll(), sweepMs);
    for (const instance of arrs.filter(isManager)) this.follow(instance);
    for (const routine of ROUTINES) this.chores.push(keepRoutine(agent, routine, this.stopper.signal));
    const { syncFile, syncMode, syncHours } = settings;
    if (syncFile && syncMode !== "manual")
      this.every(syncHours * 60 * MINUTE_MS, () => syncOnSchedule(context, syncFile, this.stopper.signal));
  }

  async stop(): Promise<void> {
    this.stopper.abort();
    await Promise.all(this.chores);
  }

  private follow(instance: ManagerInstance): void {
    const arr = connect(instance, { ...BACKGROUND, signal: this.stopper.signal });
    let mustRegister = instance.registerWebhook;
    startHistory(this.agent.db, instance);
    this.every(5 * MINUTE_MS, async () => {
      const queued = await catchUp(this.agent, arr, () => ownConnections(this.agent, arr));
      if (queued > 0) this.log.info(`Queued ${formatCount(queued, "import")} from the history of ${arr.label}`);
    });
    this.every(5 * MINUTE_MS, async () => {
      if (mustRegister)
        this.log.info(`${arr.label} now sends its imports to ${await registerWebhook(this.agent, arr)}`);
      mustRegister = false;
    });
  }

  /** A chore that fails is tried again sooner, and is logged once. */
  private every(periodMs: number, chore: () => Promise<void>, firstInMs = 0): void {
    const { signal } = this.stopper;
    const loop = async (): Promise<void> => {
      for (let [wait, failures] = [firstInMs, 0]; await sleep(wait, true, { signal }).catch(() => false); ) {
        try {
          await chore();
          [wait, failures] = [periodMs, 0];
        } catch (error) {
          if (failures === 0 && !signal.aborted) this.log.warn(explain(error).message);
          wait = Math.min(1000 * 2 ** failures++, periodMs);
        }
      }
    };
    this.chores.push(loop());
  }
}
