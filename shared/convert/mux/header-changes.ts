import type { HeaderChanges } from "../../media/containers/header-changes.ts";
import { headerChangesOf } from "../pipeline/header-changes.ts";
import { type MuxPlan, planOfInput } from "./plan.ts";

/** What one input's header must say differently. A mux leaves the comment and the keywords as they are. */
export function muxHeaderChanges(plan: MuxPlan, input = plan.main): HeaderChanges {
  const { source, streams } = planOfInput(plan, input);
  return headerChangesOf({ source, streams, result: { ...source, title: plan.result.title } });
}
