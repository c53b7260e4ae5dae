import { setMaxListeners } from "node:events";
import { errorFields, PlayfitError } from "../../../shared/base/errors.ts";
import { stoppable } from "../../../shared/base/stoppable.ts";
import { limit } from "../../../shared/stack/rules/caps.ts";
import { decide, type RuleSet } from "../../../shared/stack/rules/decide.ts";
import { rulesReport } from "../../../shared/stack/rules/report.ts";
import type { RulesReport, RulesRequest } from "../../../shared/stack/rules/schemas.ts";
import { problemText } from "../../../shared/stack/sync/problems.ts";
import { BACKGROUND } from "../../integrations/services/request.ts";
import { record } from "../audit.ts";
import type { StackContext } from "../context.ts";
import { withLock } from "../lock.ts";
import { applyDecisions } from "./apply.ts";
import { gather, type RulesRun } from "./gather.ts";
import { loadRules } from "./load.ts";
import { servicesOf } from "./services.ts";

const DRY_RUN = 'With "dry_run: true" nothing is carried out. Remove that line once the preview looks right.';
const TOO_LONG = "The run took longer than safety.evaluation_timeout allows, and was stopped; raise that in the rules.";

/** It throws only while nothing has been written. */
export async function runRules(stack: StackContext, request: RulesRequest): Promise<RulesReport> {
  if (request.apply && request.explain) {
    throw new PlayfitError(
      "usage",
      '"explain" shows only some items, so it cannot go with "apply"; choose items with "only".',
    );
  }
  const file = loadRules(stack);
  const services = servicesOf(stack, file, request.instance);
  const { signal, stop } = stoppable(stack.signal);
  const timer = setTimeout(() => stop(new PlayfitError("cancelled", TOO_LONG)), file.safety.timeoutMs);
  const limits = { ...BACKGROUND, signal };
  // `concurrency` allows more requests at once than Node takes for a leak of listeners.
  setMaxListeners(0, limits.signal);
  const run = { stack, file, services, limits, concurrency: file.concurrency, now: Date.now(), notes: [...file.notes] };
  try {
    return await (request.apply ? withLock("rules", () => evaluate(run, request)) : evaluate(run, request));
  } finally {
    clearTimeout(timer);
    // After one request has failed, others may still be under way.
    stop();
  }
}

async function evaluate(run: RulesRun, { apply, only, explain }: RulesRequest): Promise<RulesReport> {
  const { stack, file, now } = run;
  const { rules, safety, dryRunAt } = file;
  const ruleSet: RuleSet = { rules, now, ...safety, deletesOnNull: stack.config.settings.rulesDeleteOnNull };
  const decided = (await gather(run)).map((item) => decide(item, ruleSet));
  const plan = limit(decided, safety, only);
  const refusal = plan.refusal ?? (dryRunAt && problemText({ at: dryRunAt, message: DRY_RUN }));
  if (apply && refusal) record(stack, { tool: "rules", action: "apply", subject: "the rules" }, "refused", refusal);
  const applied = apply && !refusal;
  const { decisions, error } = applied
    ? await applyDecisions(run, ruleSet, plan.decisions)
    : { ...plan, error: undefined };
  const notes = [...new Set([...run.notes, ...plan.notes])];
  return { applied, ...rulesReport(decisions, ruleSet, explain), notes, refusal, ...(error && errorFields(error)) };
}
