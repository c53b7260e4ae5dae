import { readdir } from "node:fs/promises";
import { basename, dirname, relative, sep } from "node:path";
import { hasCode } from "../../../shared/base/errors.ts";
import { exists } from "../../base/files/durable.ts";
import { recordNames, recordPathOf } from "../../base/files/version-record.ts";
import { clearDeadWorkspaces, hiddenFolder } from "../../base/files/workspace.ts";
import { type Removal, removeFiles, saveRecord, settle, stored } from "./commit.ts";
import { entryAt, foldersWithHidden } from "./entries.ts";
import { pruneFolders, withSpot } from "./folders.ts";
import { filmOf, pathAt, type VersionEntry } from "./names.ts";

type Place = Pick<VersionEntry, "folder" | "stem" | "depth">;

/** Removes what playfit wrote there and nobody has changed, and then the mirror's folders that this leaves empty. */
export async function removeVersion({ folder, stem, depth }: Place, { isPreview = false } = {}): Promise<Removal> {
  if (isPreview)
    return removeFiles(
      { version: "", folder, stem, depth, files: [], ...(await entryAt({ folder, stem })) },
      undefined,
      true,
    );
  const removal = await removeAt({ folder, stem, depth });
  await removeFolderFiles(folder, depth);
  return removal;
}

async function removeAt(spot: Place): Promise<Removal> {
  if (!(await exists(recordPathOf(spot)))) return { removed: [], left: [] };
  return withSpot(spot, async (workspace) => {
    const entry = await settle(spot, workspace);
    if (!entry) return { removed: [], left: [] };
    const removal = await removeFiles(entry);
    const film = filmOf(entry);
    // An edited film keeps its record, or it would be taken for an original.
    const isLeft = film && removal.left.includes(pathAt(entry, film));
    await saveRecord(spot, { made: isLeft ? stored({ ...entry, files: [film] }) : undefined }, workspace);
    return removal;
  });
}

/** A folder's posters and details go with the last thing that it holds. */
export async function removeFolderFiles(folder: string, depth: number): Promise<void> {
  const spot = { folder, stem: "", depth };
  const entry = await entryAt(spot);
  if (entry) {
    const own = [basename(hiddenFolder(folder)), ...entry.files.map(({ ending }) => ending)];
    const isLast = (await recordNames(folder)).length === 1;
    if (!isLast || (!entry.isUnsettled && (await readdir(folder)).some((name) => !own.includes(name)))) return;
    await removeAt(spot).catch((error: unknown) => {
      if (!hasCode(error, "locked")) throw error;
    });
  }
  await pruneFolders(folder, depth);
  if (depth > 0 && !(await exists(folder))) await removeFolderFiles(dirname(folder), depth - 1);
}

/** Removes the work files that killed runs left under a mirror's top, and the folders that held nothing else. */
export async function clearLeftovers(top: string, isMirror = true): Promise<void> {
  const folders: string[] = [];
  for await (const folder of foldersWithHidden(top)) folders.push(folder);
  for (const folder of folders.toReversed()) {
    await clearDeadWorkspaces(folder);
    const depth = isMirror && folder !== top ? relative(top, folder).split(sep).length : 0;
    if ((await recordNames(folder)).length <= 1) await removeFolderFiles(folder, depth);
  }
}
