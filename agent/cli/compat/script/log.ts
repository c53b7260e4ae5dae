import { stripVTControlCharacters } from "node:util";
import { whyLeftAlone } from "../../../../shared/plan/planner/left-alone.ts";
import { otherWarnings } from "../../../../shared/plan/planner/loss.ts";
import type { Plan } from "../../../../shared/plan/planner/plan.ts";
import type { Settings } from "../../../../shared/plan/settings/schema.ts";
import { type Log, logTo } from "../../../base/log/logger.ts";
import { printable } from "../../../base/log/terminal.ts";
import type { Converted } from "../../../jobs/run-now.ts";
import { planView } from "../../plan-view.ts";

/** A log in another tool's form. `write` gets one printable line at a time. */
export function lineLog(write: (level: Settings["logLevel"], line: string) => void): Log {
  return logTo((level, message) => {
    for (const line of printable(message).split("\n")) write(level, line);
  });
}

export function logPlan(log: Log, file: string, plan: Plan): void {
  log.info(stripVTControlCharacters(planView(file, { ...plan, losses: [], warnings: [] })));
}

export function logOutcome(
  log: Log,
  { status, plan, output, sidecars, warnings }: Omit<Converted, "films" | "undelivered">,
): void {
  for (const { message } of [...plan.losses, ...otherWarnings(plan), ...warnings]) log.warn(`${message}.`);
  const why = whyLeftAlone(plan);
  const untouched = why ? `is left alone. ${why.message}` : "needs no change";
  log.info(status === "done" ? `Wrote ${[output, ...sidecars].join(", ")}` : `"${output}" ${untouched}.`);
}
