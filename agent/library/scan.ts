import type { Dirent, Stats } from "node:fs";
import { availableParallelism } from "node:os";
import { basename, dirname } from "node:path";
import { uniq } from "es-toolkit";
import type { ProbeCost } from "../../shared/convert/pipeline/probe-quickly.ts";
import type { Tools } from "../../shared/convert/pipeline/task.ts";
import type { PlanAction } from "../../shared/plan/planner/plan.ts";
import type { Library } from "../base/config/agent-config.ts";
import { discAt, isDvdFileName } from "../base/files/discs.ts";
import { exists, statOf } from "../base/files/durable.ts";
import { explain } from "../base/files/explain.ts";
import { isHalfEdited } from "../base/files/half-edited.ts";
import { foldedName, isSpelledSo } from "../base/files/letter-case.ts";
import { isVersionFile } from "../base/files/version-record.ts";
import { type Found, isVideoName, videosAt } from "../base/files/walk.ts";
import { holdsHiddenFolder } from "../base/files/workspace.ts";
import { recoverFolder } from "../engine/trash/recover.ts";
import { examine, PROBE_EDITION } from "./examine.ts";
import { type FileIndex, type Indexed, modifiedOf } from "./file-index.ts";
import { listDisc } from "./list-disc.ts";
import { exclusionOf, type Located, libraryOf, wouldStayLinked } from "./locate.ts";
import { presenceOf } from "./mounts.ts";

export type Seen = Located & {
  action: PlanAction;
  /** The index did not have this content at this path. */
  isFresh: boolean;
};

export type Scan = {
  index: FileIndex;
  libraries: readonly Library[];
  tools: Tools;
  onFolder(folder: string): void;
  /** A folder with work files or trash, which may have come here with a rename. */
  onTrash(folder: string): void;
  onSeen(file: Seen): Promise<void>;
  onMoved(from: string, to: string): Promise<void>;
  /** The file's entry was made, changed or removed. */
  onChange(path: string): void;
  onProbed(path: string, cost: ProbeCost): void;
  willBeScanned(path: string): boolean;
};

export type ScanReport = {
  files: number;
  probed: number;
  /** Those of the probed files that were left to ffprobe. */
  byFfprobe: number;
  /** What playfit itself read of them all. */
  bytesRead: number;
  reads: number;
  removed: number;
  problems: { path: string; message: string }[];
};

/** One more than the cores, so that none is idle while a result is stored. */
const AT_ONCE = availableParallelism() + 1;

/** Brings the index up to date for some files and folders. Only new and changed files are probed. */
export async function scanPaths(scan: Scan, paths: readonly string[]): Promise<ScanReport> {
  // One file of a DVD decides what the others in its folder are.
  const isInDoubt = (path: string): boolean => isDvdFileName(path) && !scan.libraries.some(({ root }) => root === path);
  const scopes = uniq(paths.map((path) => (isInDoubt(path) ? dirname(path) : path)));
  const report: ScanReport = { files: 0, probed: 0, byFfprobe: 0, bytesRead: 0, reads: 0, removed: 0, problems: [] };
  const met = new Set<string>();
  const found = videosIn(scan, scopes);
  const worker = async (): Promise<void> => {
    for await (const { path, error, stats, disc } of found) {
      scan.tools.signal?.throwIfAborted();
      if (disc) {
        if (await listDisc(scan, disc)) met.add(disc.path);
        continue;
      }
      if (stats) {
        met.add(path);
        listAsUnusable(scan, path, stats, error);
        continue;
      }
      if (error) report.problems.push({ path, message: explain(error).message });
      // Where libraries nest, a file is met twice.
      if (error || met.has(path)) continue;
      met.add(path);
      if (!(await visit(scan, path, report))) met.delete(path);
    }
  };
  const failure = (await Promise.allSettled(Array.from({ length: AT_ONCE }, worker))).find(
    (each) => each.status === "rejected",
  );
  if (failure) throw failure.reason;

  // Last, so that a renamed file has been recognised by now.
  for (const scope of scopes) await forgetDeleted(scan, scope, met, report);
  return { ...report, files: met.size };
}

async function* videosIn({ libraries, onFolder, onTrash }: Scan, scopes: readonly string[]): AsyncGenerator<Found> {
  const isExcluded = exclusionOf(libraries);
  const onListed = (folder: string, entries: Dirent[]): void => void (holdsHiddenFolder(entries) && onTrash(folder));
  for (const scope of scopes) {
    // The watcher also reports the old name of what was renamed, which a disk that ignores letter case still finds.
    if (!(await isSpelledSo(scope, libraryOf(libraries, scope)?.root ?? scope))) continue;
    // A library's own folder may be a link; nothing in it is followed.
    const isFolder =
      libraries.some(({ root }) => root === scope) || (await statOf(scope).catch(() => {}))?.isDirectory();
    if (isExcluded(scope, isFolder)) continue;
    const disc = isFolder ? undefined : await discAt(scope);
    if (isFolder)
      yield* videosAt(scope, { onFolder: async (folder) => onFolder(folder), onListed, isExcluded, withDiscs: true });
    else if (disc || (isVideoName(scope) && !(await isVersionFile(scope)))) yield { path: scope, disc };
  }
}

