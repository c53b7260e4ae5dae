import { type Ledger, ledgerIn } from "../../../shared/stack/sync/ledger.ts";
import type { SyncPlan } from "../../../shared/stack/sync/plan.ts";
import { problemText } from "../../../shared/stack/sync/problems.ts";
import type { InstanceReport } from "../../../shared/stack/sync/schemas.ts";
import type { Catalog, State } from "../../../shared/stack/sync/state.ts";
import { labelOfDestination, plainUrl, type SyncDestination } from "./destination.ts";
import { type ArrRequester, type InstanceData, readInstance, readUsage, requesterOf } from "./read.ts";
import { SyncStore } from "./store.ts";

/** Work on one Arr: applying a file, applying the suggestions, or a rollback. */
export type SyncTask = {
  destination: SyncDestination;
  /** The file, or what stands in for one. */
  source: string;
  /** For a rollback: the ids of the snapshots that it restores. */
  restores?: string[];
  plan(present: State, catalog: Catalog, ledger: Ledger): SyncPlan | Promise<SyncPlan>;
  /** Runs once the Arr is as planned. */
  finish?(): Promise<void>;
};

export type Prepared = {
  task: SyncTask;
  ask: ArrRequester;
  store: SyncStore;
  reading: InstanceData;
  ledger: Ledger;
  plan: SyncPlan;
};

export async function prepareTask(task: SyncTask, signal?: AbortSignal): Promise<Prepared> {
  const ask = requesterOf(task.destination, signal);
  const store = SyncStore.of(task.destination.url);
  const reading = await readInstance(ask, task.destination);
  const ledger = ledgerIn(reading.state, await store.ledger());
  let plan = await task.plan(reading.state, reading.catalog, ledger);
  if (plan.changes.some(({ action, kind }) => action === "delete" && (kind === "tags" || kind === "qualityProfiles"))) {
    reading.catalog.inUse = await readUsage(ask, reading.catalog);
    plan = await task.plan(reading.state, reading.catalog, ledger);
  }
  return { task, ask, store, reading, ledger, plan };
}

export const blankReport = (destination: SyncDestination): InstanceReport => ({
  instance: labelOfDestination(destination),
  app: destination.app,
  url: plainUrl(destination.url),
  status: "unchanged",
  changes: [],
  notes: [],
});

export const plannedReport = ({ task, reading, plan }: Prepared): InstanceReport => ({
  ...blankReport({ ...task.destination, app: reading.catalog.app }),
  status: plan.changes.length > 0 ? "planned" : "unchanged",
  changes: plan.changes.map(({ kind, action, name, fields }) => ({ kind, action, name, fields, status: "planned" })),
  notes: [...new Set(plan.notes.map(problemText))],
});
