import { copyFile, rename, rm, stat, unlink, utimes } from "node:fs/promises";
import { join } from "node:path";
import { hasCode } from "../../../shared/base/errors.ts";
import { exists, flushFile, flushFolder, inTheWay, moveWithoutOverwriting } from "../../base/files/durable.ts";
import { foldedName, remainsAfterRename } from "../../base/files/letter-case.ts";
import { inheritOwnership } from "../../base/files/ownership.ts";
import { realPathOf } from "../../base/files/paths.ts";
import { assertFreeSpace } from "../../base/files/space.ts";
import { readRecord, recordPathOf, type Spot } from "../../base/files/version-record.ts";
import type { Workspace } from "../../base/files/workspace.ts";
import { filmOf, pathAt, type VersionEntry } from "./names.ts";
import { conditionOf } from "./written.ts";

/** Leaves a flushed copy in the workspace, with the date, owner and mode of the file. */
export async function copyInto({ path: folder }: Workspace, name: string, from: string): Promise<string> {
  const copy = join(folder, name);
  const { size, atime, mtime } = await stat(from);
  await assertFreeSpace(folder, size);
  await copyFile(from, copy);
  await flushFile(copy);
  await utimes(copy, atime, mtime).catch(() => {});
  await inheritOwnership(from, { film: copy });
  return copy;
}

/** Names that differ only in letter case have one record, and so have two paths to one folder. */
export async function shareRecord(one: Spot, other: Spot): Promise<boolean> {
  if (foldedName(one.stem) !== foldedName(other.stem)) return false;
  const [a, b] = await Promise.all([one, other].map(({ folder }) => realPathOf(folder)));
  return a === b || (a !== undefined && b !== undefined && (await exists(a)) && !(await remainsAfterRename(a, b)));
}

async function moveFile(from: string, to: string, workspace: Workspace): Promise<void> {
  try {
    await rename(from, to);
  } catch (error) {
    if (!hasCode(error, "EXDEV")) throw error;
    await moveWithoutOverwriting(await copyInto(workspace, "moved", from), to);
    await flushFolder(join(to, ".."));
    await unlink(from);
  }
}

/** Moves an entry's files, its film last, and then drops its old record. It can be cut short and run again. */
export async function carryFiles(from: VersionEntry, to: VersionEntry, workspace: Workspace): Promise<void> {
  const isOneRecord = await shareRecord(from, to);
  // The old record goes last. Without it the move is over, and what has that name now is not this version's.
  const { made, next } = isOneRecord ? {} : ((await readRecord(recordPathOf(from))) ?? {});
  if (!isOneRecord && (next || !made || filmOf(made)?.fingerprint !== filmOf(to)?.fingerprint)) return;
  for (const file of to.files) {
    const [before, after] = [pathAt(from, file), pathAt(to, file)];
    if (before === after || (await conditionOf(from, file)) !== "unchanged") continue;
    // A disk that ignores letter case finds the file under its new name already.
    const there = (await remainsAfterRename(before, after)) ? await conditionOf(to, file) : "gone";
    if (there === "changed") throw inTheWay(after);
    await (there === "gone" ? moveFile(before, after, workspace) : unlink(before));
  }
  await flushFolder(to.folder);
  if (isOneRecord) return;
  await flushFolder(from.folder);
  await rm(recordPathOf(from), { force: true });
}
