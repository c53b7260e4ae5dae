/** Each key is a folder as another program sees it, and its value is the same folder as playfit sees it. */
export type PathMap = Readonly<Record<string, string>>;

/** A drive letter or a UNC share. Elsewhere a backslash is an ordinary letter of a name. */
export const isWindowsPath = (path: string): boolean => /^([a-z]:([\\/]|$)|\\\\|\/\/[^/])/i.test(path);
export const isAbsolute = (path: string): boolean => path.startsWith("/") || isWindowsPath(path);
export const separatorOf = (path: string): string => (isWindowsPath(path) ? "\\" : "/");

export const namesIn = (path: string, like = path): string[] =>
  path.split(isWindowsPath(like) ? /[\\/]/ : "/").filter(Boolean);

/** Joins as the system that `folder` belongs to does. */
export function joinLike(folder: string, ...parts: string[]): string {
  const start = folder.replace(isWindowsPath(folder) ? /(?<![\\/])[\\/]+$/ : /(?<!\/)\/+$/, "");
  return [start, ...parts.flatMap((part) => namesIn(part, folder))].join(separatorOf(folder)) || "/";
}

/** The names that lead from `folder` to `path`, or nothing if it lies elsewhere. Only whole names match. */
export function namesUnder(folder: string, path: string): string[] | undefined {
  if (!isAbsolute(path) || isWindowsPath(folder) !== isWindowsPath(path)) return undefined;
  const spelling = (name = ""): string => (isWindowsPath(folder) ? name.toLowerCase() : name).normalize();
  const prefix = namesIn(folder);
  const names = namesIn(path);
  return prefix.every((name, at) => spelling(name) === spelling(names[at])) ? names.slice(prefix.length) : undefined;
}

/** Whether any folder of one list is, holds or lies in a folder of the other. */
export const anyOverlap = (some: readonly string[], others: readonly string[]): boolean =>
  some.some((one) => others.some((other) => namesUnder(one, other) ?? namesUnder(other, one)));

export const isSamePath = (one: string, other: string): boolean => namesUnder(one, other)?.length === 0;

/** The longest match wins, so the order of mappings does not matter. */
function translate(pairs: (readonly [string, string])[], path: string): string {
  const matches = pairs.flatMap(([from, to]) => {
    const rest = namesUnder(from, path);
    return rest ? [{ to, rest }] : [];
  });
  const [best] = matches.sort((a, b) => a.rest.length - b.rest.length);
  return best ? joinLike(best.to, ...best.rest) : path;
}

export const toOurPath = (map: PathMap, theirs: string): string => translate(Object.entries(map), theirs);

export function toTheirPath(map: PathMap, ours: string): string {
  const reversed = Object.entries(map).map(([theirs, here]) => [here, theirs] as const);
  return translate(reversed, ours);
}

/** Reads a table, or `theirs=ours,theirs=ours`. Nothing if a side is not a whole path. */
export function parsePathMap(input: unknown): PathMap | undefined {
  if (typeof input !== "string" && (typeof input !== "object" || input === null)) return undefined;
  const pairs: unknown[][] =
    typeof input === "string"
      ? input
          .split(",")
          .filter((pair) => pair.trim())
          .map((pair) => pair.split(/=(.*)/s, 2).map((side) => side.trim()))
      : Object.entries(input);
  const isWhole = (side: unknown): boolean => typeof side === "string" && isAbsolute(side);
  return pairs.every(([theirs, ours]) => isWhole(theirs) && isWhole(ours)) ? Object.fromEntries(pairs) : undefined;
}
