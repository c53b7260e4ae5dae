import { setTimeout as sleep } from "node:timers/promises";
import { type PlannedSearch, planBackfill } from "../../../shared/stack/workflows/backfill.ts";
import type { BackfillReport, BackfillRequest } from "../../../shared/stack/workflows/schemas.ts";
import { explain } from "../../base/files/explain.ts";
import { connect, type LibraryArr } from "../../integrations/arr/arr-api.ts";
import { postAndWait } from "../../integrations/arr/commands.ts";
import { audited } from "../audit.ts";
import type { StackContext } from "../context.ts";
import { withLock } from "../lock.ts";
import { capOf, failureOf, isOutage, libraryArrsOf, readEach, requestLimits, staleNotes } from "./arrs.ts";
import { type BackfillProgress, backfillReport, forgetStop, keepRun, mustStop } from "./backfill-state.ts";
import { readBacklog } from "./backlog.ts";

type Plan = Omit<BackfillProgress, "searches"> & { searches: PlannedSearch[] };
type Watcher = (report: BackfillReport) => void;

async function planOf(stack: StackContext, instances: LibraryArr[], request: BackfillRequest): Promise<Plan> {
  const { backfillLimit, backfillPause, backfillRestDays: restDays } = stack.config.settings;
  const { only, upgrades, pause: asked = backfillPause } = request;
  const { limit, notes } = capOf("backfill_limit", backfillLimit, request.limit);
  if (asked < backfillPause) notes.push(`The pause stays at ${backfillPause} s; lower backfill_pause for less.`);
  const { results, failures } = await readEach(instances, (instance) => readBacklog(stack, instance, upgrades));
  for (const { instance } of results.filter(({ indexers, wanted }) => indexers === 0 && wanted.length > 0))
    notes.push(`"${instance}" has no indexer with automatic search, so it will find nothing.`);
  const plan = planBackfill(results, { limit, pause: Math.max(asked, backfillPause), restDays, only, now: Date.now() });
  if (failures.length === 0) notes.push(...staleNotes(only, plan.searches));
  return { ...plan, state: "estimate", notes, failures };
}

/** In short steps, since another process may ask for the stop. */
async function rest(stack: StackContext, seconds: number): Promise<void> {
  for (let left = seconds; left > 0 && !mustStop(stack); left--)
    await sleep(Math.min(left, 1) * 1000, undefined, { signal: stack.signal }).catch(() => {});
}

async function searchOnce(stack: StackContext, instance: LibraryArr, search: PlannedSearch, plan: Plan): Promise<void> {
  const { name: subject, ids, command } = search;
  const act = { tool: "backfill", instance: instance.name, action: "search", subject, details: { ids, command } };
  try {
    await audited(stack, act, () => postAndWait(connect(instance, requestLimits(stack)), command));
    search.status = "done";
  } catch (error) {
    search.status = "failed";
    search.error = stack.signal?.aborted ? "playfit stopped before the search had ended." : explain(error).message;
    if (!isOutage(error)) return;
    plan.failures.push(failureOf(instance, error));
    for (const other of plan.searches)
      if (other.instance === instance.name && other.status === "planned") other.status = "skipped";
  }
}

async function runSearches(stack: StackContext, plan: Plan, watch: Watcher): Promise<BackfillReport> {
  function tell(state: Plan["state"]): BackfillReport {
    const report = backfillReport({ ...plan, state });
    keepRun(stack, report);
    watch(report);
    return report;
  }
  for (const [at, search] of plan.searches.entries()) {
    const instance = libraryArrsOf(stack).find(({ name }) => name === search.instance);
    if (!instance || search.status !== "planned") continue;
    tell("running");
    await rest(stack, at > 0 ? plan.estimate.pause : 0);
    if (mustStop(stack)) return tell("stopped");
    await searchOnce(stack, instance, search, plan);
  }
  return tell("finished");
}

/** Gives an estimate, or with `apply` searches to the end, which can take hours. `watch` hears of each step. */
export async function backfill(
  stack: StackContext,
  request: BackfillRequest,
  watch: Watcher = () => {},
): Promise<BackfillReport> {
  const instances = libraryArrsOf(stack, request.instance);
  if (!request.apply) return backfillReport(await planOf(stack, instances, request));
  return withLock("backfill", async () => {
    forgetStop(stack);
    return runSearches(stack, await planOf(stack, instances, request), watch);
  });
}

/** The same for a caller that cannot wait: it answers once the searches are planned, and `lastBackfill` has the rest. */
export function startBackfill(stack: StackContext, request: BackfillRequest): Promise<BackfillReport> {
  // The run outlives the request, and so the request's own signal.
  const lasting = { ...stack, signal: stack.stopping ?? stack.signal };
  return new Promise((resolve, reject) => {
    backfill(lasting, request, (report) => report.state === "running" && resolve(report)).then(resolve, reject);
  });
}
