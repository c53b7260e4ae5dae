import { realpath } from "node:fs/promises";
import { basename, dirname, join, sep } from "node:path";
import { hasCode } from "../../../shared/base/errors.ts";

export const isWithin = (folder: string, path: string): boolean =>
  path === folder || path.startsWith(folder.endsWith(sep) ? folder : folder + sep);

/** With links resolved as far as the path exists. */
export async function realPathOf(path: string): Promise<string> {
  try {
    return await realpath(path);
  } catch (error) {
    if (!hasCode(error, "ENOENT", "ENOTDIR") || dirname(path) === path) throw error;
    return join(await realPathOf(dirname(path)), basename(path));
  }
}

/** As it is given and, if that differs, with its links resolved. */
export async function bothSpellings(path: string): Promise<string[]> {
  return [...new Set([path, await realPathOf(path).catch(() => path)])];
}
