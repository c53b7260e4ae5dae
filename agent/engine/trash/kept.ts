import { rename, rm, statfs, unlink } from "node:fs/promises";
import { basename, join } from "node:path";
import { hasCode } from "../../../shared/base/errors.ts";
import { makeLink, statOf, tryLink } from "../../base/files/durable.ts";
import type { FileState } from "../../base/files/identity.ts";
import { FUSE } from "../../base/files/writers.ts";
import type { TrashEntry } from "./record.ts";

// An original is never copied into the trash, since a writer that still holds it must go on writing to the kept file.
// A mergerfs pool that preserves paths may have put the entry on another of its disks, and then refuses the move:
// https://github.com/trapexit/mergerfs/blob/master/mkdocs/docs/config/rename_and_link.md
// The film's own folder is always on the film's disk, so there the original waits beside the film, under a hidden name.

type Place = Pick<TrashEntry, "folder" | "path">;

export const insideEntry = ({ path }: Place): string => join(path, "original.kept");
export const editBytes = ({ path }: Pick<Place, "path">): string => join(path, "edit.kept");
export const besideFilm = ({ folder, path }: Place): string => join(folder, `.playfit.${basename(path)}.kept`);

/** Of an edit, only the bytes that it changed are kept. */
export async function keptOriginal(entry: Place): Promise<FileState | undefined> {
  for (const path of [insideEntry(entry), besideFilm(entry), editBytes(entry)]) {
    const stats = await statOf(path);
    if (stats?.isFile()) return { path, stats };
  }
  return undefined;
}

/** With its rename-exdev option, mergerfs answers a move that it cannot make with a symbolic link, so it is asked first. */
async function isOnOtherDisk(original: string, entry: Place): Promise<boolean> {
  if ((await statfs(entry.path).catch(() => undefined))?.type !== FUSE) return false;
  const trial = join(entry.path, "trial");
  await rm(trial, { force: true });
  const outcome = await makeLink(original, trial);
  await rm(trial, { force: true });
  return outcome === "other-disk";
}

export async function moveToTrash(original: string, entry: Place): Promise<void> {
  if (await isOnOtherDisk(original, entry)) return rename(original, besideFilm(entry));
  await rename(original, insideEntry(entry)).catch((error: unknown) => {
    if (!hasCode(error, "EXDEV")) throw error;
    return rename(original, besideFilm(entry));
  });
}

/** Gives false where the disk has no hard links. */
export const linkIntoTrash = async (original: string, entry: Place): Promise<boolean> =>
  (await tryLink(original, insideEntry(entry))) || tryLink(original, besideFilm(entry));

/** Moves an entry to another folder, and gives whether it could. At every step an entry has the original. */
export async function moveEntry(from: Place, to: Place): Promise<boolean> {
  const isBeside = (await keptOriginal(from))?.path === besideFilm(from);
  if (isBeside && !(await statOf(besideFilm(to))) && !(await tryLink(besideFilm(from), besideFilm(to)))) return false;
  const hasMoved = await rename(from.path, to.path).then(
    () => true,
    () => false,
  );
  if (isBeside) await unlink(besideFilm(hasMoved ? from : to));
  return hasMoved;
}
