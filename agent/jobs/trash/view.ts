import { basename, dirname, join } from "node:path";
import type { OriginalJson } from "../../../shared/api/trash.ts";
import { remembered } from "../../../shared/base/text/remember.ts";
import { explain } from "../../base/files/explain.ts";
import { isWithin } from "../../base/files/paths.ts";
import { leftBehindBy } from "../../engine/trash/left-behind.ts";
import { assertRestorable, laterWorkFirst } from "../../engine/trash/obstacles.ts";
import type { Original } from "../../engine/trash/originals.ts";
import { isEdit, type TrashEntry, trashEntries } from "../../engine/trash/record.ts";
import type { Listed } from "../../engine/trash/survey.ts";
import { lastSwapOf } from "../../engine/trash/undo.ts";

export const idOf = ({ entry }: Original): string => basename(entry.path).slice("trash.".length);
export const resultOf = ({ entry }: Original): string => join(entry.folder, entry.record.result.name);

/** Whether `path` is the original's old path, its result's, or a folder above them. */
export const isAt = (original: Original, path: string): boolean =>
  [original.path, resultOf(original)].some((each) => isWithin(path, each));

/** Whether a folder's trash can have an original that `isAt` the path. */
export const mayHold = (folder: string, path: string): boolean => isWithin(path, folder) || dirname(path) === folder;

export async function assertUndoable(original: Original, entries?: readonly TrashEntry[]): Promise<void> {
  const last = await lastSwapOf(resultOf(original), entries);
  if (last?.path !== original.entry.path) throw laterWorkFirst(resultOf(original));
  await assertRestorable(original.entry);
}

export async function originalsJson(originals: readonly Listed[]): Promise<OriginalJson[]> {
  const byFolder = new Map<string, Promise<TrashEntry[]>>();
  const items: OriginalJson[] = [];
  for (const original of originals) {
    const { entry, path, file, bytes, swappedAt, expiresAt, isChanged } = original;
    const outlook = await remembered(byFolder, entry.folder, () => trashEntries(entry.folder))
      .then((entries) => assertUndoable(original, entries))
      .then(() => leftBehindBy(entry))
      .then(
        (left) => ({ undoable: true, undoProblem: null, leaves: left.map((each) => each.path) }),
        (error: unknown) => {
          const { message, parts } = explain(error);
          return { undoable: false, undoProblem: { message, parts }, leaves: [] };
        },
      );
    const names = { id: idOf(original), path, result: resultOf(original), keptAt: file.path };
    items.push({ ...names, bytes, edit: isEdit(entry), swappedAt, expiresAt, changed: isChanged, ...outlook });
  }
  return items;
}
