import { existsSync, readdirSync, statSync } from "node:fs";
import { posix } from "node:path";
import { remove } from "./api.ts";
import { unmonitorsDeleted } from "./config/media-management.ts";
import { addFile, dropFile, listFolder, ownersFor, trackSidecars } from "./library.ts";
import { episodesIn, qualityIn } from "./names.ts";
import { definitionsOf } from "./qualities.ts";
import type { MediaFileRow, Owner, TitleRow } from "./rows.ts";
import { type ArrState, filesOf, ownersOf } from "./state.ts";
import { VIDEO_EXTENSION } from "./tables.ts";

/** A scan goes by the names of the file and of its folder alone, with scene numbering off (DiskScanService.cs). */
function ownersOfNew(arr: ArrState, title: TitleRow, path: string): Owner[] {
  const names = posix.join(title.folder, path).split("/").reverse().slice(0, 2).join(" ");
  const parsed = episodesIn(names);
  if (parsed) return ownersFor(arr, title, parsed);
  return !arr.isSonarr && /\b(19|20)\d\d\b/.test(names) ? [title] : [];
}

/**
 * A file of the same quality is no downgrade, and takes the other's place (UpgradeSpecification.cs). Where the name gives
 * no quality the real app looks at the picture, and this one takes the worst case.
 */
function isWorse(arr: ArrState, path: string, rival: MediaFileRow): boolean {
  const weightOf = (id?: number): number =>
    definitionsOf(arr.app, arr.isV3).find(({ quality }) => quality.id === id)?.weight ?? 0;
  const named = qualityIn(posix.basename(path));
  return named !== undefined && weightOf(arr.quality(named).quality.id) < weightOf(rival.quality?.quality.id);
}

async function apply(arr: ArrState, title: TitleRow, listing: string[]): Promise<void> {
  const exists = (path: string) => existsSync(arr.localPath(title, path));
  const bereft = [];
  for (const file of filesOf(arr, title)) {
    if (!listing.includes(file.relativePath)) {
      bereft.push(...ownersOf(arr, file));
      await dropFile(arr, file, "missingFromDisk");
    } else if (arr.isSonarr && ownersOf(arr, file).length === 0) {
      await dropFile(arr, file, "noLinkedEpisodes");
    } else if (exists(file.relativePath)) {
      file.size = statSync(arr.localPath(title, file.relativePath)).size;
    }
  }

  for (const path of listing.filter((path) => VIDEO_EXTENSION.test(path) && exists(path))) {
    if (filesOf(arr, title).some((file) => file.relativePath === path)) continue;
    const owners = ownersOfNew(arr, title, path);
    if (owners.length === 0) continue;
    const rival = arr.files.find(({ id }) => owners.some((owner) => owner.fileId === id));
    // One that is spared now is taken as soon as the rival is missing, so it is a violation too.
    const isSpared = rival !== undefined && isWorse(arr, path, rival);
    const verb = isSpared ? "saw" : "took";
    if (rival) arr.violations.push(`a scan ${verb} "${path}" as a second copy of "${rival.relativePath}"`);
    if (isSpared) continue;
    addFile(arr, title, path, owners);
  }

  for (const owner of bereft) if (unmonitorsDeleted(arr) && owner.fileId === 0) owner.monitored = false;
  const gone = arr.extras.filter((extra) => extra.titleId === title.id && !exists(extra.relativePath));
  for (const extra of gone) remove(arr.extras, extra);
  for (const file of filesOf(arr, title)) trackSidecars(arr, file, listing);
}

/** Lists the folder now. The function it gives acts on that listing, however stale it has become. */
export function beginScan(arr: ArrState, title: TitleRow): () => Promise<void> {
  // A missing or empty root looks like a share that is not mounted.
  if (!arr.root || !existsSync(arr.root) || readdirSync(arr.root).length === 0) return async () => {};
  const listing = listFolder(arr, title);
  const knownIds = new Set(filesOf(arr, title).map(({ id }) => id));
  return () => {
    // Records made since the listing are not missing: the real app cleans up right after it lists.
    const newer = filesOf(arr, title).filter(({ id }) => !knownIds.has(id));
    return apply(arr, title, [...listing, ...newer.map((file) => file.relativePath)]);
  };
}
