import { stat } from "node:fs/promises";
import type { Version } from "../../base/config/versions.ts";
import { exists } from "../../base/files/durable.ts";
import type { FileState } from "../../base/files/identity.ts";
import { assertOriginal, recordPathOf, type Spot } from "../../base/files/version-record.ts";
import type { Workspace } from "../../base/files/workspace.ts";
import { shareRecord } from "./carry.ts";
import { commitVersion, editedError, renameEntry, settle } from "./commit.ts";
import { entryAt } from "./entries.ts";
import { withSpot } from "./folders.ts";
import { filmOf, filmPathOf, pathAt, type Site, siteOf, type VersionEntry } from "./names.ts";
import { removeFolderFiles, removeVersion } from "./remove.ts";
import { rivalOf } from "./state.ts";
import { openSite, refreshVersion, type SiteChange, stageLink, writeVersion } from "./write.ts";
import { conditionOf, isSameFilm, originOf } from "./written.ts";

/**
 * Takes the version at `from` to where `version` has that of `original`: after a rename, a new label or a new mirror.
 * Nothing is encoded. It can be cut short and run again. For `from`, an entry or a `siteOf` will do.
 */
export async function moveVersion(
  { folder, stem, depth }: Spot & { depth: number },
  version: Version,
  original: string,
): Promise<SiteChange> {
  await assertOriginal(original);
  const from = { folder, stem, depth };
  const source = { path: original, stats: await stat(original) };
  const site = siteOf(version.place, original);
  if (await isAnothers(await entryAt(from), source)) return { isNew: false, removed: [], left: [] };
  const isOneRecord = await shareRecord(from, site);
  let before: string | undefined;
  if (await exists(recordPathOf(from))) {
    await withSpot(site, async (workspace) => {
      const move = async (old?: VersionEntry): Promise<void> => {
        before = old && filmPathOf(old);
        if (old) await moveEntry({ old, site, version, source, workspace, isOneRecord });
      };
      // A move that was cut short is finished here, and leaves nothing to move.
      const there = await settle(site, workspace);
      if (isOneRecord) return move(there);
      return withSpot(from, async (its) => move(await settle(from, its)));
    });
  }
  // What was not taken along, such as the old link, is no longer wanted.
  const rest = isOneRecord ? { removed: [], left: [] } : await removeVersion(from);
  await removeFolderFiles(folder, depth);
  return { ...(await refreshVersion(version, original)), ...rest, before };
}

/** `Film.avi` takes nothing along where the version of that stem is `Film.mkv`'s. */
async function isAnothers(entry: VersionEntry | undefined, source: FileState): Promise<boolean> {
  if (!entry?.original || (await isSameFilm(source, entry.original))) return false;
  return (await rivalOf(entry, source)) !== undefined;
}

type Move = {
  old: VersionEntry;
  site: Site;
  version: Version;
  source: FileState;
  workspace: Workspace;
  isOneRecord: boolean;
};

async function moveEntry({ old, site, version, source, workspace, isOneRecord }: Move): Promise<void> {
  const film = filmOf(old);
  const condition = film ? await conditionOf(old, film) : "gone";
  if (!film || !old.original || condition === "gone") return;
  if (condition === "changed") throw editedError(pathAt(old, film));
  const there = isOneRecord ? { state: "outdated", entry: old } : await openSite(version, source, workspace);
  // The new name has a version of its own already.
  if (there.state === "current" || there.state === "unsure") return;

  const isSame = await isSameFilm(source, old.original);
  if (film.link && (film.link !== "copy" || site.label !== undefined)) {
    if (!isSame || site.label !== undefined) return;
    const own = [await stageLink(source.path, site.folder, workspace)];
    return void (await writeVersion({ version, source, old: there.entry, own, planning: old, workspace }));
  }

  if (there.entry && !isOneRecord) await commitVersion({ old: there.entry, next: there.entry, staged: [], workspace });
  const { folder, stem, label, depth } = site;
  // If the original has changed as well, the version serves under the new name until it is made again.
  const now = await originOf(source, folder, old.original.fingerprint);
  const original = isSame ? now : { ...now, size: old.original.size, modifiedMs: old.original.modifiedMs };
  await renameEntry(old, { ...old, version: version.name, folder, stem, label, depth, original }, workspace);
}
