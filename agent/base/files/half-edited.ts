import type { Stats } from "node:fs";
import { readdir, rm, writeFile } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { PlayfitError } from "../../../shared/base/errors.ts";
import { inTerminal, msg } from "../../../shared/base/text/message.ts";
import { flushFolder, statOf } from "./durable.ts";
import type { FileState } from "./identity.ts";
import { foldedName } from "./letter-case.ts";
import { shortHash } from "./owner.ts";
import { hiddenFolder } from "./workspace.ts";

// While a film's own bytes are being written, an empty file `.playfit/editing.<edit>.<name>.<inode>.<size>.<size>` says
// so. Whatever is about to read a film can thus ask with one listing, and need not read the trash.

const nameMark = (path: string): string => shortHash(foldedName(basename(path)));

const marksIn = async (folder: string, prefix = "editing."): Promise<string[]> =>
  (await readdir(hiddenFolder(folder)).catch(() => [])).filter((name) => name.startsWith(prefix));

/** `sizes` are the film's before and after the edit. */
export async function markEditing(edit: string, { path, stats }: FileState, sizes: number[]): Promise<void> {
  const home = hiddenFolder(dirname(path));
  const name = ["editing", edit, nameMark(path), stats.ino, Math.min(...sizes), Math.max(...sizes)].join(".");
  if (!(await statOf(join(home, name)))) await writeFile(join(home, name), "");
  await flushFolder(home);
}

export const isMarkedEditing = async (edit: string, folder: string): Promise<boolean> =>
  (await marksIn(folder, `editing.${edit}.`)).length > 0;

export async function unmarkEditing(edit: string, folder: string): Promise<void> {
  const marks = await marksIn(folder, `editing.${edit}.`);
  for (const name of marks) await rm(join(hiddenFolder(folder), name), { force: true });
  if (marks.length > 0) await flushFolder(hiddenFolder(folder));
}

/** The inode finds a film that was renamed, and the name one on a disk that numbers its files anew at each mount. */
export async function isHalfEdited(path: string): Promise<boolean> {
  const marks = await marksIn(dirname(path));
  const isOf = ({ ino, size }: Stats, [, , name, inode, least, most]: string[]): boolean =>
    (name === nameMark(path) || inode === `${ino}`) && size >= Number(least) && size <= Number(most);
  const stats = marks.length > 0 && (await statOf(path));
  return Boolean(stats && marks.some((mark) => isOf(stats, mark.split("."))));
}

export async function assertNotHalfEdited(path: string): Promise<void> {
  if (!(await isHalfEdited(path))) return;
  const orUndo = inTerminal(`, and so does "playfit undo" on this film`);
  throw new PlayfitError(
    "locked",
    msg`An edit of "${basename(path)}" is under way or was cut short, and nothing is lost; the next conversion in its folder mends it${orUndo}.`,
  );
}
