import type { Dirent } from "node:fs";
import { join } from "node:path";
import {
  readRecord,
  recordNames,
  recordPathOf,
  recordsFolder,
  type Spot,
  type VersionRecord,
  type WrittenFile,
} from "../../base/files/version-record.ts";
import { isIgnoredName, listFolder, walk } from "../../base/files/walk.ts";
import { holdsHiddenFolder } from "../../base/files/workspace.ts";
import { filmOf, type VersionEntry } from "./names.ts";
import { conditionOf } from "./written.ts";

async function hasUnchanged(entry: VersionEntry | undefined, ...roles: WrittenFile["role"][]): Promise<boolean> {
  if (!entry) return false;
  for (const file of entry.files.filter(({ role }) => roles.includes(role)))
    if ((await conditionOf(entry, file)) !== "unchanged") return false;
  return true;
}

/** The version that a record stands for, and what is left of the other one where a change was cut short. */
export async function resolveRecord(
  folder: string,
  { made, next }: VersionRecord,
): Promise<{ entry?: VersionEntry; other?: VersionEntry }> {
  const [older, newer] = [made, next].map((each) => each && { ...each, folder });
  if (!newer) return { entry: older };
  // The film goes last, so it bears witness, unless it is the old one again.
  const isDone =
    (await hasUnchanged(newer, "film", "sidecar", "companion")) ||
    (filmOf(newer) && (await hasUnchanged(newer, "film")) && !(await hasUnchanged(older, "film")));
  if (isDone) return { entry: newer, other: older };
  // A new sidecar may have taken an old one's name, and then the old version must be made again.
  const isTorn = older && !(await hasUnchanged(older, "sidecar"));
  return { entry: isTorn ? { ...older, recipe: undefined, settingsKey: undefined } : older, other: newer };
}

/** An entry that `isUnsettled` is as a killed run left it, perhaps with `strays`. Whatever next changes it settles it first. */
export type ListedEntry = VersionEntry & { isUnsettled: boolean; strays?: WrittenFile[] };

async function readListed(folder: string, path: string): Promise<ListedEntry | undefined> {
  const record = await readRecord(path);
  const { entry, other } = record ? await resolveRecord(folder, record) : {};
  const listed = entry ?? (other && { ...other, files: [] });
  return listed && { ...listed, isUnsettled: Boolean(record?.next ?? record?.movingFrom), strays: other?.files };
}

export const entryAt = (spot: Spot): Promise<ListedEntry | undefined> => readListed(spot.folder, recordPathOf(spot));

/** Those whose record cannot be read are left out. */
async function versionsIn(folder: string): Promise<ListedEntry[]> {
  const entries: ListedEntry[] = [];
  for (const name of await recordNames(folder).catch(() => [])) {
    const entry = await readListed(folder, join(recordsFolder(folder), name)).catch(() => undefined);
    if (entry?.original) entries.push(entry);
  }
  return entries;
}

export async function* foldersWithHidden(root: string): AsyncGenerator<string> {
  const takes = (entry: Dirent): boolean => entry.isDirectory() && !isIgnoredName(entry.name);
  for await (const { path, entries = [] } of walk(root, { list: listFolder, takes }))
    if (holdsHiddenFolder(entries)) yield path;
}

export async function* versionsUnder(root: string): AsyncGenerator<ListedEntry> {
  for await (const folder of foldersWithHidden(root)) yield* await versionsIn(folder);
}
