import { join } from "node:path";
import { PlayfitError } from "../../../shared/base/errors.ts";
import { key, msg } from "../../../shared/base/text/message.ts";
import type { TrashEntry } from "../../engine/trash/record.ts";
import { isInPlace } from "../../engine/trash/swap.ts";
import { lastSwapOf, type Undone, undo } from "../../engine/trash/undo.ts";
import { forgetSidecar } from "../../integrations/arr/sidecar-stash.ts";
import { holdUndoNotifications } from "../../integrations/services/notifications.ts";
import type { Outbox } from "../../integrations/services/outbox.ts";
import { type Job, replacedBy } from "../job.ts";
import { type Records, settlePending } from "./pending-commit.ts";

const undoing = new Set<string>();

/** Brings back each original that the job replaced, and has the services that heard of the job told of it. */
export async function undoJob(records: Records, id: string): Promise<Undone[]> {
  if (undoing.has(id)) throw new PlayfitError("conflict", "The job is being undone already; wait a moment.");
  undoing.add(id);
  try {
    const entries = await originalsOf(await settlePending(records, id));
    const undone: Undone[] = [];
    for (const entry of entries) undone.push(await restore(records, id, entry, entry === entries.at(-1)));
    return undone;
  } finally {
    undoing.delete(id);
  }
}

/** Throws unless every one can be brought back. */
async function originalsOf(job: Job): Promise<TrashEntry[]> {
  if (job.status !== "done")
    throw new PlayfitError("conflict", `The job is ${job.status}; only one that is done can be undone.`);
  const entries: TrashEntry[] = [];
  for (const { path, fingerprint } of replacedBy(job).filter(({ isUndone }) => !isUndone)) {
    const entry = await lastSwapOf(path);
    if (!entry) {
      throw new PlayfitError(
        "nothing-to-undo",
        msg`The trash no longer has its original; ${key("trashDays")} sets how long one is kept.`,
      );
    }
    if (entry.record.result.fingerprint !== fingerprint)
      throw new PlayfitError("conflict", `The job is not the last change to "${path}"; undo that later work first.`);
    entries.push(entry);
  }
  if (entries.length > 0) return entries;
  throw new PlayfitError("nothing-to-undo", "The job replaced no file, so there is none to bring back.");
}

/** The job counts as undone with its last original, so an undo that stops earlier can be taken up again. */
async function restore(records: Records, id: string, entry: TrashEntry, isLast: boolean): Promise<Undone> {
  const { original, result } = entry.record;
  const converted = join(entry.folder, result.name);
  const films = records.jobs
    .get(id)
    .films.map((film) => (film.path === converted ? { ...film, isUndone: true } : film));
  const notePending = (path: string): void => {
    const becomes = isLast ? { status: "undone" as const, path, output: null, sidecars: [] } : { films };
    records.jobs.update(id, { pending: { path, fingerprint: original.fingerprint, becomes } });
  };
  try {
    notePending(join(entry.folder, original.name));
    await holdForUndo(records.outbox, id, entry);
    const undone = await undo(converted);
    // The trash may have followed a rename since it was read.
    notePending(undone.restored);
    return undone;
  } finally {
    await settlePending(records, id);
  }
}

/** Stores what the services that heard of a swap must hear of its undo. */
export async function holdForUndo(outbox: Outbox, id: string, entry: TrashEntry): Promise<void> {
  const { original, result, sidecars } = entry.record;
  const before = join(entry.folder, result.name);
  const after = join(entry.folder, original.name);
  const change = { before, after, fingerprint: original.fingerprint, losses: { languages: [] } };
  for (const stash of await holdUndoNotifications(outbox, id, result.fingerprint, change)) {
    for (const sidecar of sidecars) if (await isInPlace(entry, sidecar)) await forgetSidecar(stash, sidecar.name);
  }
  await outbox.flush();
}
