import { rename, rm, symlink, unlink } from "node:fs/promises";
import { join, relative, resolve } from "node:path";
import { omit } from "es-toolkit";
import { PlayfitError } from "../../../shared/base/errors.ts";
import { exists, flushFolder, inTheWay, moveWithoutOverwriting, writeDurably } from "../../base/files/durable.ts";
import { foldedName, remainsAfterRename } from "../../base/files/letter-case.ts";
import {
  readRecord,
  recordPathOf,
  recordsFolder,
  recordText,
  type Spot,
  type VersionRecord,
  type WrittenFile,
} from "../../base/files/version-record.ts";
import { hiddenFolder, makeFolderLike, type Workspace } from "../../base/files/workspace.ts";
import { carryFiles } from "./carry.ts";
import { resolveRecord } from "./entries.ts";
import { pathAt, type VersionEntry } from "./names.ts";
import { conditionOf } from "./written.ts";

// A record names each file before that file is there, and until it has gone. So whenever a run is killed, the folder
// has the old version or the new one, and nothing that playfit does not know for its own. All of this needs the lock.

/** The folder says who may look. Whoever may must be able to tell a version from an original. */
const READ_BY_ALL = 0o644;

/** Without an entry to keep, the record goes. */
export async function saveRecord(spot: Spot, record: VersionRecord, workspace: Workspace): Promise<void> {
  const path = recordPathOf(spot);
  if (!record.made && !record.next) return rm(path, { force: true });
  if (!(await exists(recordsFolder(spot.folder)))) {
    await makeFolderLike(recordsFolder(spot.folder));
    await Promise.all([hiddenFolder(spot.folder), spot.folder].map(flushFolder));
  }
  await writeDurably(path, recordText(record), READ_BY_ALL, join(workspace.path, "record"));
}

export const stored = (entry?: VersionEntry): VersionRecord["made"] => entry && omit(entry, ["folder"]);

/** The entry's own file at this path, if it has not been changed. */
async function ownFileAt(entry: VersionEntry | undefined, path: string): Promise<WrittenFile | undefined> {
  if (!entry) return undefined;
  for (const file of entry.files) {
    const own = pathAt(entry, file);
    const isThere = own === path || (foldedName(own) === foldedName(path) && !(await remainsAfterRename(own, path)));
    if (isThere && (await conditionOf(entry, file)) === "unchanged") return file;
  }
  return undefined;
}

/** What a change removed, and what it left because someone has changed it. */
export type Removal = { removed: string[]; left: string[] };

/** Removes an entry's unchanged files, its film first, but for those that `kept` has as well. */
export async function removeFiles(entry: VersionEntry, kept?: VersionEntry, isPreview = false): Promise<Removal> {
  const removal: Removal = { removed: [], left: [] };
  for (const file of entry.files.toReversed()) {
    const path = pathAt(entry, file);
    if (await ownFileAt(kept, path)) continue;
    const condition = await conditionOf(entry, file);
    if (condition === "unchanged" && !isPreview) await unlink(path);
    if (condition !== "gone") removal[condition === "unchanged" ? "removed" : "left"].push(path);
  }
  if (removal.removed.length > 0 && !isPreview) await flushFolder(entry.folder);
  return removal;
}

/** Finishes or takes back a change that was cut short, and gives the version that is then there. */
export async function settle(spot: Spot, workspace: Workspace): Promise<VersionEntry | undefined> {
  const record = await readRecord(recordPathOf(spot));
  if (!record) return undefined;
  const { entry, other } = await resolveRecord(spot.folder, record);
  if (entry && record.movingFrom) {
    const from = { ...record.movingFrom, folder: resolve(spot.folder, record.movingFrom.folder) };
    await carryFiles({ ...entry, ...from }, entry, workspace);
  }
  if (other) await removeFiles(other, entry);
  if (record.next || record.movingFrom) await saveRecord(spot, { made: stored(entry) }, workspace);
  return entry;
}

/** Takes the files of `old` that nobody has changed to the name and the folder of `moved`, which must be free. */
export async function renameEntry(
  old: VersionEntry,
  moved: VersionEntry,
  workspace: Workspace,
): Promise<VersionEntry | undefined> {
  const files: WrittenFile[] = [];
  for (const file of old.files) {
    if ((await conditionOf(old, file)) !== "unchanged") continue;
    const [from, to] = [pathAt(old, file), pathAt(moved, file)];
    if ((await exists(to)) && (await remainsAfterRename(from, to))) throw inTheWay(to);
    files.push(file);
  }
  const movingFrom = { folder: relative(moved.folder, old.folder), stem: old.stem };
  await saveRecord(moved, { made: stored({ ...moved, files }), movingFrom }, workspace);
  return settle(moved, workspace);
}

/** Throws unless each path is free, or holds a file of `old` that is still as playfit wrote it. */
export async function assertReplaceable(old: VersionEntry | undefined, paths: readonly string[]): Promise<void> {
  for (const path of paths) {
    if (!(await exists(path)) || (await ownFileAt(old, path))) continue;
    throw old?.files.some((file) => pathAt(old, file) === path) ? editedError(path) : inTheWay(path);
  }
}

export const editedError = (path: string): PlayfitError =>
  new PlayfitError(
    "exists",
    `"${path}" has been changed since playfit wrote it, so it is left as it is; delete it to have it made again.`,
  );

/** A file of the new version. One that is in place already has no `from`. */
export type Staged = { file: WrittenFile; from?: string };

export type Change = {
  old?: VersionEntry;
  next: Omit<VersionEntry, "files">;
  /** The film is the last, so that whatever watches the folder finds its subtitles already there. */
  staged: Staged[];
  workspace: Workspace;
};

/** Puts a new version in the place of a settled one, or of none. */
export async function commitVersion({ old, staged, workspace, ...change }: Change): Promise<Removal> {
  const next = { ...change.next, files: staged.map(({ file }) => file) };
  const moves = staged.flatMap(({ file, from }) => (from ? { from, to: pathAt(next, file), target: file.target } : []));
  const places = moves.map(({ to }) => to);
  await workspace.assertHeld();
  await assertReplaceable(old, places);
  try {
    if (moves.length > 0) await saveRecord(next, { made: stored(old), next: stored(next) }, workspace);
    for (const { from, to, target } of moves) {
      if (await ownFileAt(old, to)) await rename(from, to);
      // macOS would link what a symbolic link leads to.
      else await (target === undefined ? moveWithoutOverwriting(from, to) : symlink(target, to));
    }
    if (moves.length > 0) await flushFolder(next.folder);
    const dropped = old?.files.filter((file) => !next.files.includes(file)) ?? [];
    const { removed, left } = old ? await removeFiles({ ...old, files: dropped }, next) : { removed: [], left: [] };
    await saveRecord(next, { made: next.files.length > 0 ? stored(next) : undefined }, workspace);
    return { removed, left };
  } catch (error) {
    // If this fails as well, the record stays for the next run.
    await settle(next, workspace).catch(() => {});
    throw error;
  }
}
