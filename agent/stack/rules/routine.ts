import { summaryText } from "../../../shared/stack/rules/words.ts";
import type { Routine } from "../routine.ts";

/** The readers are large, so they are loaded only by an agent that has rules. */
export const RULE_ROUTINES: Routine[] = [
  {
    name: "rules",
    async schedule(stack) {
      const { rulesFile, rulesSchedule, rulesApply } = stack.config.settings;
      if (!rulesFile) return undefined;
      const { schedule, dryRunAt } = (await import("./load.ts")).loadRules(stack);
      const cron = rulesSchedule ?? schedule;
      return cron ? { cron, applies: rulesApply && !dryRunAt } : undefined;
    },
    async run(stack, apply) {
      const report = await (await import("./run.ts")).runRules(stack, { apply });
      const trouble = report.error ?? report.refusal;
      return { summary: [summaryText(report), trouble].filter(Boolean).join(" "), ok: !(apply && trouble) };
    },
  },
];
