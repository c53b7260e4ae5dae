import { realpath } from "node:fs/promises";
import { isAbsolute } from "node:path";
import type { Ledger } from "../../../shared/stack/sync/ledger.ts";
import { planSync } from "../../../shared/stack/sync/plan.ts";
import { problemText } from "../../../shared/stack/sync/problems.ts";
import type { SyncReport } from "../../../shared/stack/sync/schemas.ts";
import { exists } from "../../base/files/durable.ts";
import type { InstanceChoice } from "./choose.ts";
import { addressed } from "./destination.ts";
import { loadSyncFile } from "./load.ts";
import type { SyncTask } from "./prepare.ts";
import { type RunOptions, runTasks } from "./run.ts";

/** A file that is gone manages nothing any more. */
export async function ownersBeside(owner: string, ledger: Ledger): Promise<string[]> {
  const others = [...new Set(ledger.map((entry) => entry.owner))].filter((other) => other !== owner);
  const stands = await Promise.all(others.map((other) => !isAbsolute(other) || exists(other).catch(() => true)));
  return others.filter((_, at) => stands[at]);
}

export async function applyFile(path: string, options: InstanceChoice & RunOptions): Promise<SyncReport> {
  const file = await loadSyncFile(path, options);
  const owner = await realpath(path).catch(() => path);
  const tasks = addressed(file.instances, options.arrs, options.instance).map(
    ({ instance, destination }): SyncTask => ({
      destination,
      source: owner,
      plan: async (present, catalog, ledger) =>
        planSync(instance.desired, { catalog, present, ledger, owner, otherOwners: await ownersBeside(owner, ledger) }),
    }),
  );
  return runTasks(tasks, [...new Set(file.notes.map(problemText))], options);
}
