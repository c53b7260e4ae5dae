import type { Stats } from "node:fs";
import { realpath } from "node:fs/promises";
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { hasCode, PlayfitError } from "../../shared/errors.ts";
import type { Library } from "../config/agent-config.ts";
import { statOf } from "../files/durable.ts";
import { isPassedOver, isVideoName } from "../files/walk.ts";
import { hiddenFolder } from "../files/workspace.ts";

export type Located = { path: string; library: Library; stats: Stats };

export const isWithin = (folder: string, path: string): boolean =>
  path === folder || path.startsWith(folder.endsWith(sep) ? folder : folder + sep);

/** By the spelling alone. Where libraries nest, the innermost. */
export function libraryOf(libraries: readonly Library[], path: string): Library | undefined {
  return libraries.filter(({ root }) => isWithin(root, path)).sort((a, b) => b.root.length - a.root.length)[0];
}

/**
 * The gate for every path that a request names. It gives the file's path under its library's own spelling, with links
 * resolved. Outside the libraries, the answer is the same whether or not a file is there.
 */
export async function locate(libraries: readonly Library[], given: string): Promise<Located> {
  const outside = (how = "is not in a library"): PlayfitError =>
    new PlayfitError(
      "outside-library",
      `"${given}" ${how}; give the whole path of a film in one, or add its folder with --library.`,
    );
  if (!isAbsolute(given)) throw outside();
  const spelled = resolve(given);
  const [folder, roots] = await Promise.all([
    realPathOf(dirname(spelled)).catch(() => undefined),
    Promise.all(
      libraries.map(async (library) => ({ library, real: await realPathOf(library.root).catch(() => library.root) })),
    ),
  ]);
  const real = join(folder ?? dirname(spelled), basename(spelled));
  const [home] = roots.filter((root) => isWithin(root.real, real)).sort((a, b) => b.real.length - a.real.length);
  if (!home) throw outside();
  const inside = relative(home.real, real);
  if (inside.split(sep).some(isPassedOver)) throw outside("is hidden, or is part of a disc or a recycle bin");

  const path = join(home.library.root, inside);
  const [stats, hidden] = await Promise.all([statOf(path), statOf(hiddenFolder(dirname(path)))]);
  if (stats?.isSymbolicLink()) throw outside("is a symbolic link, which playfit does not follow");
  if (hidden?.isSymbolicLink()) throw outside('has a symbolic link named ".playfit" beside it');
  if (!stats)
    throw new PlayfitError("not-found", `"${path}" does not exist; check the path, and that its disk is mounted.`);
  if (!stats.isFile() || !isVideoName(path))
    throw new PlayfitError("not-video", `"${path}" is not a video file; name one.`);
  return { path, library: home.library, stats };
}

/** With links resolved as far as the path exists. */
export async function realPathOf(path: string): Promise<string> {
  try {
    return await realpath(path);
  } catch (error) {
    if (!hasCode(error, "ENOENT", "ENOTDIR") || dirname(path) === path) throw error;
    return join(await realPathOf(dirname(path)), basename(path));
  }
}
