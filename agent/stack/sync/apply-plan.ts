import { setTimeout as sleep } from "node:timers/promises";
import { errorFields, PlayfitError } from "../../../shared/base/errors.ts";
import { type Change, diff } from "../../../shared/stack/sync/diff.ts";
import { type Ledger, ledgerIn } from "../../../shared/stack/sync/ledger.ts";
import type { SyncPlan } from "../../../shared/stack/sync/plan.ts";
import { stateFrom } from "../../../shared/stack/sync/resources.ts";
import type { InstanceReport } from "../../../shared/stack/sync/schemas.ts";
import type { Snapshot } from "../../../shared/stack/sync/snapshot.ts";
import type { State } from "../../../shared/stack/sync/state.ts";
import { subjectText, valueText } from "../../../shared/stack/sync/words.ts";
import { explain } from "../../base/files/explain.ts";
import { hasStatus } from "../../integrations/services/request.ts";
import { plainUrl } from "./destination.ts";
import { type Prepared, plannedReport } from "./prepare.ts";
import { readListing } from "./read.ts";
import { batchesOf, Writer } from "./write.ts";

/** The Arr answers from a cache of its sizes, which a write does not always clear, for five seconds. */
const STALE_SIZES_MS = 7000;

/** All the instances of one run share it. */
export type Stamp = Pick<Snapshot, "id" | "time">;

function snapshotOf({ task, reading, ledger, plan }: Prepared, stamp: Stamp): Snapshot {
  const { destination, source, restores } = task;
  return {
    version: 1,
    ...stamp,
    source,
    before: restores ? "rollback" : "apply",
    restores,
    instance: { name: destination.name, app: reading.catalog.app, url: plainUrl(destination.url) },
    state: reading.state,
    ledger,
    changes: plan.changes.map(({ kind, id, after }) => ({ kind, id, after })),
  };
}

/** Stops at a failure, since later changes may need the one that failed. Nothing needs a deletion. */
async function sendAll(
  writer: Writer,
  changes: readonly Change[],
  report: InstanceReport,
): Promise<PlayfitError | undefined> {
  const lines = new Map(changes.map((change, at) => [change, report.changes[at] ?? {}]));
  const mark = (batch: readonly Change[], outcome: object): void => {
    for (const change of batch) Object.assign(lines.get(change) ?? {}, outcome);
  };
  let failure: PlayfitError | undefined;
  mark(changes, { status: "skipped" });
  for (const batch of batchesOf(changes)) {
    try {
      await writer.send(batch);
      mark(batch, { status: "done" });
    } catch (thrown) {
      const error = explain(thrown);
      mark(batch, { status: "failed", error: error.message });
      failure ??= error;
      if (batch.some(({ after }) => after) || !hasStatus(error, 400, 409, 500)) break;
    }
  }
  return failure;
}

function notKept(label: string, change: Change): PlayfitError {
  const [first] = change.fields;
  const what =
    first && change.action === "update"
      ? `: its ${first.field} is ${valueText(first.from)}, not ${valueText(first.to)}`
      : "";
  const message = `${label} took every change, but the ${subjectText(change)} is not as planned${what}. See whether another tool changes it.`;
  return new PlayfitError("verification-failed", message);
}

/** What is left to do, which should be nothing. */
async function readBack(
  prepared: Prepared,
  intended: Ledger,
  waitMs: number,
): Promise<{ state: State; entries: Ledger; rest: SyncPlan }> {
  const { catalog } = prepared.reading;
  const state = stateFrom((await readListing(prepared.ask, { formats: catalog.conditionKinds.size > 0 })).listing);
  const entries = ledgerIn(state, intended);
  const rest = await prepared.task.plan(state, catalog, entries);
  if (waitMs <= 0 || !rest.changes.some(({ kind }) => kind === "qualitySizes")) return { state, entries, rest };
  await sleep(1000);
  return readBack(prepared, intended, waitMs - 1000);
}

/** Saves a snapshot, writes, and reads the instance again to check it. The store must be locked. */
export async function applyPlan(prepared: Prepared, stamp: Stamp): Promise<InstanceReport> {
  const { task, ask, store, reading, ledger, plan } = prepared;
  const { catalog } = reading;
  const report = plannedReport(prepared);
  if (plan.changes.length === 0) {
    await store.saveLedger(ledgerIn(reading.state, plan.ledger));
    await task.finish?.();
    return report;
  }
  const snapshot = snapshotOf(prepared, stamp);
  await store.saveSnapshot(snapshot);
  // Saved ahead, so that an item is known as playfit's even if this process dies before it hears of it.
  const intended = [...ledger, ...plan.ledger];
  await store.saveLedger(intended);

  const writer = new Writer(ask, reading, plan.wanted);
  let failure = await sendAll(writer, plan.changes, report);
  const withRealId = <Item extends Pick<Change, "kind" | "id">>(item: Item): Item => ({
    ...item,
    id: writer.idOf(item.kind, item.id),
  });
  report.snapshot = snapshot.id;
  try {
    await store.saveSnapshot({ ...snapshot, changes: snapshot.changes.map(withRealId) });
    const { state, entries, rest } = await readBack(prepared, intended.map(withRealId), failure ? 0 : STALE_SIZES_MS);
    failure ??= rest.changes[0] && notKept(catalog.label, rest.changes[0]);
    await store.saveLedger(failure ? entries : ledgerIn(state, rest.ledger));
    if (!failure) await task.finish?.();
    if (diff(reading.state, state, catalog).length > 0) await store.dropOldSnapshots();
    else {
      await store.dropSnapshot(snapshot);
      report.snapshot = undefined;
    }
  } catch (error) {
    failure ??= explain(error);
  }
  return failure
    ? { ...report, status: "failed", ...errorFields(failure), errorCode: failure.code }
    : { ...report, status: "applied" };
}
