import { basename, join, resolve } from "node:path";
import { omit, pick } from "es-toolkit";
import { PlayfitError } from "../../../shared/base/errors.ts";
import { configTable, msg } from "../../../shared/base/text/message.ts";
import { canonicalValues, settingsFrom } from "../../../shared/plan/settings/resolve.ts";
import { policyOf, type Settings } from "../../../shared/plan/settings/schema.ts";
import {
  choiceOf,
  INHERITED_POLICY,
  type TitleChoice,
  type VersionSettings,
  versionShape,
} from "../../../shared/plan/settings/versions.ts";
import { type Config, loadTarget, type Sources } from "./load.ts";

/** A mirror has the tree under `from` again under `to`. One that `isForOneFilm` takes nothing else of that folder. */
export type VersionPlace =
  { type: "mirror"; from: string; to: string; isForOneFilm?: boolean } | { type: "beside"; label: string };

/** All that it takes to make one kind of version of a film, for the agent and for a command. */
export type Version = Config & { name: string; place: VersionPlace };

/** A `[versions.NAME]` table, as it applies to one library. `folder` is the table's `path`. */
export type LibraryVersion = Version &
  Pick<VersionSettings, "autoConvert" | "merge"> & { choice: TitleChoice; folder?: string };

export type LibraryPlace = { name: string; root: string };
type Owner = LibraryPlace & { settings: Settings };

/** A `[versions.NAME]` table. `base` is what its paths are relative to, and `folder` its mirror. */
export type VersionTable = { name: string; table: VersionSettings; base: string; folder?: string };

export function versionTables({ versions }: Settings, sources: Sources): VersionTable[] {
  return Object.entries(versions).map(([name, table]) => {
    const base = sources.find((layer) => Object.hasOwn(canonicalValues(layer).versions ?? {}, name))?.folder ?? ".";
    return { name, table, base, folder: table.path ? resolve(base, table.path) : undefined };
  });
}

/** Has any error of `work` name the table. */
export function inTable<Result>(name: string, work: () => Promise<Result>): Promise<Result> {
  return work().catch((error: unknown) => {
    if (!(error instanceof PlayfitError)) throw error;
    throw new PlayfitError(error.code, msg`${configTable("versions", name)}: ${error}`, { cause: error });
  });
}

export const isLibraryNamed = ({ name, root }: LibraryPlace, typed: string, base: string): boolean =>
  typed === name || resolve(base, typed) === root;

/** A mirror has a folder for each library, so that adding a library moves nothing. */
export const mirrorOf = (root: string, folder: string): VersionPlace => ({
  type: "mirror",
  from: root,
  to: join(folder, basename(root)),
});

export async function versionsOf(
  library: Owner,
  tables: readonly VersionTable[],
  load = loadTarget,
): Promise<LibraryVersion[]> {
  const isFor = ({ table: { libraries }, base }: VersionTable): boolean =>
    libraries.length === 0 || libraries.some((each) => isLibraryNamed(library, each, base));
  return Promise.all(tables.filter(isFor).map((each) => inTable(each.name, () => versionFrom(each, library, load))));
}

async function versionFrom(
  { name, table, base, folder }: VersionTable,
  library: Owner,
  load: typeof loadTarget,
): Promise<LibraryVersion> {
  const own = omit(table, Object.keys(versionShape) as (keyof typeof versionShape)[]);
  const defaults = policyOf(settingsFrom({}));
  const settings = { ...library.settings, ...defaults, ...pick(library.settings, [...INHERITED_POLICY]), ...own };
  const place: VersionPlace = folder ? mirrorOf(library.root, folder) : { type: "beside", label: table.label ?? name };
  const { autoConvert, merge } = table;
  return {
    name,
    place,
    folder,
    settings,
    target: await load(settings, base),
    autoConvert,
    merge,
    choice: choiceOf(table),
  };
}
