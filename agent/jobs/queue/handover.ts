import { dirname, join } from "node:path";
import { PlayfitError } from "../../../shared/base/errors.ts";
import { statOf } from "../../base/files/durable.ts";
import { hasFingerprint } from "../../base/files/identity.ts";
import type { Database } from "../../base/storage/database.ts";
import { type TrashEntry, trashEntries } from "../../engine/trash/record.ts";
import { recoverFolder } from "../../engine/trash/recover.ts";
import { isInPlace } from "../../engine/trash/swap.ts";
import { lastSwapOf, type Undone, undo } from "../../engine/trash/undo.ts";
import { forgetSidecar } from "../../integrations/arr/sidecar-stash.ts";
import { discardFollowUps, holdUndoFollowUps, releaseFollowUps } from "../../integrations/services/follow-ups.ts";
import type { Outbox } from "../../integrations/services/outbox.ts";
import { identityOf, type Job } from "../job.ts";
import type { JobStore } from "./job-store.ts";

export type Records = { db: Database; jobs: JobStore; outbox: Outbox };

/** Brings a job's record in line with the disk, after its swap or its undo was made, failed or was cut short. */
export async function settleHandover({ db, jobs, outbox }: Records, id: string): Promise<Job> {
  const { handover } = jobs.get(id);
  if (!handover) return jobs.get(id);
  const { path, fingerprint, becomes } = handover;
  await recoverFolder(dirname(path));
  // The trash still bears witness where the result has been renamed or replaced since.
  const isInTrash = (await trashEntries(dirname(path))).some(
    ({ record }) => record.result.fingerprint === fingerprint && Date.parse(record.swappedAt) >= jobs.get(id).queuedAt,
  );
  if (!(await hasFingerprint(path, fingerprint)) && !(becomes.status === "done" && isInTrash)) {
    await discardFollowUps(outbox, id);
    return jobs.update(id, { handover: undefined });
  }
  const stats = await statOf(path);
  return db.transaction(() => {
    const { path: source, identity, settingsKey } = jobs.get(id);
    const isDone = becomes.status === "done";
    // An original that comes back, by whatever means, was wanted back.
    if (identity) jobs.rest(source, identity);
    if (stats) jobs.rest(path, identityOf(stats), isDone ? settingsKey : undefined);
    releaseFollowUps(outbox, id);
    const result = isDone && stats ? { resultIdentity: identityOf(stats), sizeAfter: stats.size } : {};
    return jobs.update(id, {
      ...becomes,
      ...result,
      handover: undefined,
      waiting: null,
      finishedAt: new Date().toISOString(),
    });
  });
}

const undoing = new Set<string>();

/** Brings the original back, and has the services that heard of the job told of it. */
export async function undoJob(records: Records, id: string): Promise<Undone> {
  if (undoing.has(id)) throw new PlayfitError("conflict", "The job is being undone already; wait a moment.");
  undoing.add(id);
  try {
    return await undoSwap(records, await settleHandover(records, id));
  } finally {
    undoing.delete(id);
  }
}

async function undoSwap(records: Records, { id, status, output, resultFingerprint }: Job): Promise<Undone> {
  if (status !== "done" || !output)
    throw new PlayfitError("conflict", `The job is ${status}; only one that is done can be undone.`);
  const entry = await lastSwapOf(output);
  if (!entry) {
    throw new PlayfitError(
      "nothing-to-undo",
      "The trash no longer has its original; trash_days sets how long one is kept.",
    );
  }
  const { original, result } = entry.record;
  if (result.fingerprint !== resultFingerprint) {
    throw new PlayfitError("conflict", "The file has been converted again since; undo that later job first.");
  }
  const restored = { path: join(entry.folder, original.name), fingerprint: original.fingerprint };
  const becomes = { status: "undone" as const, path: restored.path, output: null, sidecars: [] };
  records.jobs.update(id, { handover: { ...restored, becomes } });
  try {
    await holdForUndo(records.outbox, id, entry);
    const undone = await undo(output);
    // The trash may have followed a rename since it was read.
    const path = undone.restored;
    records.jobs.update(id, { handover: { ...restored, path, becomes: { ...becomes, path } } });
    return undone;
  } finally {
    await settleHandover(records, id);
  }
}

/** Stores what the services that heard of a swap must hear of its undo. */
export async function holdForUndo(outbox: Outbox, id: string, entry: TrashEntry): Promise<void> {
  const { original, result, sidecars } = entry.record;
  const before = join(entry.folder, result.name);
  const after = join(entry.folder, original.name);
  const change = { before, after, fingerprint: original.fingerprint, losses: { languages: [] } };
  for (const stash of await holdUndoFollowUps(outbox, id, change)) {
    for (const sidecar of sidecars) if (await isInPlace(entry, sidecar)) await forgetSidecar(stash, sidecar.name);
  }
  await outbox.flush();
}
