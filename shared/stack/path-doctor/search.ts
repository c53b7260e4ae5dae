import { isSamePath, namesIn } from "../../base/paths/path-map.ts";
import { holdsPath, lastName, parentOf, suggestsDownloads } from "./mappings.ts";
import type { Disk, DiskEntry } from "./setup.ts";

const MOST_LISTINGS = 150;
const DEEPEST = 8;

const SYSTEM =
  /^(\/(app|bin|boot|config|defaults|dev|etc|lib\w*|proc|run|sbin|sys|tmp|usr|command|package|lsiopy)|[a-z]:\\(Program[^\\]*|Windows))[\\/]?$/i;
/** A download's name can also turn up where it is unfinished or thrown away. */
const NOT_FINISHED = /^[.@#$]|incomplete|intermediate|recycle|trash|^te?mp$/i;

export async function sees(disk: Disk, path: string): Promise<boolean> {
  const siblings = await disk(parentOf(path));
  // An Arr leaves a few names, such as "cache", out of its listings.
  return siblings.some((entry) => isSamePath(entry.path, path)) || (await disk(path)).length > 0;
}

type DiskSearch = {
  /** Paths of another program, whose last names are looked for. */
  wanted: string[];
  /** Where to look beside the top. */
  starts: string[];
  libraries: string[];
};

/** Walks an Arr's disk outside its libraries, the likeliest folders first, up to a limit. */
export async function search(
  disk: Disk,
  { wanted, starts, libraries }: DiskSearch,
): Promise<{ found: DiskEntry[]; isWhole: boolean }> {
  const names = new Set(wanted.flatMap((path) => namesIn(path)));
  const lastNames = new Set(wanted.map(lastName));
  const cost = (path: string): number =>
    namesIn(path).reduce((sum, name) => sum + (names.has(name) || suggestsDownloads(name) ? 0.1 : 1), 0);
  const isAllowed = (path: string): boolean => !libraries.some((library) => holdsPath(library, path));
  const open = ["", ...starts.filter(isAllowed)].map((path) => ({ path, cost: 0 }));
  const known = new Set(open.map(({ path }) => path));
  const found = new Map<string, DiskEntry>();
  for (let listings = 0; listings < MOST_LISTINGS; listings++) {
    const next = open.sort((a, b) => a.cost - b.cost).shift();
    if (!next) break;
    for (const entry of (await disk(next.path)).filter(({ path }) => isAllowed(path))) {
      const { path, isFolder } = entry;
      if (lastNames.has(lastName(path))) found.set(path, entry);
      const isDull = SYSTEM.test(path) || NOT_FINISHED.test(lastName(path)) || namesIn(path).length >= DEEPEST;
      if (isFolder && !isDull && !known.has(path)) open.push({ path, cost: cost(path) });
      known.add(path);
    }
  }
  return { found: [...found.values()], isWhole: open.length === 0 };
}
