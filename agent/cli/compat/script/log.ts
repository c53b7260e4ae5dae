import { stripVTControlCharacters } from "node:util";
import { messageOf } from "../../../../shared/base/errors.ts";
import type { Plan } from "../../../../shared/plan/planner/plan.ts";
import type { LOG_LEVELS } from "../../../../shared/plan/settings/agent.ts";
import type { Log } from "../../../base/log/logger.ts";
import { printable } from "../../../base/log/terminal.ts";
import type { Outcome } from "../../../jobs/work.ts";
import { planView } from "../../plan-view.ts";

type Level = (typeof LOG_LEVELS)[number];

/** A log in another tool's form. `write` gets one printable line at a time. */
export function lineLog(write: (level: Level, line: string) => void): Log {
  const at =
    (level: Level) =>
    (message: string): void => {
      for (const line of printable(message).split("\n")) write(level, line);
    };
  return {
    debug: at("debug"),
    info: at("info"),
    warn: at("warn"),
    error: at("error"),
    errorWithTrace: (message, error) => at("error")(`${message}: ${messageOf(error)}`),
  };
}

export function logPlan(log: Log, file: string, plan: Plan): void {
  log.info(stripVTControlCharacters(planView(file, { ...plan, warnings: [] })));
}

export function logOutcome(log: Log, { status, plan, output, sidecars, warnings }: Outcome): void {
  for (const { message } of [...plan.warnings, ...warnings]) log.warn(`${message}.`);
  log.info(status === "done" ? `Wrote ${[output, ...sidecars].join(", ")}` : `"${output}" needs no change.`);
}
