import { dirname } from "node:path";
import { PlayfitError } from "../../../shared/base/errors.ts";
import { statOf } from "../../base/files/durable.ts";
import { hasFingerprint, marksIn, showsChange } from "../../base/files/identity.ts";
import type { Database } from "../../base/storage/database.ts";
import { trashEntries } from "../../engine/trash/record.ts";
import { recoverFolder } from "../../engine/trash/recover.ts";
import { discardNotifications, releaseNotifications } from "../../integrations/services/notifications.ts";
import type { Outbox } from "../../integrations/services/outbox.ts";
import { identityOf, type Job, type PendingCommit } from "../job.ts";
import { endJob } from "./end-job.ts";
import type { JobStore } from "./job-store.ts";

const PARTLY_PLACED =
  "The job was cut short with only some of its files in place, and any that it replaced are in the trash; check the folder before you try again.";

export type Records = { db: Database; jobs: JobStore; outbox: Outbox };

/** Brings a job's record in line with the disk, after its commit or its undo was made, failed or was cut short. */
export async function settlePending({ db, jobs, outbox }: Records, id: string): Promise<Job> {
  const { pending } = jobs.get(id);
  if (!pending) return jobs.get(id);
  const { path, becomes } = pending;
  const isDone = becomes.status === "done";
  await recoverFolder(dirname(path));
  if (!(await hasComeAbout(jobs.get(id), pending))) {
    const films = isDone ? (becomes.films ?? []) : [];
    const isPartial = (await Promise.all(films.map(isPlaced))).includes(true);
    await (isPartial ? releaseNotifications : discardNotifications)(outbox, id);
    const job = jobs.update(id, { pending: undefined });
    // Another run could take one of those for its input.
    return isPartial ? endJob(jobs, job, new PlayfitError("unexpected", PARTLY_PLACED)) : job;
  }
  const stats = await statOf(path);
  return db.transaction(() => {
    const { path: source, settingsKey, ...job } = jobs.get(id);
    const identity = job.destination === "version" ? undefined : job.identity;
    // An original that comes back, by whatever means, was wanted back.
    if (identity) jobs.markHandled(source, identity);
    if (identity && stats) jobs.markHandled(path, identityOf(stats), isDone ? settingsKey : undefined);
    releaseNotifications(outbox, id);
    const result = isDone && stats ? { resultIdentity: identityOf(stats), sizeAfter: stats.size } : {};
    return jobs.update(id, {
      ...becomes,
      ...result,
      pending: undefined,
      waiting: null,
      finishedAt: new Date().toISOString(),
    });
  });
}

const isPlaced = async ({ path, fingerprint }: Omit<PendingCommit, "becomes">): Promise<boolean> =>
  showsChange(fingerprint) && hasFingerprint(path, fingerprint);

async function hasComeAbout(job: Job, pending: PendingCommit): Promise<boolean> {
  if (await isPlaced(pending)) return true;
  if (pending.becomes.status === "done") return isInTrash(job, pending);
  // Where only sidecars were written, an undo shows only in that their entry has gone.
  return !showsChange(pending.fingerprint) && !(await isInTrash(job, pending));
}

/** The trash still bears witness where the result has been renamed or replaced since. */
async function isInTrash(
  { path: source, identity, queuedAt }: Job,
  { path, fingerprint }: PendingCommit,
): Promise<boolean> {
  // While the original is in its place, such an entry is that of another film with the same bytes. An edit's has an id.
  const stats = await statOf(source);
  if (stats && identityOf(stats) === identity && !marksIn(fingerprint)) return false;
  return (await trashEntries(dirname(path))).some(
    ({ record: { result, swappedAt, edit } }) =>
      result.fingerprint === fingerprint && (edit ? edit.leftMs !== undefined : Date.parse(swappedAt) >= queuedAt),
  );
}
