import type { Stats } from "node:fs";
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { hasCode, PlayfitError } from "../../shared/base/errors.ts";
import { msg, step } from "../../shared/base/text/message.ts";
import { remembered } from "../../shared/base/text/remember.ts";
import type { Library } from "../base/config/agent-config.ts";
import { discAt } from "../base/files/discs.ts";
import { statOf } from "../base/files/durable.ts";
import { type Exclusion, exclusionUnder } from "../base/files/exclusion.ts";
import { missingError } from "../base/files/foreign-names.ts";
import { spelledOnDisk } from "../base/files/letter-case.ts";
import { isWithin, realPathOf } from "../base/files/paths.ts";
import { assertOriginal } from "../base/files/version-record.ts";
import { isHiddenName, isIgnoredName, isVideoName } from "../base/files/walk.ts";
import { hiddenFolder } from "../base/files/workspace.ts";
import { hasForeignLink } from "../engine/versions/links.ts";

type Place = { path: string; library: Library };
export type Located = Place & { stats: Stats };

/** By the spelling alone. Where libraries nest, the innermost. */
export function libraryOf(libraries: readonly Library[], path: string): Library | undefined {
  return libraries.filter(({ root }) => isWithin(root, path)).sort((a, b) => b.root.length - a.root.length)[0];
}

/** Each path goes by the settings of its own library. */
export function exclusionOf(libraries: readonly Library[]): Exclusion {
  if (libraries.every(({ settings }) => settings.exclude.length === 0 && !settings.excludeExtras)) return () => false;
  const own = new Map(libraries.map(({ root, settings }) => [root, exclusionUnder(root, settings)]));
  return (path, isFolder) => own.get(libraryOf(libraries, path)?.root ?? "")?.(path, isFolder) ?? false;
}

/** Whether a job would replace the file while it has another hard link than a mirror's. */
export const wouldStayLinked = async ({ path, library, stats }: Located): Promise<boolean> =>
  !library.settings.waitWhileLinked && hasForeignLink(path, stats, library.versions);

function outside(given: string, how = "is not in a library"): PlayfitError {
  const advice = msg`give a whole path in one, or ${step("add-library")}`;
  return new PlayfitError("outside-library", msg`"${given}" ${how}; ${advice}.`);
}

const resolving = new Map<string, Promise<string>>();

/** Requests that come together share one look, so a root on a hanging mount holds one of Node's few file threads. */
const realRootOf = ({ root }: Library): Promise<string> =>
  remembered(resolving, root, () =>
    realPathOf(root)
      .then(spelledOnDisk)
      .catch(() => root)
      .finally(() => resolving.delete(root)),
  );

/** Links are resolved in `folder`, and not in the `name` that follows it. */
async function placeOf(
  libraries: readonly Library[],
  given: string,
  folder: string,
  name = "",
  isIgnored = isIgnoredName,
): Promise<Place> {
  if (!isAbsolute(given)) throw outside(given);
  const [realFolder, roots] = await Promise.all([
    realPathOf(folder).catch(() => folder),
    Promise.all(libraries.map(async (library) => ({ library, real: await realRootOf(library) }))),
  ]);
  const real = await spelledOnDisk(join(realFolder, name));
  const [home] = roots.filter((root) => isWithin(root.real, real)).sort((a, b) => b.real.length - a.real.length);
  if (!home) throw outside(given);
  const inside = relative(home.real, real);
  if (inside.split(sep).some(isIgnored)) throw outside(given, "is hidden, or is part of a disc or a recycle bin");
  return { path: join(home.library.root, inside), library: home.library };
}

/** As `locateName`, for a library or a folder in one. */
export async function locateFolder(libraries: readonly Library[], given: string): Promise<string> {
  const { path, library } = await placeOf(libraries, given, resolve(given));
  const stats = await statOf(path === library.root ? await realPathOf(path) : path);
  if (!stats) throw missingError(path);
  // Only a link that leads nowhere is still unresolved here.
  if (stats.isSymbolicLink()) throw outside(given, "is a symbolic link, which playfit does not follow");
  if (!stats.isDirectory()) throw new PlayfitError("usage", `"${path}" is not a folder; name the one that holds it.`);
  return path;
}

/**
 * The gate for every path that a request names. It gives the path under its library's own spelling, with links
 * resolved. Outside the libraries, the answer is the same whether or not a file is there.
 */
export async function locateName(libraries: readonly Library[], given: string): Promise<Place & { stats?: Stats }> {
  const spelled = resolve(given);
  const { path, library } = await placeOf(libraries, given, dirname(spelled), basename(spelled));
  const [stats, hidden] = await Promise.all([statOf(path), statOf(hiddenFolder(dirname(path)))]);
  if (stats?.isSymbolicLink()) throw outside(given, "is a symbolic link, which playfit does not follow");
  if (hidden?.isSymbolicLink()) throw outside(given, 'has a symbolic link named ".playfit" beside it');
  return { path, library, stats };
}

/** As `locateName`, for a video that is there. */
export async function locate(libraries: readonly Library[], given: string): Promise<Located> {
  const { path, library, stats } = await locateName(libraries, given);
  if (!stats) throw missingError(path);
  if (!stats.isFile() || !isVideoName(path))
    throw new PlayfitError("not-video", `"${path}" is not a video file; name one.`);
  return { path, library, stats };
}

/** As `locate`, for a job. That may also be about a disc, so that its record says why the disc is left alone. */
export async function locateForJob(libraries: readonly Library[], given: string): Promise<Located> {
  try {
    const file = await locate(libraries, given);
    await assertOriginal(file.path);
    return file;
  } catch (error) {
    if (!hasCode(error, "outside-library", "not-video")) throw error;
    const spelled = resolve(given);
    const place = await placeOf(libraries, given, dirname(spelled), basename(spelled), isHiddenName);
    const stats = (await discAt(place.path)) && (await statOf(place.path));
    if (!stats || stats.isSymbolicLink()) throw error;
    return { ...place, stats };
  }
}
