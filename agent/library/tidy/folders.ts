import { type Dirent, readdirSync, type Stats, statSync } from "node:fs";
import { stat } from "node:fs/promises";
import { dirname } from "node:path";
import { PlayfitError } from "../../../shared/base/errors.ts";
import { msg } from "../../../shared/base/text/message.ts";
import type { ChoreLine } from "../../../shared/convert/tidy/report.ts";
import { explain } from "../../base/files/explain.ts";
import { childPath, isIgnoredName, listFolder, walk } from "../../base/files/walk.ts";

/** How a chore looks at the disk. */
export type DiskAccess = {
  list(folder: string): Dirent[] | Promise<Dirent[]>;
  stat(path: string): Stats | Promise<Stats>;
};

/** Several times as fast, for a process that has nothing else to do. */
export const BLOCKING_IO: DiskAccess = {
  list: (folder) => readdirSync(folder, { withFileTypes: true }),
  stat: (path) => statSync(path),
};

/** For the agent, which must go on answering while a disk spins up. */
export const ASYNC_IO: DiskAccess = { list: listFolder, stat };

export type TidyRun = { disk: DiskAccess; onLine(line: ChoreLine): void; signal?: AbortSignal };

export const failedLine = (file: string, error: unknown): ChoreLine => ({
  file,
  status: "failed",
  ...msg`${explain(error)}`,
});

export const isEntered = (entry: Dirent): boolean => entry.isDirectory() && !isIgnoredName(entry.name);

export async function assertFolder(path: string): Promise<void> {
  if (!(await stat(path)).isDirectory())
    throw new PlayfitError("usage", `"${path}" is not a folder; name the one that holds it.`);
}

/** The deepest folder that is or holds each of these whole paths. Throws if one is missing. */
export async function commonFolder(paths: readonly string[]): Promise<string> {
  let common: string | undefined;
  for (const path of paths) {
    const folder = (await stat(path)).isDirectory() ? path : dirname(path);
    common ??= folder;
    while (!childPath(folder, "").startsWith(childPath(common, "")) && common !== dirname(common))
      common = dirname(common);
  }
  return common ?? process.cwd();
}

/** In name order. A folder that cannot be listed is reported, and counts as empty. */
export async function entriesOf({ disk, onLine }: TidyRun, folder: string): Promise<Dirent[]> {
  try {
    return (await disk.list(folder)).sort((a, b) => (a.name < b.name ? -1 : 1));
  } catch (error) {
    onLine(failedLine(folder, error));
    return [];
  }
}

/** Visits each folder of a tree, but for those that `enters` turns down. */
export async function eachFolder(
  run: TidyRun,
  root: string,
  visit: (folder: string, entries: Dirent[]) => void | Promise<void>,
  enters: (name: string) => boolean = () => true,
): Promise<void> {
  const list = (folder: string): Promise<Dirent[]> => entriesOf(run, folder);
  const takes = (entry: Dirent): boolean => isEntered(entry) && enters(entry.name);
  for await (const { path, entries = [] } of walk(root, { list, takes })) {
    if (run.signal?.aborted) return;
    await visit(path, entries);
  }
}
