import { basename, resolve } from "node:path";
import { PlayfitError } from "../../../shared/base/errors.ts";
import { configTable, key, type Message, msg } from "../../../shared/base/text/message.ts";
import { unknownName } from "../../../shared/base/text/nearest.ts";
import { canonicalValues } from "../../../shared/plan/settings/resolve.ts";
import { labelFault, nameFault, shownName } from "../../../shared/plan/settings/version-names.ts";
import { foldedName } from "../files/letter-case.ts";
import { bothSpellings, isWithin } from "../files/paths.ts";
import type { Sources } from "./load.ts";
import { inTable, isLibraryNamed, type LibraryPlace, type VersionTable } from "./versions.ts";

const wrong = (said: Message): PlayfitError => new PlayfitError("usage", said);

export function assertLabel(label: string): void {
  const fault = labelFault(label);
  if (fault) throw wrong(msg`The label "${shownName(label)}" ${fault}; choose another.`);
}

/** Letter case never counts here: a share or a later disk may ignore it, and a folder that is yet to be made cannot be asked. */
export const comparablePaths = async (path: string): Promise<string[]> =>
  (await bothSpellings(resolve(path))).map(foldedName);

async function holds(folder: string, path: string): Promise<boolean> {
  const [folders, paths] = await Promise.all([comparablePaths(folder), comparablePaths(path)]);
  return folders.some((outer) => paths.some((inner) => isWithin(outer, inner)));
}

/** `originals` are the folders that the films lie in. */
export async function assertMirrorApart(mirror: string, originals: readonly string[]): Promise<void> {
  for (const folder of originals) {
    if (await holds(folder, mirror))
      throw wrong(msg`The mirror "${mirror}" is inside the library "${folder}"; choose a folder outside it.`);
    if (await holds(mirror, folder))
      throw wrong(msg`The mirror "${mirror}" holds the library "${folder}"; choose a folder for the mirror alone.`);
  }
}

/** Settings rank, so one of two tables with the same name would silently be dropped. */
export function assertNamesDiffer(sources: Sources): void {
  const seen = new Map<string, string>();
  for (const layer of sources) {
    for (const name of Object.keys(canonicalValues(layer).versions ?? {})) {
      const fault = nameFault(name);
      if (fault) throw wrong(msg`${configTable("versions", shownName(name))}: Its name ${fault}; choose another.`);
      const here = `"${name}" in ${layer.origin === "saved" ? "the saved settings" : "the config file"}`;
      const first = seen.get(foldedName(name));
      if (first) throw wrong(msg`Two versions have one name: ${first} and ${here}; rename or remove one.`);
      seen.set(foldedName(name), here);
    }
  }
}

/** A mirror has a folder for each library, by the name of the library's own. */
function assertFoldersDiffer(served: readonly LibraryPlace[]): void {
  for (const [at, { root }] of served.entries()) {
    const twin = served.slice(0, at).find((other) => foldedName(basename(other.root)) === foldedName(basename(root)));
    if (!twin) continue;
    const advice = msg`name one of them in ${key("libraries")}, and give the other a version of its own`;
    throw wrong(msg`"${twin.root}" and "${root}" would share one folder of the mirror; ${advice}.`);
  }
}

/** The libraries that these names stand for, or all if there are none. */
export function librariesNamed<Each extends LibraryPlace>(
  names: readonly string[],
  libraries: readonly Each[],
  base: string,
): Each[] {
  const unknown = names.find((name) => !libraries.some((library) => isLibraryNamed(library, name, base)));
  const known = libraries.map(({ name }) => name);
  if (unknown !== undefined)
    throw wrong(msg`${unknownName("library", unknown, known)} Give a library's name or its folder.`);
  return libraries.filter((library) => names.length === 0 || names.some((name) => isLibraryNamed(library, name, base)));
}

async function assertMirrorsApart(mirror: string, others: readonly VersionTable[]): Promise<void> {
  for (const { name, folder } of others) {
    if (!folder || !((await holds(folder, mirror)) || (await holds(mirror, folder)))) continue;
    const other = msg`"${folder}", the mirror of ${configTable("versions", name)}`;
    throw wrong(msg`The mirror "${mirror}" overlaps ${other}; give each version a folder of its own.`);
  }
}

/** The mirror is for those of the `libraries` that are `served`. */
type Surroundings = { libraries: readonly LibraryPlace[]; served: readonly LibraryPlace[]; others: VersionTable[] };

export async function assertMirror(folder: string, { libraries, served, others }: Surroundings): Promise<void> {
  const roots = libraries.map(({ root }) => root);
  await assertMirrorApart(folder, roots);
  await assertMirrorsApart(folder, others);
  assertFoldersDiffer(served);
}

const labelOf = ({ name, table }: VersionTable): string => table.label ?? name;

async function assertTable(own: VersionTable, others: VersionTable[], libraries: LibraryPlace[]): Promise<void> {
  const { table, folder, base } = own;
  if (!table.device) throw wrong(msg`It needs a ${key("device")}; name the devices that it is for.`);
  if (table.path === "") throw wrong(msg`Its ${key("path")} is empty; give a folder, or leave it out.`);
  const served = librariesNamed(table.libraries, libraries, base);
  if (folder) await assertMirror(folder, { libraries, served, others });
  if (!folder || table.label !== undefined) assertLabel(labelOf(own));
  const twin = others.find((other) => !other.folder && foldedName(labelOf(other)) === foldedName(labelOf(own)));
  if (folder || !twin) return;
  const other = configTable("versions", twin.name);
  throw wrong(msg`Its files would have the same names as those of ${other}; give it another ${key("label")}.`);
}

export async function assertVersions(tables: VersionTable[], libraries: LibraryPlace[]): Promise<void> {
  for (const [at, own] of tables.entries())
    await inTable(own.name, () => assertTable(own, tables.slice(0, at), libraries));
}
