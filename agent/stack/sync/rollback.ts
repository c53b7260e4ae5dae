import { isAbsolute } from "node:path";
import { PlayfitError } from "../../../shared/base/errors.ts";
import { inTerminal, msg, step } from "../../../shared/base/text/message.ts";
import { unknownName } from "../../../shared/base/text/nearest.ts";
import type { SnapshotSummary, SyncReport } from "../../../shared/stack/sync/schemas.ts";
import { backTo, isInForce, planRollback, type Snapshot } from "../../../shared/stack/sync/snapshot.ts";
import { called } from "../context.ts";
import { chosenDestinations, type InstanceChoice } from "./choose.ts";
import { configuredDestinations, labelOfDestination, plainUrl, type SyncDestination } from "./destination.ts";
import type { SyncTask } from "./prepare.ts";
import { type RunOptions, runTasks } from "./run.ts";
import { SyncStore } from "./store.ts";

export type RollbackOptions = InstanceChoice &
  RunOptions & {
    /** The default is the latest apply that still stands. */
    snapshot?: string;
  };

async function allSnapshots(): Promise<Snapshot[]> {
  const lists = await Promise.all((await SyncStore.all()).map((store) => store.snapshots()));
  return lists.flat().sort((a, b) => b.time.localeCompare(a.time));
}

/** One for each run, the latest first. */
export async function listSnapshots(): Promise<SnapshotSummary[]> {
  const runs = new Map<string, SnapshotSummary>();
  for (const snapshot of await allSnapshots()) {
    const { id, time, before, source } = snapshot;
    const run = runs.get(id) ?? { id, time, before, source, instances: [], changes: 0, inForce: false };
    run.instances.push(labelOfDestination(snapshot.instance));
    run.changes += snapshot.changes.length;
    run.inForce ||= isInForce(snapshot);
    runs.set(id, run);
  }
  return [...runs.values()];
}

/** A snapshot holds no key, so that comes from the settings or from the file that was applied. */
async function destinationFor(
  { instance, source }: Snapshot,
  given: SyncDestination[],
  options: RollbackOptions,
): Promise<SyncDestination> {
  const among = (all: SyncDestination[]): SyncDestination | undefined =>
    all.find(({ url }) => plainUrl(url) === instance.url);
  const inFile = (): Promise<SyncDestination[]> =>
    chosenDestinations({ ...options, file: source, instance: undefined, offline: true }).catch(() => []);
  const found =
    among([...given, ...configuredDestinations(options.arrs)]) ?? among(isAbsolute(source) ? await inFile() : []);
  if (found) return { ...found, name: instance.name, app: instance.app };
  throw new PlayfitError(
    "usage",
    msg`No key is known for ${instance.url}, and "${source}" no longer gives one; ${step("connect-arr", instance.app)}.`,
  );
}

async function markRestored(store: SyncStore, undone: Snapshot[], all: Snapshot[]): Promise<void> {
  const restoredAt = new Date().toISOString();
  for (const snapshot of undone) await store.saveSnapshot({ ...snapshot, restoredAt });
  // Taking back a rollback puts what it had undone in force again.
  const revived = undone.flatMap(({ restores = [] }) => restores);
  for (const snapshot of all.filter(({ id }) => revived.includes(id)))
    await store.saveSnapshot({ ...snapshot, restoredAt: undefined });
}

export async function rollBack(options: RollbackOptions): Promise<SyncReport> {
  const given = options.file === undefined ? [] : await chosenDestinations(options);
  const all = (await allSnapshots()).filter(
    ({ instance }) => !options.file || given.some(({ url }) => plainUrl(url) === instance.url),
  );
  const known = all.map(({ instance }) => instance);
  const instances = all.length > 0 && !options.file ? called(known, options.instance) : known;
  const chosen = all.filter(({ instance }) => instances.includes(instance));
  const id = options.snapshot ?? chosen.find(isInForce)?.id;
  if (id === undefined)
    throw new PlayfitError(
      "nothing-to-undo",
      msg`No apply is left to roll back${inTerminal('; "playfit sync snapshots" lists them')}.`,
    );
  const targets = chosen.filter((each) => each.id === id && (options.snapshot !== undefined || isInForce(each)));
  const ids = chosen.map((each) => each.id);
  if (targets.length === 0) throw new PlayfitError("not-found", unknownName("snapshot", id, ids));

  const tasks = targets.map(async (target): Promise<SyncTask> => {
    const own = all.filter(({ instance }) => instance.url === target.instance.url);
    const undone = backTo(target, own);
    return {
      destination: await destinationFor(target, given, options),
      source: target.source,
      restores: undone.map((each) => each.id),
      plan: (present, catalog, ledger) => planRollback(present, catalog, ledger, undone),
      finish: () => markRestored(SyncStore.of(target.instance.url), undone, own),
    };
  });
  return runTasks(await Promise.all(tasks), [], options);
}
