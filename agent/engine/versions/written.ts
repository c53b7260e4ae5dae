import type { Stats } from "node:fs";
import { lstat, readlink, stat } from "node:fs/promises";
import { basename, dirname, join, relative, resolve } from "node:path";
import { statOf } from "../../base/files/durable.ts";
import { areOneFile, type FileState, fingerprint, isWhollySampled } from "../../base/files/identity.ts";
import { realPathOf } from "../../base/files/paths.ts";
import type { Origin, WrittenFile } from "../../base/files/version-record.ts";
import { pathAt, type VersionEntry } from "./names.ts";

type Dated = Pick<WrittenFile, "size" | "modifiedMs">;

export const datedAs = ({ size, mtimeMs }: Stats): Dated => ({ size, modifiedMs: mtimeMs });

export const isDatedAs = (stats: Stats, { size, modifiedMs }: Dated): boolean =>
  stats.size === size && stats.mtimeMs === modifiedMs;

/** Notes a file that is about to be put in place. */
export async function describeFile(
  path: string,
  known: Omit<WrittenFile, keyof Dated | "inode" | "fingerprint">,
): Promise<WrittenFile> {
  const stats = await lstat(path);
  const content = stats.isSymbolicLink()
    ? { fingerprint: "", target: await readlink(path) }
    : { fingerprint: await fingerprint(path) };
  return { ...known, ...datedAs(stats), inode: stats.ino, ...content };
}

/** `folder` is the version's. A fingerprint that is known spares the reading. */
export async function originOf({ path, stats }: FileState, folder: string, print?: string): Promise<Origin> {
  const [from, to] = await Promise.all([realPathOf(folder), realPathOf(dirname(path))]);
  const where = { name: basename(path), folder: to, relativeFolder: relative(from, to), disk: stats.dev };
  return { ...where, ...datedAs(stats), fingerprint: print ?? (await fingerprint(path)) };
}

/** Where the record has the original, by its whole path and as seen from the version. */
export async function recordedOriginals({ original, folder }: VersionEntry): Promise<string[]> {
  if (!original) return [];
  const folders = [original.folder, resolve(await realPathOf(folder), original.relativeFolder)];
  return [...new Set(folders)].map((each) => join(each, original.name));
}

/** A new date alone changes no film. */
export async function isSameFilm({ path, stats }: FileState, origin: Origin): Promise<boolean> {
  return stats.size === origin.size && (isDatedAs(stats, origin) || (await fingerprint(path)) === origin.fingerprint);
}

export type Condition = "unchanged" | "changed" | "gone";

/** A `glance` believes the size and the date. It will not do before a file is removed or replaced. */
export async function conditionOf(entry: VersionEntry, file: WrittenFile, { glance = false } = {}): Promise<Condition> {
  const path = pathAt(entry, file);
  const stats = await statOf(path);
  if (!stats) return "gone";
  const isUnchanged =
    file.link === "symbolic"
      ? stats.isSymbolicLink() && (await readlink(path)) === file.target
      : stats.isFile() &&
        ((glance && isDatedAs(stats, file)) ||
          (file.link === "hard" && (await isLinkToOriginal(entry, file, stats))) ||
          (await hasItsContent({ path, stats }, file)));
  return isUnchanged ? "unchanged" : "changed";
}

async function hasItsContent({ path, stats }: FileState, file: WrittenFile): Promise<boolean> {
  if (stats.size !== file.size) return false;
  // A copy of the whole mirror has new dates, but new inodes too. The same file with a new date has been written to.
  const isWrittenTo = !isDatedAs(stats, file) && stats.ino === file.inode && !isWhollySampled(file.size);
  return !isWrittenTo && (await fingerprint(path)) === file.fingerprint;
}

/** A hard link changes with its original, and holds nothing that the original does not. */
async function isLinkToOriginal(entry: VersionEntry, file: WrittenFile, stats: Stats): Promise<boolean> {
  if (stats.nlink <= 1) return false;
  // The original may have another name by now, or be in the trash.
  if (stats.ino === file.inode && stats.size === file.size) return true;
  for (const path of await recordedOriginals(entry)) {
    const original = await stat(path).catch(() => undefined);
    if (areOneFile(stats, original)) return true;
  }
  return false;
}
