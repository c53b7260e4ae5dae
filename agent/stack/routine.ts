import { setTimeout as sleep } from "node:timers/promises";
import { Cron } from "croner";
import type { RoutineStatus } from "../../shared/api/stack.ts";
import { explain } from "../base/files/explain.ts";
import type { Agent } from "../server/agent.ts";
import { type Stack, stackOf } from "./stack.ts";

/** A piece of upkeep that the agent can run on a schedule. */
export type Routine = {
  name: string;
  /** Nothing while it has no schedule. Without `applies` a run only previews. */
  schedule(stack: Stack): Promise<{ cron: string; applies: boolean } | undefined>;
  /** `ok` is false if anything failed. */
  run(stack: Stack, apply: boolean): Promise<Pick<LastRun, "summary" | "summaryParts" | "ok">>;
};

type LastRun = NonNullable<RoutineStatus["last"]>;

/** A schedule may come from a file that is edited meanwhile. */
const LOOK_AGAIN_MS = 300_000;

const keyOf = ({ name }: Routine): string => `routine:${name}`;
const lastRun = ({ db }: Stack, routine: Routine): LastRun | undefined =>
  JSON.parse(db.meta(keyOf(routine)) ?? "null") ?? undefined;

export async function statusOf(stack: Stack, routine: Routine): Promise<RoutineStatus> {
  const status = { name: routine.name, applies: false, last: lastRun(stack, routine) };
  try {
    const schedule = await routine.schedule(stack);
    return { ...status, ...schedule, next: schedule && new Cron(schedule.cron).nextRun()?.toISOString() };
  } catch (error) {
    return { ...status, error: explain(error).message };
  }
}

/** Until `signal` ends it. A time that passes while the agent is down is left out. */
export async function keepRoutine(agent: Agent, routine: Routine, signal: AbortSignal): Promise<void> {
  const stack = stackOf(agent, "schedule", signal);
  let said: string | undefined;
  while (!signal.aborted) {
    const { next, error } = await statusOf(stack, routine);
    if (error && error !== said) agent.context.alert("upkeep-failed", `"${routine.name}" cannot be scheduled`, error);
    said = error;
    const wait = next ? Date.parse(next) - Date.now() : Number.POSITIVE_INFINITY;
    // A timer can fire a moment early, and the same time would then come up twice.
    await sleep(wait > LOOK_AGAIN_MS ? LOOK_AGAIN_MS / 2 : wait + 20, undefined, { signal }).catch(() => {});
    if (wait <= LOOK_AGAIN_MS && !signal.aborted) await runOnce(agent, stack, routine);
  }
}

async function runOnce({ context }: Agent, stack: Stack, routine: Routine): Promise<void> {
  const { cron, applies } = await statusOf(stack, routine);
  if (!cron) return;
  const { summary, summaryParts, ok } = await routine
    .run(stack, applies)
    .catch((error: unknown) => ({ summary: explain(error).message, summaryParts: explain(error).parts, ok: false }));
  if (stack.signal?.aborted) return;
  if (ok || summary === lastRun(stack, routine)?.summary)
    context.logger.for("Upkeep").info(`${routine.name}: ${summary}`);
  else context.alert("upkeep-failed", `A scheduled run of "${routine.name}" failed`, summary);
  const run: LastRun = { time: new Date().toISOString(), applied: applies, summary, summaryParts, ok };
  stack.db.setMeta(keyOf(routine), JSON.stringify(run));
}
