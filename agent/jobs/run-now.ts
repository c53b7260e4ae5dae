import { dirname, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Plan, PlanRequest } from "../../shared/plan/planner/plan.ts";
import type { ImportFacts } from "../../shared/stack/arr/records.ts";
import { hasServices, type ServiceInstances } from "../base/config/instances.ts";
import { spelledOnDisk } from "../base/files/letter-case.ts";
import type { Log } from "../base/log/logger.ts";
import { presentName } from "../engine/convert/names.ts";
import type { Run } from "../engine/convert/plan-file.ts";
import { recoverFolder } from "../engine/trash/recover.ts";
import type { Batch } from "../integrations/services/deliver-now.ts";
import type { Notifier } from "../integrations/services/notifier.ts";
import type { OutboxMessage } from "../integrations/services/outbox.ts";
import type { VersionChange } from "../integrations/versions/version-news.ts";
import { planConversion } from "./kinds/conversion.ts";
import { LargerResultError } from "./kinds/larger-result.ts";
import { runJob } from "./run-job.ts";
import { makeRoomFor, sweepAfterFilm } from "./trash/in-commands.ts";
import { isWait, VIEWER_POLL_MS, type Wait } from "./wait.ts";
import type { Destination, Outcome, Work } from "./work.ts";

export type RunNowOptions = {
  /** Those that are kept in step. */
  services?: ServiceInstances;
  facts?: ImportFacts;
  /** Hears of each failed try to tell a service. Without it, what stays untold becomes a warning. */
  log?: Log;
  /** For one of many films. `finishDelivery` must follow the last. */
  batch?: Batch;
  /** The Arr may be waiting for this process, so what it cannot do until then is left to another. */
  isScript?: boolean;
};

export type InStep = Pick<RunNowOptions, "batch"> & { services: ServiceInstances };

export type Finished = Outcome & { undelivered: OutboxMessage[] };
export type Converted = Finished & { plan: Plan };

export async function convertNow(
  run: Run,
  given: string,
  request: PlanRequest,
  destination: Destination,
  options?: RunNowOptions,
): Promise<Converted> {
  const path = await spelledOnDisk(resolve(given));
  if (destination.type === "replace") await recoverFolder(dirname(path));
  const input = destination.type === "replace" ? await presentName(path) : path;
  const work = await planConversion(run, input, request, destination);
  try {
    return { plan: work.plan, ...(await runNow(work, options)) };
  } catch (error) {
    if (!(error instanceof LargerResultError) || destination.type !== "replace") throw error;
    return convertNow(run, given, request, { ...destination, discarded: error.discarded }, options);
  }
}

/** Runs a job in this process and outside the queue, for a command or a drop-in. */
export async function runNow(work: Work, { services, ...options }: RunNowOptions = {}): Promise<Finished> {
  if (!work.lane || !services || !hasServices(services)) return { ...(await runUntilDone(work)), undelivered: [] };

  // Only a job that tells a service loads the database.
  const { withDelivery } = await import("./with-delivery.ts");
  return withDelivery(work, { services, ...options }, (notifier) => runUntilDone(work, notifier));
}

/** For a change to a version that is no job's. */
export async function withVersionNewsNow(
  run: Run,
  inStep: InStep,
  change: VersionChange,
  act: () => Promise<unknown>,
): Promise<void> {
  if (!hasServices(inStep.services)) return void (await act());
  const { withDelivery } = await import("./with-delivery.ts");
  await withDelivery({ run, replaces: [] }, inStep, async (notifier) => {
    await notifier.holdVersion(change);
    await act();
    notifier.release();
    return { status: "done", output: change.after ?? "", films: [], sidecars: [], warnings: [] };
  });
}

async function runUntilDone(work: Work, notifier?: Notifier): Promise<Outcome> {
  let hasSaid = false;
  const onWait = ({ waiting }: Wait): void => {
    if (!hasSaid) process.stderr.write(`  ${waiting?.message}, so playfit waits.\n`);
    hasSaid = true;
  };
  const admit = (admitted: Work): Promise<object> => makeRoomFor(admitted).then(() => ({}));
  for (;;) {
    const answer = await runJob({
      plan: async () => work,
      admit,
      onWait,
      afterCommit: () => sweepAfterFilm(work),
      notifier,
    });
    if (!isWait(answer)) return answer;
    onWait(answer);
    await sleep(VIEWER_POLL_MS, undefined, { signal: work.run.signal });
  }
}
