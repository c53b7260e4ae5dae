import { basename, isAbsolute, relative, resolve, sep } from "node:path";
import { isExtra } from "../../../shared/base/paths/extras.ts";
import { globSource } from "../../../shared/base/paths/glob.ts";
import type { Settings } from "../../../shared/plan/settings/schema.ts";

export type ExclusionSettings = Pick<Settings, "exclude" | "excludeExtras">;

/** Whether the user's settings leave out a path under the folder that is walked. */
export type Exclusion = (path: string, isFolder?: boolean) => boolean;

/** macOS spells accents as two characters. */
const plain = (path: string): string => path.replaceAll(sep, "/").normalize();

/** What a glob matches, it matches with all that is in it. A final slash asks for a folder. */
function pattern(glob: string, start = ""): RegExp {
  return new RegExp(`^${start}${globSource(glob)}${glob.endsWith("/") ? "" : "(?:/|$)"}`, "isu");
}

function relativePattern(glob: string): RegExp {
  // A name counts at any depth, and so does a path that starts with any folder, as it would for `find`.
  const isAtAnyDepth = !glob.slice(0, -1).includes("/") || glob.startsWith("*/");
  return pattern(glob.replace(/^[.*]\//, "") || "*/", isAtAnyDepth ? "(?:.*/)?" : "");
}

/** With `cwd`, a glob may also spell its path from there, as a shell completes it. */
export function exclusionUnder(folder: string, { exclude, excludeExtras }: ExclusionSettings, cwd?: string): Exclusion {
  if (exclude.length === 0 && !excludeExtras) return () => false;
  const root = resolve(folder);
  const globs = exclude.map(plain);
  const wholes = globs.filter(isAbsolute).map((glob) => pattern(glob));
  const relatives = globs.filter((glob) => !isAbsolute(glob)).map(relativePattern);
  const typed = globs.filter((glob) => /^[^*?/]+\/./.test(glob)).map((glob) => pattern(glob.replace(/^\.\//, "")));
  return (path, isFolder = false) => {
    const matches = (patterns: RegExp[], spelled: string): boolean =>
      patterns.some((each) => each.test(plain(spelled) + (isFolder ? "/" : "")));
    const inside = relative(root, path);
    if (inside === "") return false;
    if (matches(relatives, inside) || matches(wholes, resolve(path))) return true;
    if (cwd !== undefined && matches(typed, relative(cwd, path))) return true;
    return excludeExtras && !isFolder && isExtra([basename(root), ...inside.split(sep)]);
  };
}
