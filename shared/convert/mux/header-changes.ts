import type { HeaderChanges } from "../../media/containers/header-changes.ts";
import type { Plan } from "../../plan/planner/plan.ts";
import { headerChangesOf } from "../pipeline/header-changes.ts";
import { type MuxPlan, planOfInput } from "./plan.ts";

/** One input with the mux's title and labels. A mux leaves the comment and the keywords as they are. */
export function relabelledInput(plan: MuxPlan, input = plan.main): Plan {
  const share = planOfInput(plan, input);
  return { ...share, result: { ...share.source, title: plan.result.title } };
}

/** What one input's header must say differently. */
export const muxHeaderChanges = (plan: MuxPlan, input = plan.main): HeaderChanges =>
  headerChangesOf(relabelledInput(plan, input));
