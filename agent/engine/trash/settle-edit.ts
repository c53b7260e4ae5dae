import type { Stats } from "node:fs";
import { readdir, stat } from "node:fs/promises";
import { join } from "node:path";
import { PlayfitError } from "../../../shared/base/errors.ts";
import { DAY_MS } from "../../../shared/base/text/units.ts";
import type { EditJournal } from "../../../shared/convert/trash/edit-journal.ts";
import type { Warning } from "../../../shared/plan/planner/plan.ts";
import { setModified } from "../../base/files/dates.ts";
import { withHandle } from "../../base/files/disk.ts";
import { exists, flushFile, statOf } from "../../base/files/durable.ts";
import { isHalfEdited, isMarkedEditing, unmarkEditing } from "../../base/files/half-edited.ts";
import { showsChange } from "../../base/files/identity.ts";
import type { Workspace } from "../../base/files/workspace.ts";
import { filmOf, journalIn, progressAt, replaceByOldCopy, writeFilm } from "./edited-film.ts";
import { isWrittenSince } from "./originals.ts";
import { type EditEntry, editIdOf, saveRecord, underName } from "./record.ts";
import { changeState, clearAway, isInPlace } from "./swap.ts";

/** A film that is not in its folder may be on a pool's disk that is not mounted, or in an Arr's recycle bin. */
const AWAITED_MS = 30 * DAY_MS;

/** Ends an edit or an undo that was cut short. An edit stands if all of it was written, and else is taken back. */
export async function settleEdit(stored: EditEntry, workspace: Workspace): Promise<void> {
  const journal = await journalIn(stored);
  const entry = await underPresentName(stored, journal);
  const isAwaited = journal.spans.length > 0 && Date.now() - Date.parse(entry.record.swappedAt) < AWAITED_MS;
  if (isAwaited && !(await exists(filmOf(entry)))) return;
  const placed = await Promise.all(entry.record.sidecars.map((sidecar) => isInPlace(entry, sidecar)));
  // The sidecars go first, so where bytes follow, those bear witness.
  const isWhole = (await progressAt(entry, journal)) === "after" && (journal.spans.length > 0 || placed.every(Boolean));
  return entry.state === "journal" && isWhole ? finishEdit(entry) : takeBackEdit(entry, workspace);
}

/** Only the inode tells a film that was renamed from a copy of it. */
async function underPresentName(entry: EditEntry, journal: EditJournal): Promise<EditEntry> {
  if ((await progressAt(entry, journal)) !== "other") return entry;
  for (const name of await readdir(entry.folder)) {
    if ((await statOf(join(entry.folder, name)))?.ino !== entry.record.edit.inode) continue;
    const renamed = underName(entry, name);
    if ((await progressAt(renamed, journal)) === "other") continue;
    await saveRecord(renamed);
    return renamed;
  }
  return entry;
}

/** For a film that has all of its new bytes. The date that it is left with shows whether anyone writes to it later. */
export async function finishEdit(entry: EditEntry): Promise<void> {
  const { record, folder } = entry;
  const { dateMs } = record.edit;
  const film = filmOf(entry);
  if (await isMarkedEditing(editIdOf(entry), folder)) {
    // A power cut may have kept the new bytes and lost their date.
    const ns = BigInt(Math.round((dateMs ?? Date.now()) * 1000)) * 1000n;
    if ((await stat(film)).nlink === 1) await withHandle(film, "r", (file) => setModified(file, ns));
    await flushFile(film);
  }
  await saveRecord({ ...entry, record: { ...record, edit: { ...record.edit, leftMs: (await stat(film)).mtimeMs } } });
  await keepInTrash(entry);
}

async function keepInTrash(entry: EditEntry): Promise<void> {
  await unmarkEditing(editIdOf(entry), entry.folder);
  await changeState(entry, "record");
}

/** Gives the film its old bytes and date and removes the sidecars, from any point of an edit or of an earlier try. */
export async function takeBackEdit(entry: EditEntry, workspace: Workspace): Promise<void> {
  const journal = await journalIn(entry);
  if (journal.spans.length === 0) return clearAway(entry);
  const progress = await progressAt(entry, journal);
  if (progress === "other") return giveUp(entry);
  const hasOldBytes = progress === "before";
  const mayLackOldDate =
    (await stat(filmOf(entry))).ino === entry.record.edit.inode &&
    (await isMarkedEditing(editIdOf(entry), entry.folder));
  const obstacle =
    (!hasOldBytes || mayLackOldDate) && (await writeFilm(entry, journal, "before", workspace.assertHeld));
  if (obstacle && !hasOldBytes) {
    if (obstacle === "open-for-writing")
      throw new PlayfitError("locked", `Another program has "${filmOf(entry)}" open for writing; close it first.`);
    await replaceByOldCopy(entry, journal, workspace);
  }
  await clearAway(entry);
}

/** Nothing is written into a film that was replaced or changed. Where it may be the half-edited one, the user must hear. */
async function giveUp(entry: EditEntry): Promise<void> {
  if (await isHalfEdited(filmOf(entry)))
    await saveRecord({ ...entry, record: { ...entry.record, changedAt: new Date().toISOString() } });
  await keepInTrash(entry);
}

/** An Arr may set a film's date to that of its release, but a write never gives it one from before the edit. */
const CLOCKS_DIFFER_MS = 60_000;

/** A touch and a write that no sample shows look the same. */
async function isRedated(entry: EditEntry, stats: Stats): Promise<boolean> {
  const { result, edit, swappedAt } = entry.record;
  if (entry.state !== "record" || edit.leftMs === undefined || !showsChange(result.fingerprint)) return false;
  const isBackdated = stats.ino === edit.inode && stats.mtimeMs < Date.parse(swappedAt) - CLOCKS_DIFFER_MS;
  return !isBackdated && isWrittenSince(entry, { ...result, modifiedMs: edit.leftMs }, stats);
}

const REDATED: Warning = {
  code: "date-not-kept",
  message:
    "The film's date had changed since the edit, so it does not get its old one; its old header is back, and anything that another program wrote elsewhere in it stays",
};

/** An undo that fails before it has changed the film is given up, so that no later run ends it unasked. */
export async function undoEdit(entry: EditEntry, workspace: Workspace): Promise<Warning[]> {
  const journal = await journalIn(entry);
  if (journal.spans.length > 0 && (await progressAt(entry, journal)) === "other")
    throw new PlayfitError("unreadable", `The old header in "${entry.path}" is damaged, so the film stays as it is.`);
  const stats = await stat(filmOf(entry));
  const redated = await isRedated(entry, stats);
  // The old date would hide such a write from backups.
  const oldDateNs = redated ? `${Date.now()}000000` : entry.record.edit.oldDateNs;
  // The film may have been copied since, as by the undo of a later edit.
  const record = { ...entry.record, edit: { ...entry.record.edit, inode: stats.ino, oldDateNs } };
  await saveRecord({ ...entry, record });
  const undoing = await changeState({ ...entry, record }, "undo");
  await takeBackEdit(undoing, workspace).catch(async (error: unknown) => {
    const isUntouched =
      (await statOf(filmOf(entry)))?.mtimeMs === stats.mtimeMs && (await isInPlace(entry, record.result));
    if (entry.state === "record" && isUntouched) await keepInTrash(undoing).catch(() => {});
    throw error;
  });
  return redated ? [REDATED] : [];
}
