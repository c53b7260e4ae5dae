import { realpath } from "node:fs/promises";
import { basename, dirname, resolve } from "node:path";
import { exists } from "../base/files/durable.ts";
import { Database, databasePath } from "../base/storage/database.ts";
import type { TrashEntry } from "../engine/trash/record.ts";
import { lastSwapOf, type Undone, undo } from "../engine/trash/undo.ts";
import { type Change, discardFollowUps, releaseFollowUps } from "../integrations/services/follow-ups.ts";
import { Outbox } from "../integrations/services/outbox.ts";
import { holdForUndo, undoJob } from "./queue/handover.ts";
import { JobStore } from "./queue/job-store.ts";

/** Undoes the last swap of a file. If that was the agent's, its job is marked, and the agent tells the services. */
export async function undoPath(path: string): Promise<Undone> {
  const entry = (await exists(databasePath())) ? await lastSwapOf(resolve(path)) : undefined;
  if (!entry) return undo(path);
  const db = await Database.open();
  try {
    const jobs = new JobStore(db);
    // The agent knows a file by its library's own spelling, which may differ by a link.
    const realFolder = (path: string): Promise<string> => realpath(path).catch(() => "");
    const twins = jobs.doneWith(entry.record.result.fingerprint);
    const folders = await Promise.all(twins.map(({ output }) => realFolder(dirname(output ?? ""))));
    const here = await realFolder(entry.folder);
    const job = twins.find(
      ({ output }, at) => folders[at] === here && basename(output ?? "") === entry.record.result.name,
    );
    const outbox = new Outbox(db);
    if (job) return await undoJob({ db, jobs, outbox }, job.id);
    for (const { jobId, data } of outbox.about<Change>(entry.record.result.fingerprint)) {
      if (jobId && (await realFolder(dirname(data.after))) === here)
        return await undoScriptRun(outbox, jobId, entry, path);
    }
    return await undo(path);
  } finally {
    db.close();
  }
}

/** Only the script can call its Arr, so it does at its next conversion. Until then the sidecars are kept safe. */
async function undoScriptRun(outbox: Outbox, id: string, entry: TrashEntry, path: string): Promise<Undone> {
  try {
    await holdForUndo(outbox, id, entry);
    const undone = await undo(path);
    releaseFollowUps(outbox, id);
    return undone;
  } catch (error) {
    await discardFollowUps(outbox, id);
    throw error;
  }
}
