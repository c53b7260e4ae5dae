import { basename, dirname, join, resolve } from "node:path";
import { changeInWords } from "../../../shared/convert/trash/change.ts";
import type { Warning } from "../../../shared/plan/planner/plan.ts";
import { exists, statOf } from "../../base/files/durable.ts";
import { isHalfEdited } from "../../base/files/half-edited.ts";
import { beginsAs, sampleAlike, seemsToHave, sizeIn } from "../../base/files/identity.ts";
import { foldedName, ignoresCase, spelledOnDisk } from "../../base/files/letter-case.ts";
import { claimWorkspace, hiddenFolder, type Workspace } from "../../base/files/workspace.ts";
import { goneOf, readGoneLog } from "./gone.ts";
import { keptOriginal } from "./kept.ts";
import { type LeftFile, leftBehindBy, setResultAside } from "./left-behind.ts";
import { forgetTrashFolder } from "./notes.ts";
import { assertRestorable, whyNoOriginal } from "./obstacles.ts";
import { examined } from "./originals.ts";
import { isEdit, saveRecord, type TrashEntry, trashEntries, trashFolders, underName } from "./record.ts";
import { recoverFolder } from "./recover.ts";
import { undoEdit } from "./settle-edit.ts";
import { changeState, isInPlace, rollBackSwap } from "./swap.ts";

export type Undone = {
  restored: string;
  /** The film in the result's place, where that is not playfit's and so was not removed. */
  kept?: string;
  warnings: Warning[];
};

/** A sweep holds a film's lock for a moment, which must not turn a person away. */
const LOCK_TRIES = 12;

/** The last swap that `path` took part in: by its old name, its new name, or its content if it was renamed since. */
export async function lastSwapOf(path: string, known?: readonly TrashEntry[]): Promise<TrashEntry | undefined> {
  const [folder, name] = [dirname(path), basename(path)];
  const entries = known ?? (await trashEntries(folder));
  if (entries.length === 0) return undefined;
  const spelling = (await ignoresCase(hiddenFolder(folder))) ? foldedName : (each: string): string => each;
  const named = entries.find(({ record: { original, result } }) =>
    [original.name, result.name].map(spelling).includes(spelling(name)),
  );
  const { size, ino } = (await statOf(path)) ?? {};
  for (const entry of entries.slice(0, named && entries.indexOf(named))) {
    const { result, edit } = entry.record;
    // A film that is half edited has no fingerprint to go by.
    if (edit && edit.inode === ino && entry.state !== "record" && (await isHalfEdited(path)))
      return underName(entry, name);
    if (size !== sizeIn(result.fingerprint) || sampleAlike(named?.record.result.fingerprint, result.fingerprint))
      continue;
    if (!(await seemsToHave(path, result.fingerprint)) || (await isInPlace(entry, result))) continue;
    // Two copies of a film give the same result, and this one may have had an original of its own.
    if (sampleAlike(goneOf(await readGoneLog(), path)?.fingerprint, result.fingerprint)) continue;
    return underName(entry, name);
  }
  return named;
}

export async function undo(given: string): Promise<Undone> {
  const path = await spelledOnDisk(resolve(given));
  const folder = dirname(path);
  const interrupted = await lastSwapOf(path);
  await recoverFolder(folder);
  // An edit that was cut short and has now been taken back is the last change, so the one before it stays.
  const isCutShort =
    interrupted && (interrupted.state === "undo" || (interrupted.state === "journal" && isEdit(interrupted)));
  if (isCutShort && !(await exists(interrupted.path))) {
    return { restored: join(folder, interrupted.record.original.name), warnings: [] };
  }
  const found = await lastSwapOf(path);
  if (!found) throw await whyNoOriginal(path);
  const workspace = await claimWorkspace(join(folder, found.record.original.name), folder, LOCK_TRIES);
  try {
    // Another run may have ended it, or converted the film again, before the lock was free.
    const entry = await lastSwapOf(path);
    if (entry?.path !== found.path) throw await whyNoOriginal(path);
    return await restore(entry, workspace);
  } finally {
    await workspace.release();
  }
}

async function restore(stored: TrashEntry, workspace: Workspace): Promise<Undone> {
  await assertRestorable(stored);
  const left = await leftBehindBy(stored);
  const entry = await examined(stored);
  const warnings: Warning[] = [];
  if (isEdit(entry)) warnings.push(...(await undoEdit(entry, workspace)));
  else left.push(...(await undoSwap(entry, stored.record.original.fingerprint)));
  // Another file may have taken the name in that instant.
  if (await exists(entry.path)) await assertRestorable(entry);
  if ((await trashFolders(entry.folder)).length === 0) await forgetTrashFolder(entry.folder);
  for (const { message } of left) warnings.push({ code: "left-behind", message });
  if (entry.record.changedAt && !isEdit(entry))
    warnings.push({
      code: "original-changed",
      message: `The original ${changeInWords(false)}; it is back as it is now`,
    });
  const kept = left.find(({ isFilm }) => isFilm)?.path;
  return { restored: join(entry.folder, entry.record.original.name), kept, warnings };
}

/** Gives the result where that had to be set aside. */
async function undoSwap(entry: TrashEntry, atSwap: string): Promise<LeftFile[]> {
  const left: LeftFile[] = [];
  const file = await keptOriginal(entry);
  if (file && !(await beginsAs(file.path, atSwap))) {
    if (await isInPlace(entry, entry.record.result)) left.push(await setResultAside(entry));
    entry.record.sidecars = [];
  }
  await saveRecord(entry);
  await rollBackSwap(await changeState(entry, "undo"));
  return left;
}