async function visit(scan: Scan, path: string, report: ScanReport): Promise<boolean> {
  const { index } = scan;
  const library = libraryOf(scan.libraries, path);
  const stats = await statOf(path).catch(() => {});
  if (!library || !stats?.isFile()) return false;
  const row = index.get(path) ?? (await adoptRenamed(scan, path, stats));
  const isSame = row?.size === stats.size && row.modified === modifiedOf(stats);
  // A file that could not be read gets another try once its permissions may have been mended.
  const isSettled = isSame && !(row.error && stats.ctimeMs > row.checked);
  let action = row?.action ?? "refuse";
  // A hard link that comes or goes changes the ctime, and a VOB whose disc has gone is a film.
  const mayDiffer = isSettled && !row.error && (stats.ctimeMs > row.checked || isDvdFileName(path));
  const facts = mayDiffer ? index.factsOf(path) : undefined;
  const isOutdated =
    facts && (facts.disc || Boolean(facts.linked) !== (await wouldStayLinked({ path, library, stats })));
  if (!isSettled || isOutdated || row.settingsKey !== library.settingsKey || row.library !== library.root) {
    if (await isHalfEdited(path)) {
      await recoverFolder(dirname(path)).catch(() => {});
      // Where its edit is still under way, it keeps its entry until the next scan.
      return (await isHalfEdited(path)) || visit(scan, path, report);
    }
    const known = isSettled && index.factsOf(path).probeEdition === PROBE_EDITION ? index.mediaOf(path) : undefined;
    const served = (): string[] => index.servedDevices(path, library);
    const findings = await examine(scan.tools, { path, library, stats }, known, served, (cost) => {
      addCost(report, cost);
      scan.onProbed(path, cost);
    });
    // A job may have replaced it meanwhile.
    if (!known && !(await exists(path))) return false;
    index.put(path, library, stats, findings);
    action = findings.plan?.action ?? "refuse";
    scan.onChange(path);
  } else if (row.inode !== String(stats.ino) || row.disk !== String(stats.dev)) index.renumber(path, stats);
  const isFresh = row?.size !== stats.size || (!isSame && row.error !== null);
  await scan.onSeen({ path, library, stats, action, isFresh });
  return true;
}

function addCost(report: ScanReport, { bytes, reads, deferred }: ProbeCost): void {
  report.probed += 1;
  report.byFfprobe += deferred ? 1 : 0;
  report.bytesRead += bytes;
  report.reads += reads;
}

/** It cannot be opened, but the library must not seem to lack it. */
function listAsUnusable({ index, libraries, onChange }: Scan, path: string, stats: Stats, error: unknown): void {
  const library = libraryOf(libraries, path);
  if (!library || index.get(path)?.size === stats.size) return;
  index.put(path, library, stats, { error: explain(error) });
  onChange(path);
}

async function adoptRenamed({ index, onMoved }: Scan, path: string, stats: Stats): Promise<Indexed | undefined> {
  for (const row of index.lookalikes(stats)) {
    const isRelated = row.inode === String(stats.ino) || foldedName(basename(row.path)) === foldedName(basename(path));
    if (!isRelated || (await presenceOf(row)) !== "deleted" || !index.get(row.path)) continue;
    await onMoved(row.path, path);
    return index.get(path);
  }
  return undefined;
}

/** A video does unless it is a version, and of a disc only the part that stands for it. */
async function deservesEntry(path: string): Promise<boolean> {
  const disc = await discAt(path);
  return disc ? disc.path === path : isVideoName(path) && !(await isVersionFile(path));
}

async function forgetDeleted(
  { index, libraries, onChange, willBeScanned }: Scan,
  scope: string,
  met: Set<string>,
  report: ScanReport,
): Promise<void> {
  const unmounted = new Set<string>();
  const isExcluded = exclusionOf(libraries);
  for (const path of index.pathsAt(scope)) {
    const row = met.has(path) ? undefined : index.get(path);
    const isUnlisted = row && (isExcluded(path) || !(await deservesEntry(path)));
    const presence = isUnlisted ? "deleted" : row && (await presenceOf(row));
    if (row && presence === "unmounted" && !unmounted.has(row.library)) {
      unmounted.add(row.library);
      report.problems.push({ path, message: `"${path}" is out of reach; check that its disk is mounted.` });
    }
    // Its folder may just have been renamed, and only a file that is still listed can be recognised under the new name.
    if (presence !== "deleted" || willBeScanned(path === scope ? dirname(path) : path)) continue;
    index.remove(path);
    report.removed += 1;
    onChange(path);
  }
}
