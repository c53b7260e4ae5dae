import type { Reason, ReasonCode } from "../devices/reason.ts";
import type { Plan } from "./plan.ts";
import type { PlanJson } from "./plan-json.ts";

// Some refusals are what the user wants. Their jobs end as skipped, and nothing has failed.

const WANTED: readonly ReasonCode[] = ["max-work", "hard-linked", "larger-result", "disc", "version"];

/** Why the file is left alone on purpose, if it is. */
export function whyLeftAlone(plan: Plan | PlanJson | null | undefined): Reason | undefined {
  if (plan?.action !== "refuse") return undefined;
  const [first] = "refusals" in plan ? plan.refusals : plan.reasons;
  return first && WANTED.includes(first.code) ? first : undefined;
}

/** The streams still show what the work would have been. */
export function leftAlone(planned: Plan, why: Reason): Plan {
  return { ...planned, action: "refuse", refusals: [why, ...planned.refusals], needs: [] };
}
