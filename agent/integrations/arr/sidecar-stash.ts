import { constants, type Dirent } from "node:fs";
import { copyFile, lstat, rename, rm } from "node:fs/promises";
import { dirname, join, parse, relative } from "node:path";
import { exists, flushFile, flushFolder, tryLink } from "../../base/files/durable.ts";
import { fingerprint } from "../../base/files/identity.ts";
import { inheritOwnership } from "../../base/files/ownership.ts";
import { isVideoName, listFolder, walk } from "../../base/files/walk.ts";
import { hiddenFolder, makeFolderLike, tidyHiddenFolder } from "../../base/files/workspace.ts";
import { companionName } from "../../engine/trash/companions.ts";

// An Arr deletes a file's subtitles, nfo and images along with its record. Until that has happened, a second link to
// each waits in `.playfit/sidecars.<id>/`, where no scan looks.

const SIDECAR_FOLDER = /^(subs?|subtitles?|metadata)$/i;
const LARGEST_SIDECAR = 500e6;
/** Sound that was saved beside a film takes gigabytes, and has no other copy. */
const SOUND = /\.mka$/i;

export const stashFolder = (film: string, id: string): string => join(hiddenFolder(dirname(film)), `sidecars.${id}`);
const homeOf = (stash: string): string => dirname(dirname(stash));

/** Regular files, by their path from `folder`. Links are neither listed nor followed. */
async function filesIn(folder: string, enters: (name: string) => boolean): Promise<string[]> {
  const found: string[] = [];
  const takes = (entry: Dirent, parent: string): boolean =>
    entry.isDirectory() ? parent !== folder || enters(entry.name) : entry.isFile() && !entry.name.startsWith(".");
  for await (const { path, entries, error } of walk(folder, { list: listFolder, takes }))
    if (!entries && !error) found.push(relative(folder, path));
  return found;
}

/** A film alone in its folder owns everything there. Among others, it owns what bears its name or its episode number. */
async function sidecarsOf(film: string): Promise<string[]> {
  const { dir, name } = parse(film);
  const names = await filesIn(dir, (folder) => SIDECAR_FOLDER.test(folder));
  const episode = /s\d+e\d+/i.exec(name)?.[0];
  const isItsOwn = (each: string): boolean =>
    each.toLowerCase().includes(name.toLowerCase()) ||
    (episode !== undefined && new RegExp(`${episode}(?!\\d)`, "i").test(each));
  const alone = names.filter(isVideoName).length === 1;
  return names.filter((each) => !isVideoName(each) && (alone || isItsOwn(each)));
}

/** Makes the folders that lead to `name`. Gives false where one of them is a link, which could lead anywhere. */
async function makeWay(base: string, name: string): Promise<boolean> {
  if (dirname(name) === ".") return true;
  if (!(await makeWay(base, dirname(name)))) return false;
  await makeFolderLike(join(base, dirname(name)));
  return (await lstat(join(base, dirname(name)))).isDirectory();
}

async function duplicate(from: string, to: string): Promise<void> {
  if (await tryLink(from, to)) return;
  // A copy gets its name only when it is whole. In a pool of disks, only a rename within one folder is sure to work.
  const draft = join(dirname(to), ".playfit.draft");
  await copyFile(from, draft, constants.COPYFILE_FICLONE);
  await inheritOwnership(from, { film: draft });
  await flushFile(draft).catch(() => {});
  await rename(draft, to);
}

export async function stashSidecars(film: string, stash: string): Promise<void> {
  const names = await sidecarsOf(film);
  if (names.length === 0) return;
  await makeFolderLike(dirname(stash));
  await makeFolderLike(stash);
  for (const name of names) {
    const path = join(homeOf(stash), name);
    const stats = await lstat(path).catch(() => undefined);
    if (!stats || (stats.size > LARGEST_SIDECAR && !SOUND.test(name)) || (await exists(join(stash, name)))) continue;
    if (await makeWay(stash, name)) await duplicate(path, join(stash, name));
  }
  await flushFolder(stash);
}

/** Puts back those that are missing, and gives whether there were any. */
export async function restoreSidecars(stash: string): Promise<boolean> {
  let restored = false;
  for (const name of await filesIn(stash, () => true)) {
    const path = join(homeOf(stash), name);
    if ((await exists(path)) || !(await makeWay(homeOf(stash), name))) continue;
    await duplicate(join(stash, name), path);
    await flushFolder(dirname(path));
    restored = true;
  }
  return restored;
}

/** Keeps a sidecar that playfit itself has removed from coming back. */
export async function forgetSidecar(stash: string, name: string): Promise<void> {
  await rm(join(stash, name), { force: true });
}

/** Sidecars that took the film's new stem are unknown to the Arr, and must not come back under the old one as well. */
export async function forgetCarried(stash: string, before: string, after: string): Promise<void> {
  for (const name of await filesIn(stash, () => false)) {
    const renamed = companionName(name, before, after);
    if (!renamed || (await exists(join(homeOf(stash), name)))) continue;
    const [kept, carried] = await Promise.all(
      [join(stash, name), join(homeOf(stash), renamed)].map((path) => fingerprint(path).catch(() => undefined)),
    );
    if (kept && kept === carried) await forgetSidecar(stash, name);
  }
}

export async function dropStash(stash: string): Promise<void> {
  await rm(stash, { recursive: true, force: true });
  await tidyHiddenFolder(homeOf(stash));
}
