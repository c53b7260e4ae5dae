import { opendir, stat, statfs } from "node:fs/promises";
import { dirname, relative, sep } from "node:path";
import { statOf } from "../base/files/durable.ts";
import { explain } from "../base/files/explain.ts";
import { isSpelledSo } from "../base/files/letter-case.ts";
import { isHiddenName, isIgnoredName } from "../base/files/walk.ts";
import type { Indexed } from "./file-index.ts";

async function isEmpty(folder: string): Promise<boolean> {
  for await (const _ of await opendir(folder)) return false;
  return true;
}

/** Why a library's folder cannot be taken at its word. A disk that is not mounted leaves an empty folder, or none. */
export async function rootProblem(root: string, hadFiles: boolean): Promise<string | undefined> {
  try {
    if (!(await isEmpty(root)) || !hadFiles) return undefined;
    return `"${root}" is empty, though it held films; check that its disk is mounted.`;
  } catch (error) {
    return explain(error).message;
  }
}

const TMPFS = 0x01021994;

export const diskOf = async (folder: string): Promise<number> => (await stat(folder)).dev;

/** Whether a folder that is missing would lie on a disk that is plainly mounted, and meant for films. */
export async function isOnMountedDisk(folder: string, roots: readonly string[]): Promise<boolean> {
  try {
    const parent = dirname(folder);
    const disk = await diskOf(parent);
    if (disk === (await diskOf(dirname(parent))) && (await isEmpty(parent))) return false;
    for (const root of roots) if (!(await rootProblem(root, true)) && (await diskOf(root)) === disk) return true;
    // A removable disk's own folder comes and goes, on the system's disk or in memory, as under /run/media.
    return disk !== (await diskOf("/")) && (await statfs(parent)).type !== TMPFS;
  } catch {
    return false;
  }
}

export async function nearestExisting(folder: string): Promise<string> {
  return (await statOf(folder)) || folder === dirname(folder) ? folder : nearestExisting(dirname(folder));
}

/** `disk` is the one that it was last seen on. */
type Listed = Pick<Indexed, "path" | "library"> & { disk?: string };

/** For a file that a scan did not meet. It is `unmounted` where the folder left in its place is on another disk. */
export async function presenceOf({ path, disk, library }: Listed): Promise<"there" | "deleted" | "unmounted"> {
  // An earlier release may have listed it. A disc's own folder is listed.
  const names = relative(library, path).split(sep);
  if (names.some(isHiddenName) || names.slice(0, -1).some(isIgnoredName)) return "deleted";
  try {
    // On a disk that ignores letter case, the old name still finds a file that was renamed only in that.
    if ((await statOf(path))?.isFile()) return (await isSpelledSo(path, library)) ? "there" : "deleted";
    const folder = await nearestExisting(dirname(path));
    if (folder.length < library.length) return "unmounted";
    const isOtherDisk = String((await stat(folder)).dev) !== disk;
    return (isOtherDisk || folder === library) && (await isEmpty(folder)) ? "unmounted" : "deleted";
  } catch {
    return "unmounted";
  }
}

/** For what cannot be taken back. An Arr may have put an import into a bare mount point, which then is not empty. */
export async function isSurelyDeleted(file: Listed): Promise<boolean> {
  if ((await rootProblem(file.library, true)) || (await presenceOf(file)) !== "deleted") return false;
  return file.disk === undefined || String(await diskOf(await nearestExisting(dirname(file.path)))) === file.disk;
}
