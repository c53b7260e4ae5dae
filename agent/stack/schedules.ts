import type { ScheduleStatus } from "../../shared/api/stack.ts";
import { rulesSummary } from "../../shared/stack/rules/words.ts";
import { explain } from "../base/files/explain.ts";
import type { Log } from "../base/log/logger.ts";
import { nextRunOf, type ScheduledTask } from "../base/scheduler.ts";
import type { Alerts } from "../integrations/alerts/alerts.ts";
import { connectedOf, type StackContext } from "./context.ts";
import { type LastRun, lastRun, recordRun } from "./last-run.ts";

/** A tool that the agent can run at the times of a cron pattern. */
type ScheduledTool = {
  name: string;
  /** Nothing while it has no schedule. Without `applies` a run only previews. */
  schedule(stack: StackContext): Promise<{ cron?: string; applies: boolean } | undefined>;
  /** `ok` is false if anything failed. */
  run(stack: StackContext, apply: boolean, alerts: Alerts): Promise<Pick<LastRun, "summary" | "summaryParts" | "ok">>;
};

const STARTED = new Date();
const PATHS_EVERY_MINUTES = 15;

/** Its first turn is a whole period after `start`, when services that came up together have their mounts. */
export const defaultPathsSchedule = (start: Date): string =>
  `${(start.getMinutes() + PATHS_EVERY_MINUTES - 1) % PATHS_EVERY_MINUTES}-59/${PATHS_EVERY_MINUTES} * * * *`;

/** The tools are large, so each is loaded only by an agent that uses it. */
const TOOLS: ScheduledTool[] = [
  {
    name: "janitor",
    schedule: async ({ config: { settings } }) => ({ cron: settings.janitorSchedule, applies: settings.janitorApply }),
    run: async (stack, apply) => (await import("./workflows/janitor.ts")).janitor(stack, { apply }),
  },
  {
    name: "backfill",
    schedule: async ({ config: { settings } }) => ({
      cron: settings.backfillSchedule,
      applies: settings.backfillApply,
    }),
    run: async (stack, apply) => (await import("./workflows/backfill.ts")).backfill(stack, { apply }),
  },
  {
    name: "rules",
    async schedule(stack) {
      const { rulesFile, rulesSchedule, rulesApply } = stack.config.settings;
      if (!rulesFile) return undefined;
      const { schedule, dryRunAt } = (await import("./rules/load.ts")).loadRules(stack);
      return { cron: rulesSchedule ?? schedule, applies: rulesApply && !dryRunAt };
    },
    async run(stack, apply) {
      const report = await (await import("./rules/run.ts")).runRules(stack, { apply });
      const trouble = report.error ?? report.refusal;
      return { summary: [rulesSummary(report), trouble].filter(Boolean).join(" "), ok: !(apply && trouble) };
    },
  },
  {
    name: "paths",
    async schedule(stack) {
      const { pathsWatch, pathsSchedule, pathsApply } = stack.config.settings;
      if (!pathsWatch || connectedOf(stack, ["sonarr", "radarr"]).length === 0) return undefined;
      return { cron: pathsSchedule ?? defaultPathsSchedule(STARTED), applies: pathsApply };
    },
    run: async (stack, apply, alerts) => (await import("./path-doctor/watch.ts")).watchImports(stack, apply, alerts),
  },
];

const keyOf = (name: string): string => `routine:${name}`;

async function statusOf(stack: StackContext, { name, schedule }: ScheduledTool): Promise<ScheduleStatus> {
  const status = { name, applies: false, last: lastRun(stack.db, keyOf(name)) };
  try {
    const set = await schedule(stack);
    return set?.cron ? { ...status, ...set, next: nextRunOf(set.cron)?.toISOString() } : status;
  } catch (error) {
    return { ...status, error: explain(error).message };
  }
}

export const listSchedules = (stack: StackContext): Promise<ScheduleStatus[]> =>
  Promise.all(TOOLS.map((tool) => statusOf(stack, tool)));

function taskOf(tool: ScheduledTool, stack: StackContext, alerts: Alerts, log: Log): ScheduledTask {
  const { name } = tool;
  let alerted: string | undefined;
  return {
    async cron() {
      const { cron, error } = await statusOf(stack, tool);
      if (error && error !== alerted) alerts.raise("upkeep-failed", `"${name}" cannot be scheduled`, error);
      alerted = error;
      return cron;
    },
    async run() {
      const { cron, applies, last } = await statusOf(stack, tool);
      if (!cron) return;
      const { summary, summaryParts, ok } = await tool.run(stack, applies, alerts).catch((error: unknown) => ({
        summary: explain(error).message,
        summaryParts: explain(error).parts,
        ok: false,
      }));
      if (stack.signal?.aborted) return;
      if (ok || summary === last?.summary) log.info(`${name}: ${summary}`);
      else alerts.raise("upkeep-failed", `A scheduled run of "${name}" failed`, summary);
      recordRun(stack.db, keyOf(name), { applied: applies, summary, summaryParts, ok });
    },
  };
}

export const toolTasks = (stack: StackContext, alerts: Alerts, log: Log): ScheduledTask[] =>
  TOOLS.map((tool) => taskOf(tool, stack, alerts, log));
