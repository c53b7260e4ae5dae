import { dirname } from "node:path";
import { isHalfEdited } from "../../base/files/half-edited.ts";
import { clearDeadWorkspaces, tidyHiddenFolder, type Workspace } from "../../base/files/workspace.ts";
import { noteTrashFolder } from "./notes.ts";
import { underLock } from "./originals.ts";
import { isEdit, type TrashEntry, trashEntries } from "./record.ts";
import { settleEdit } from "./settle-edit.ts";
import { finishSwap, isInPlace, rollBackSwap } from "./swap.ts";

/** The last recovery that this process has begun in each folder, until it ends. */
const underWay = new Map<string, Promise<void>>();

/** Finishes or rolls back whatever a killed run left in a folder, and notes its trash for the next sweep. */
export async function recoverFolder(folder: string): Promise<void> {
  // Side by side, one would find the other's lock, and its caller would go on with a film that is not mended yet.
  const next = (): Promise<void> => recover(folder);
  const recovery = underWay.get(folder)?.then(next, next) ?? next();
  underWay.set(folder, recovery);
  await recovery.finally(() => underWay.get(folder) === recovery && underWay.delete(folder));
}

async function recover(folder: string): Promise<void> {
  const entries = await trashEntries(folder).catch(() => []);
  if (entries.length > 0) await noteTrashFolder(folder);
  for (const entry of entries) if (entry.state !== "record") await underLock(entry, settle);
  await clearDeadWorkspaces(folder);
  await tidyHiddenFolder(folder);
}

/** For whatever is about to read a film and may write. It costs one listing. */
export async function mendIfHalfEdited(path: string): Promise<void> {
  if (await isHalfEdited(path)) await recoverFolder(dirname(path));
}

async function settle(entry: TrashEntry, workspace: Workspace): Promise<void> {
  // Its owner may have finished in the meantime.
  if (entry.state === "record") return;
  // Such a film stays marked, so nothing reads it and the folder's others need not wait. An undo says what is wrong.
  if (isEdit(entry)) return settleEdit(entry, workspace).catch(() => {});
  const resultIsIn = entry.state === "journal" && (await isInPlace(entry, entry.record.result));
  return resultIsIn ? finishSwap(entry) : rollBackSwap(entry);
}
