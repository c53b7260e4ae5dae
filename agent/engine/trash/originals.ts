import type { Stats } from "node:fs";
import { join } from "node:path";
import { hasCode } from "../../../shared/base/errors.ts";
import { changeInWords, wasWrittenTo } from "../../../shared/convert/trash/change.ts";
import type { Candidate } from "../../../shared/convert/trash/choose.ts";
import { bytesIn } from "../../../shared/convert/trash/edit-journal.ts";
import { withHandle } from "../../base/files/disk.ts";
import { statOf } from "../../base/files/durable.ts";
import { type FileState, fingerprintLike, marksIn, sizeIn } from "../../base/files/identity.ts";
import { claimWorkspace, isClaimed, tidyHiddenFolder, type Workspace } from "../../base/files/workspace.ts";
import { writerOf } from "../../base/files/writers.ts";
import { type Gone, logGone } from "./gone.ts";
import { keptOriginal } from "./kept.ts";
import { isEdit, readEntry, type SwapRecord, saveRecord, type TrashEntry } from "./record.ts";
import { discardEntry } from "./swap.ts";

/** A complete swap, with its original as it is now. `path` is where an undo brings that back. */
export type Original = Candidate & { entry: TrashEntry; path: string; file: FileState };

export const whyNeverExpiring = (entry: TrashEntry, path: string): string =>
  isEdit(entry)
    ? `"${path}" ${changeInWords(true)}. Its old header never expires`
    : `The original of "${path}" ${changeInWords(false)}. It never expires`;

/** It reads nothing of the film, so a sweep wakes no disk for that. */
export async function originalOf(entry: TrashEntry): Promise<Original | undefined> {
  const { swappedAt, changedAt, original, edit } = entry.record;
  const file = await keptOriginal(entry);
  if (!file) return undefined;
  const isChanged = changedAt !== undefined || (!edit && (await isWrittenSince(entry, original, file.stats)));
  const bytes = (await unsharedBytes(entry)) ?? file.stats.size;
  return { entry, path: join(entry.folder, original.name), file, swappedAt, bytes, isChanged };
}

/** By size and date, against what the entry noted of that file. */
export async function isWrittenSince(
  { path, record }: TrashEntry,
  { fingerprint, modifiedMs }: SwapRecord["original"],
  now: Stats,
): Promise<boolean> {
  const atSwap = { swappedMs: Date.parse(record.swappedAt), bytes: sizeIn(fingerprint), modifiedMs };
  const entryBornMs = (await statOf(path))?.birthtimeMs ?? 0;
  return wasWrittenTo(atSwap, { bytes: now.size, modifiedMs: now.mtimeMs, bornMs: now.birthtimeMs, entryBornMs });
}

/** While an edited clone of it is in the library, an original has only the edited blocks to itself. */
async function unsharedBytes({ folder, record: { result, edit } }: TrashEntry): Promise<number | undefined> {
  const spans = edit ? undefined : marksIn(result.fingerprint)?.spans;
  const size = spans && (await statOf(join(folder, result.name)))?.size;
  // A later edit may have lengthened the clone a little. Any other film of that name is taken to share nothing.
  const growth = (size ?? 0) - sizeIn(result.fingerprint);
  return spans && growth >= 0 && growth < (size ?? 0) / 1000 ? bytesIn(spans) : undefined;
}

/** The entry with its original's present fingerprint, and marked if that original has changed. */
export async function examined(entry: TrashEntry): Promise<TrashEntry> {
  const found = isEdit(entry) ? undefined : await originalOf(entry);
  if (!found) return entry;
  const { original, changedAt = new Date().toISOString() } = entry.record;
  const now = await fingerprintLike(found.file.path, original.fingerprint);
  if (!found.isChanged && now === original.fingerprint) return entry;
  return { ...entry, record: { ...entry.record, changedAt, original: { ...original, fingerprint: now } } };
}

/** Gives `work` the entry as it is under its film's lock. Gives nothing if another run has that, or the entry is gone. */
export async function underLock<Result>(
  { folder, path, record }: TrashEntry,
  work: (entry: TrashEntry, workspace: Workspace) => Promise<Result>,
): Promise<Result | undefined> {
  const workspace = await claimWorkspace(join(folder, record.original.name)).catch((error: unknown) => {
    if (hasCode(error, "locked")) return undefined;
    throw error;
  });
  if (!workspace) return undefined;
  try {
    const entry = await readEntry(folder, path);
    return entry && (await work(entry, workspace));
  } finally {
    await workspace.release();
  }
}

/** What a writer adds to a file that has another link is not lost with this one, so a seeding copy holds nothing up. */
async function mayYetChange({ path, stats }: FileState): Promise<boolean> {
  if (stats.nlink > 1) return false;
  return withHandle(path, "r", async ({ fd }) => (await writerOf(path, fd, stats)).writer !== undefined);
}

type Deletion = "deleted" | "changed" | "busy";

/** The one way in which an original is deleted. It takes a last look, and spares one that has changed. */
export async function deleteOriginal(
  found: TrashEntry,
  reason: Gone["reason"],
  { evenIfChanged = false } = {},
): Promise<Deletion> {
  const remove = async (stored?: TrashEntry): Promise<Deletion> => {
    if (stored?.state !== "record") return "busy";
    const kept = evenIfChanged ? undefined : await keptOriginal(stored);
    // Before the last look, so that a writer which ends between the two is not missed.
    if (kept && (await mayYetChange(kept))) return "busy";
    const changedAt = kept && (await examined(stored)).record.changedAt;
    if (changedAt) {
      if (!stored.record.changedAt) await saveRecord({ ...stored, record: { ...stored.record, changedAt } });
      return "changed";
    }
    await discardEntry(stored);
    await logGone(stored, { reason });
    return "deleted";
  };
  const outcome = await underLock(found, remove).catch(async (error: unknown) => {
    // A disk that has no room for a lock is the one that most needs this. The entry still goes by one rename.
    if (!hasCode(error, "ENOSPC", "EDQUOT")) throw error;
    if (await isClaimed(join(found.folder, found.record.original.name))) return undefined;
    return remove(await readEntry(found.folder, found.path)).finally(() => tidyHiddenFolder(found.folder));
  });
  return outcome ?? "busy";
}
