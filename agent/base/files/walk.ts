import type { Dirent, Stats } from "node:fs";
import { readdir, stat } from "node:fs/promises";
import { extname, normalize, resolve, sep } from "node:path";
import { containerOfExtension } from "../../../shared/media/containers/containers.ts";
import { TEST_CLIP_FOLDER } from "../../../shared/plan/playback/test-clips/names.ts";
import { type Disc, discFolderOf, discKindOf, isDiscFolderName, looseDvdFiles } from "./discs.ts";
import type { Exclusion } from "./exclusion.ts";
import { foreignFilesIn, isMangled, withoutForeign } from "./foreign-names.ts";
import { versionsAmong } from "./version-record.ts";
import { holdsHiddenFolder } from "./workspace.ts";

/** Snapshots, recycle bins, thumbnails and other programs' own conversions. A bare "@" or "#" may begin a film's title. */
const NOT_THE_LIBRARY = new RegExp(
  `^(${[
    // Hidden names cover ZFS, NetApp, Unraid, Samba's bin, WD and macOS.
    /\..*/,
    // Synology, and those that took its names.
    /@eaDir|@tmp|@sharebin|@sharesnap|[#@~]snapshots?|[#@]recycle/,
    // QNAP.
    /@Recently-Snapshot|@__thumb|@Transcode|@thumbnail|(Network )?Recycle Bin( \d+)?/,
    // Samba's previous versions, Buffalo, and AFP shares.
    /@GMT-[\d.-]+|trashbox|Network Trash Folder|Temporary Items/,
    /\$RECYCLE\.BIN|RECYCLER|System Volume Information|FOUND\.\d{3}|lost\+found|Plex Versions/,
    new RegExp(TEST_CLIP_FOLDER),
  ]
    .map(({ source }) => source)
    .join("|")})$`,
  "i",
);
export const BY_NAME = new Intl.Collator("en");

export const isHiddenName = (name: string): boolean => NOT_THE_LIBRARY.test(name);
/** Names of files and folders that no walk enters. */
export const isIgnoredName = (name: string): boolean => isHiddenName(name) || isDiscFolderName(name);
export const isVideoName = (name: string): boolean => containerOfExtension(extname(name)) !== undefined;

/** A path to work on, or one that could not be listed. One whose name is not UTF-8 has an `error` and its `stats`. */
export type Found = { path: string; error?: unknown; stats?: Stats; disc?: Disc };

/** `join` tidies the whole path each time, which shows over a large library. */
export const childPath = (folder: string, name: string): string =>
  folder.endsWith(sep) ? folder + name : folder + sep + name;

export const listFolder = (folder: string): Promise<Dirent[]> => readdir(folder, { withFileTypes: true });

/** It costs nothing in a folder where playfit keeps nothing. */
export async function withoutVersions(folder: string, entries: Dirent[]): Promise<Dirent[]> {
  if (!holdsHiddenFolder(entries)) return entries;
  const versions = await versionsAmong(folder, entries.map(({ name }) => name).filter(isVideoName));
  return entries.filter(({ name }) => !versions.has(name));
}

type WalkOptions = {
  /** Gives a folder's entries in the order in which they are to be met. */
  list(folder: string): Dirent[] | Promise<Dirent[]>;
  /** Whether to enter this folder, or to give this file. */
  takes(entry: Dirent, parent: string): boolean;
};

/** Depth first: each folder, with its `entries` or its `error`, and then what is in it. No link is followed. */
export async function* walk(
  root: string,
  { list, takes }: WalkOptions,
): AsyncGenerator<Found & { entries?: Dirent[] }> {
  const waiting = [{ path: root, isFolder: true }];
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    const { path, isFolder } = next;
    try {
      const entries = isFolder ? await list(path) : undefined;
      for (const entry of entries?.toReversed() ?? [])
        if (takes(entry, path)) waiting.push({ path: childPath(path, entry.name), isFolder: entry.isDirectory() });
      yield { path, entries };
    } catch (error) {
      yield { path, error };
    }
  }
}

type Search = {
  onFolder?(folder: string): Promise<void>;
  onListed?(folder: string, entries: Dirent[]): void;
  isExcluded?: Exclusion;
  /** Each disc is given too, once. */
  withDiscs?: boolean;
};

/** The path itself, or every video under it in name order. No part of a disc counts as a video, and no version. */
export async function* videosAt(path: string, search: Search = {}): AsyncGenerator<Found> {
  const { onFolder, onListed, isExcluded, withDiscs } = search;
  if (!(await stat(path).catch(() => undefined))?.isDirectory()) return yield { path };
  const whole = discFolderOf(resolve(path));
  if (whole) return yield* withDiscs ? [{ path, disc: { kind: "folder" as const, path: whole } }] : [];

  const wanted = (name: string, isFolder: boolean): boolean => !isIgnoredName(name) && (isFolder || isVideoName(name));
  const withForeign = new Set<string>();
  const discs = new Map<string, Disc>();
  let loose: string[] = [];
  const list = async (folder: string): Promise<Dirent[]> => {
    if (discs.has(folder)) return [];
    await onFolder?.(folder);
    const entries = (await withoutVersions(folder, await listFolder(folder))).sort((a, b) =>
      BY_NAME.compare(a.name, b.name),
    );
    loose = looseDvdFiles(entries.map(({ name }) => name));
    if (!entries.some(({ name }) => isMangled(name))) return entries;
    withForeign.add(folder);
    return withoutForeign(folder, entries);
  };
  const takes = (entry: Dirent, parent: string): boolean => {
    const [child, isFolder] = [childPath(parent, entry.name), entry.isDirectory()];
    const kind = discKindOf(entry, loose);
    const isFirstPart = kind !== "files" || entry.name === loose[0];
    const isWanted = kind ? withDiscs && isFirstPart && !isHiddenName(entry.name) : wanted(entry.name, isFolder);
    if (!isWanted || isExcluded?.(child, isFolder)) return false;
    if (kind) discs.set(child, { kind, path: resolve(child) });
    return true;
  };
  for await (const { entries, ...found } of walk(path, { list, takes })) {
    const disc = discs.get(found.path);
    if (entries && !disc) onListed?.(found.path, entries);
    else yield { ...found, disc, path: normalize(found.path) };
    if (!withForeign.delete(found.path)) continue;
    for await (const file of foreignFilesIn(normalize(found.path), wanted)) if (!isExcluded?.(file.path)) yield file;
  }
}
