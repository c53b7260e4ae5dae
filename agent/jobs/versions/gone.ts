import { basename, dirname, join, parse } from "node:path";
import { looksLikeUpgrade } from "../../../shared/stack/versions/upgrade.ts";
import { foldedName } from "../../base/files/letter-case.ts";
import { isVideoName, listFolder, withoutVersions } from "../../base/files/walk.ts";
import { siteOf } from "../../engine/versions/names.ts";
import type { Indexed } from "../../library/file-index.ts";
import { exclusionOf } from "../../library/locate.ts";
import { isSurelyDeleted } from "../../library/mounts.ts";
import { PRIORITIES } from "../queue/intake.ts";
import { formerSpot, removeFiles } from "./disk-changes.ts";
import type { Keeping } from "./needs.ts";
import { type Subject, subjectAt } from "./subject.ts";
import { blankEntry, type Entry } from "./version-index.ts";

/** The index says at once whose version it is. Its files follow at the next look. */
export function noteMove({ config, db, index }: Keeping, entry: Entry, to: string): void {
  const [old, now] = [entry.original, to].map((path) => subjectAt(config.current, entry.version, path));
  if (!old || !now) return;
  const { folder, stem, depth } = siteOf(old.version.place, entry.original);
  const there = index.get(entry.version, to);
  const kept = there?.path ? there : entry;
  // What lies there may be the version of another film of the same name.
  const isForeign = entry.state === "failed" && !entry.path;
  db.transaction(() => {
    if (kept === entry) index.move(entry, to);
    else index.remove(entry);
    index.put({
      ...kept,
      original: to,
      library: now.library.root,
      stamp: undefined,
      // Its name may be what it failed by.
      outcome: kept.outcome?.state === "failed" ? undefined : kept.outcome,
      isAsked: entry.isAsked ?? there?.isAsked,
      isFollowed: entry.isFollowed ?? there?.isFollowed,
      urgency: there?.urgency ?? entry.urgency,
      movedFrom: [
        ...(there?.movedFrom ?? []),
        ...(entry.movedFrom ?? formerSpot(old, entry) ?? []),
        ...(isForeign ? [] : [{ folder, stem, depth }]),
      ],
    });
  });
}

/** `heir` is the film to look at next. With `isHeld`, the version stays for now, and must be looked at again. */
type Fate = { heir?: string; isHeld?: boolean };

/** Decides on a version whose original the library no longer lists. */
export async function followGone(keeping: Keeping, subject: Subject, entry: Entry): Promise<Fate> {
  const { index, places } = keeping;
  if (!(await isSurelyDeleted({ ...entry, path: entry.original }))) return {};
  const siblings = await filmsIn(keeping, dirname(entry.original));
  // A film in another container or letter case has the same version, which its job replaces.
  const twin = siblings.find((path) => foldedName(parse(path).name) === foldedName(parse(entry.original).name));
  const heir = twin ?? renamedTo(keeping, entry);
  if (heir) {
    noteMove(keeping, index.get(entry.version, entry.original) ?? entry, heir);
    return { heir };
  }
  const upgrade = siblings.find((path) => isUpgradeOf(keeping, entry.original, path));
  if (upgrade && entry.upgradedTo !== upgrade) {
    handOver(keeping, subject, entry, upgrade);
    return { heir: upgrade, isHeld: true };
  }
  if (upgrade && bridgesGap(keeping, subject, entry, upgrade)) return { isHeld: true };
  if (await places.missingDisk(subject.version)) return { isHeld: true };
  await removeFiles(keeping, subject, entry, upgrade ? "its original was upgraded" : "its original is gone");
  index.remove(entry);
  return {};
}

/** From the disk, since a scan leaves a file alone while it is being copied. */
async function filmsIn({ config }: Keeping, folder: string): Promise<string[]> {
  const entries = await withoutVersions(folder, await listFolder(folder).catch(() => []));
  const isExcluded = exclusionOf(config.current.libraries);
  const paths = entries.filter((each) => each.isFile() && isVideoName(each.name)).map(({ name }) => join(folder, name));
  return paths.filter((path) => !isExcluded(path));
}

/** For a rename that no scan has seen as one, such as before the database was new. */
function renamedTo({ config, libraries, index }: Keeping, entry: Entry): string | undefined {
  const { version, original, identity = "", inode } = entry;
  const [size = 0, mtimeMs = 0] = identity.split("-").map(Number);
  const isIt = (row: Indexed): boolean => !inode || row.inode === inode || basename(row.path) === basename(original);
  const lacksIt = (path: string): boolean =>
    subjectAt(config.current, version, path) !== undefined && !index.get(version, path)?.path;
  return libraries.index.lookalikes({ size, mtimeMs }).find((row) => isIt(row) && lacksIt(row.path))?.path;
}

/** Radarr keeps one file in a film's folder, whatever their names. */
function isUpgradeOf({ jobs }: Keeping, old: string, path: string): boolean {
  return looksLikeUpgrade(old, path) || jobs.importOf(path)?.facts?.kind === "radarr";
}

function handOver({ db, index }: Keeping, { library }: Subject, entry: Entry, upgrade: string): void {
  const next = index.get(entry.version, upgrade) ?? blankEntry(entry.version, upgrade, library);
  db.transaction(() => {
    index.put({
      ...next,
      stamp: undefined,
      isAsked: next.isAsked ?? entry.isAsked,
      isFollowed: next.isFollowed ?? entry.isFollowed,
      urgency: next.urgency ?? (entry.path ? { origin: "scan", priority: PRIORITIES.webhook } : undefined),
    });
    index.put({ ...entry, upgradedTo: upgrade });
  });
}

/** The old version serves until the new one is there, unless the new one needs its room. */
function bridgesGap({ index, jobs }: Keeping, { version }: Subject, entry: Entry, upgrade: string): boolean {
  const isShortOfRoom = jobs.activeVersionAt(upgrade, entry.version)?.waiting?.reason === "low-disk";
  const isComing = index.get(entry.version, upgrade)?.state === "wanted";
  return entry.path !== null && isComing && !isShortOfRoom && version.choice.maxSize === undefined;
}
