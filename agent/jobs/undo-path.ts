import { realpath } from "node:fs/promises";
import { basename, dirname, resolve } from "node:path";
import type { Warning } from "../../shared/plan/planner/plan.ts";
import type { ServiceInstances } from "../base/config/instances.ts";
import { exists } from "../base/files/durable.ts";
import { Database, databasePath } from "../base/storage/database.ts";
import type { TrashEntry } from "../engine/trash/record.ts";
import { lastSwapOf, type Undone, undo } from "../engine/trash/undo.ts";
import { deliverNow, undeliveredWarning } from "../integrations/services/deliver-now.ts";
import { discardNotifications, releaseNotifications } from "../integrations/services/notifications.ts";
import { Outbox } from "../integrations/services/outbox.ts";
import { replacedBy } from "./job.ts";
import { JobStore } from "./queue/job-store.ts";
import { holdForUndo, undoJob } from "./queue/undo-job.ts";

/** Undoes the last swap of a file, and has those services told that heard of it. If it was the agent's, its job is marked. */
export async function undoPath(path: string, services: ServiceInstances): Promise<Undone & { warnings?: Warning[] }> {
  const entry = (await exists(databasePath())) ? await lastSwapOf(resolve(path)) : undefined;
  if (!entry) return undo(path);
  const { name, fingerprint } = entry.record.result;
  // The agent knows a file by its library's own spelling, which may differ by a link.
  const here = await realpath(entry.folder);
  const isHere = async (folder: string): Promise<boolean> => (await realpath(folder).catch(() => "")) === here;
  const db = await Database.open();
  try {
    const records = { db, jobs: new JobStore(db), outbox: new Outbox(db) };
    for (const job of records.jobs.doneWith(fingerprint)) {
      const [film, ...others] = replacedBy(job);
      if (!film || others.length > 0 || basename(film.path) !== name || !(await isHere(dirname(film.path)))) continue;
      const [undone] = await undoJob(records, job.id);
      if (undone) return undone;
    }
    for (const { jobId, data } of records.outbox.about<{ after?: string; folder?: string }>(fingerprint)) {
      if (jobId && (await isHere(data.folder ?? dirname(data.after ?? ""))))
        return await undoCommandRun(records.outbox, services, jobId, entry, path);
    }
    return await undo(path);
  } finally {
    db.close();
  }
}

/** Only a drop-in can call its own Arr, so it does at its next conversion. Until then the sidecars are kept safe. */
async function undoCommandRun(
  outbox: Outbox,
  services: ServiceInstances,
  id: string,
  entry: TrashEntry,
  path: string,
): Promise<Undone & { warnings: Warning[] }> {
  const undone = await holdForUndo(outbox, id, entry)
    .then(() => undo(path))
    .catch(async (error: unknown) => {
      await discardNotifications(outbox, id);
      throw error;
    });
  releaseNotifications(outbox, id);
  const { undelivered, warnings, renames } = await deliverNow(outbox, services, id);
  const restored = renames.get(undone.restored) ?? undone.restored;
  return { ...undone, restored, warnings: [...warnings, ...undelivered.map(undeliveredWarning)] };
}
