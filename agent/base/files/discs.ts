import type { Dirent } from "node:fs";
import { readdir } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import type { DiscKind } from "../../../shared/plan/planner/disc.ts";
import { statOf } from "./durable.ts";

// A disc's files refer to each other by name, so converting one breaks the disc.

/** `path` stands for the whole disc: its image, its folder, or the first of its loose files. */
export type Disc = { kind: DiscKind; path: string };

export const isDiscFolderName = (name: string): boolean => /^(BDMV|VIDEO_TS|HVDVD_TS|AVCHD)$/i.test(name);
const isDiscImageName = (name: string): boolean => /\.(iso|img)$/i.test(name);
export const isDvdFileName = (name: string): boolean => /\.(vob|ifo|bup)$/i.test(name);

const isIndex = (name: string): boolean => /\.(ifo|bup)$/i.test(name);
const isAsOnDisc = (name: string): boolean => /^(VIDEO_TS|VTS_\d\d_\d)\.\w+$/i.test(name);

/** Those of a folder's files that make up a DVD, in name order. A VOB with no IFO and no fellow is a film by itself. */
export function looseDvdFiles(names: readonly string[]): string[] {
  const files = names.filter((name) => isDvdFileName(name) && !name.startsWith("."));
  const indexes = files.filter(isIndex);
  const numbered = files.filter((name) => !isIndex(name) && isAsOnDisc(name));
  if (indexes.length === files.length || (indexes.length === 0 && numbered.length < 2)) return [];
  // Beside a disc that has its own names, a VOB of another name is none of its parts.
  const hasOwnNames = numbered.length > 0 && indexes.every(isAsOnDisc);
  return (hasOwnNames ? files.filter(isAsOnDisc) : files).sort();
}

/** `loose` is what `looseDvdFiles` gives for the entry's folder. */
export function discKindOf(entry: Dirent, loose: readonly string[]): DiscKind | undefined {
  if (entry.isDirectory()) return isDiscFolderName(entry.name) ? "folder" : undefined;
  return isDiscImageName(entry.name) ? "image" : loose.includes(entry.name) ? "files" : undefined;
}

/** The outermost of the disc's folders, as in AVCHD/BDMV/STREAM, if this is one of them. */
export function discFolderOf(folder: string): string | undefined {
  const isInner = /^(STREAM|SSIF|BACKUP|CLIPINF|PLAYLIST)$/i.test(basename(folder));
  const isDisc = isDiscFolderName(basename(folder));
  if (!isInner && !isDisc) return undefined;
  return discFolderOf(dirname(folder)) ?? (isDisc ? folder : undefined);
}

/** The disc that a file or a folder is, or belongs to. Only a DVD's file makes it list a folder. */
export async function discAt(given: string): Promise<Disc | undefined> {
  const path = resolve(given);
  const [folder, name] = [dirname(path), basename(path)];
  const whole = discFolderOf(path) ?? discFolderOf(folder);
  if (whole) return { kind: "folder", path: whole };
  if (isDiscImageName(name))
    return (await statOf(path).catch(() => {}))?.isDirectory() ? undefined : { kind: "image", path };
  const loose = isDvdFileName(name) ? looseDvdFiles(await readdir(folder).catch(() => [])) : [];
  const isAmong = loose.some((each) => each.toLowerCase() === name.toLowerCase());
  return isAmong ? { kind: "files", path: join(folder, loose[0] ?? name) } : undefined;
}

/** Of all its files. */
export async function discSize({ kind, path }: Disc): Promise<number> {
  const folder = kind === "folder" ? path : dirname(path);
  const all =
    kind === "image" ? [basename(path)] : await readdir(folder, { recursive: kind === "folder" }).catch(() => []);
  let size = 0;
  for (const name of kind === "files" ? looseDvdFiles(all) : all) {
    const stats = await statOf(join(folder, name)).catch(() => {});
    if (stats?.isFile()) size += stats.size;
  }
  return size;
}
