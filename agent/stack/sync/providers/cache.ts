import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { mkdir, mkdtemp, readdir, rename, rm, stat, utimes } from "node:fs/promises";
import { join } from "node:path";
import { fetchRepository, type Repository, versionOf } from "./git.ts";

// Each version of a repository has a folder that appears whole and never changes. So a fetch that is cut off spoils
// nothing, and the agent and the command line need no lock.

const UNFINISHED = "fetching-";
/** Far longer than any run that could still be reading an older copy. */
const KEPT_FOR_MS = 60 * 60 * 1000;

const digest = (text: string): string => createHash("sha256").update(text).digest("hex").slice(0, 16);
const folderOf = (cache: string, { url, reference }: Repository): string => join(cache, digest(`${url}\n${reference}`));

type Copy = { path: string; checked: Date };

/** The copy that was last found to be current. */
export async function cachedCopy(cache: string, repository: Repository): Promise<Copy | undefined> {
  const copies = await contentsOf(folderOf(cache, repository));
  return copies
    .filter(({ name }) => !name.startsWith(UNFINISHED))
    .sort((one, other) => +other.checked - +one.checked)[0];
}

/** The folder with the repository's present files, fetched only if they have changed. */
export async function currentCopy(cache: string, repository: Repository, signal?: AbortSignal): Promise<string> {
  const folder = folderOf(cache, repository);
  await mkdir(folder, { recursive: true, mode: 0o700 });
  const version = await versionOf(repository, folder, signal);
  const path = join(folder, digest(version));
  if (!existsSync(path)) {
    const unfinished = await mkdtemp(join(folder, UNFINISHED));
    try {
      await fetchRepository(repository, version, unfinished, signal);
      await rename(unfinished, path).catch((error: unknown) => {
        // Another run got there first.
        if (!existsSync(path)) throw error;
      });
    } finally {
      await rm(unfinished, { recursive: true, force: true });
    }
  }
  const now = new Date();
  await utimes(path, now, now);
  for (const old of await contentsOf(folder)) {
    if (+now - +old.checked > KEPT_FOR_MS) await rm(old.path, { recursive: true, force: true });
  }
  return path;
}

async function contentsOf(folder: string): Promise<(Copy & { name: string })[]> {
  const found = [];
  for (const name of await readdir(folder).catch(() => [])) {
    const stats = await stat(join(folder, name)).catch(() => undefined);
    if (stats?.isDirectory()) found.push({ name, path: join(folder, name), checked: stats.mtime });
  }
  return found;
}
