import { randomBytes } from "node:crypto";
import { errorFields, PlayfitError } from "../../../shared/base/errors.ts";
import { ProblemsError } from "../../../shared/stack/sync/problems.ts";
import type { InstanceReport, SyncReport } from "../../../shared/stack/sync/schemas.ts";
import { explain } from "../../base/files/explain.ts";
import { shortHash } from "../../base/files/owner.ts";
import type { Workspace } from "../../base/files/workspace.ts";
import { applyPlan, type Stamp } from "./apply-plan.ts";
import { labelOfDestination } from "./destination.ts";
import { blankReport, type Prepared, plannedReport, prepareTask, type SyncTask } from "./prepare.ts";
import { SyncStore } from "./store.ts";

export type RunOptions = {
  dryRun?: boolean;
  /** That of a dry run. Nothing is written unless the changes are still the same. */
  digest?: string;
  signal?: AbortSignal;
};

function failedReport({ destination }: SyncTask, thrown: unknown): InstanceReport {
  const error = explain(thrown);
  return { ...blankReport(destination), status: "failed", ...errorFields(error), errorCode: error.code };
}

function newStamp(): Stamp {
  const time = new Date().toISOString();
  return { time, id: `${time.slice(0, 19).replace(/[-:]/g, "").replace("T", "-")}-${randomBytes(2).toString("hex")}` };
}

const isPrepared = (each: Prepared | InstanceReport): each is Prepared => "plan" in each;

/** A fault in the file stops every instance before any write. An instance that fails stops no other. */
export async function runTasks(tasks: readonly SyncTask[], notes: string[], options: RunOptions): Promise<SyncReport> {
  const locks: Workspace[] = [];
  try {
    for (const { destination } of options.dryRun ? [] : tasks)
      locks.push(await SyncStore.of(destination.url).lock(labelOfDestination(destination)));
    const all = await Promise.all(
      tasks.map((task) => prepareTask(task, options.signal).catch((error: unknown) => failedReport(task, error))),
    );
    options.signal?.throwIfAborted();
    const problems = all.filter(isPrepared).flatMap(({ plan }) => plan.problems);
    if (problems.length > 0) throw new ProblemsError(problems);

    const planned = all.map((each) => (isPrepared(each) ? plannedReport(each) : each));
    const digest = shortHash(JSON.stringify(planned.map(({ url, changes }) => [url, changes])));
    if (options.dryRun) return { instances: planned, notes, digest };
    if (options.digest !== undefined && options.digest !== digest)
      throw new PlayfitError(
        "conflict",
        "The changes are no longer those that were shown, so nothing was written; look at them again.",
      );

    const stamp = newStamp();
    const instances = await Promise.all(
      all.map((each) =>
        isPrepared(each) ? applyPlan(each, stamp).catch((error: unknown) => failedReport(each.task, error)) : each,
      ),
    );
    return { instances, notes, digest };
  } finally {
    for (const lock of locks) await lock.release();
  }
}
