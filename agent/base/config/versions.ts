import { basename, join, resolve } from "node:path";
import { omit, pick } from "es-toolkit";
import { settingsFrom } from "../../../shared/plan/settings/resolve.ts";
import { policyOf, type Settings } from "../../../shared/plan/settings/schema.ts";
import {
  choiceOf,
  INHERITED_POLICY,
  type TitleChoice,
  type VersionSettings,
  versionShape,
} from "../../../shared/plan/settings/versions.ts";
import { type Config, loadTarget } from "./load.ts";

/** A mirror has the tree under `from` again under `to`. */
export type VersionPlace = { type: "mirror"; from: string; to: string } | { type: "beside"; label: string };

/** All that it takes to make one kind of version of a film, for the agent and for a command. */
export type Version = Config & { name: string; place: VersionPlace };

/** A `[versions.NAME]` table, as it applies to one library. `folder` is the table's `path`. */
export type LibraryVersion = Version &
  Pick<VersionSettings, "autoConvert" | "merge"> & { choice: TitleChoice; folder?: string };

type Owner = { name: string; root: string; settings: Settings };

/** `folder` is what the tables' paths are relative to. */
export async function versionsOf(library: Owner, folder: string): Promise<LibraryVersion[]> {
  const isFor = ({ libraries }: VersionSettings): boolean =>
    libraries.length === 0 || libraries.some((each) => each === library.name || resolve(folder, each) === library.root);
  const tables = Object.entries(library.settings.versions).filter(([, table]) => isFor(table));
  return Promise.all(tables.map(([name, table]) => versionFrom(name, table, library, folder)));
}

async function versionFrom(
  name: string,
  table: VersionSettings,
  library: Owner,
  base: string,
): Promise<LibraryVersion> {
  const own = omit(table, Object.keys(versionShape) as (keyof typeof versionShape)[]);
  const defaults = policyOf(settingsFrom({}));
  const settings = { ...library.settings, ...defaults, ...pick(library.settings, [...INHERITED_POLICY]), ...own };
  const folder = table.path && resolve(base, table.path);
  // A folder for each library, so that adding a library moves nothing.
  const place: VersionPlace = folder
    ? { type: "mirror", from: library.root, to: join(folder, basename(library.root)) }
    : { type: "beside", label: table.label ?? name };
  const { autoConvert, merge } = table;
  return {
    name,
    place,
    folder,
    settings,
    target: await loadTarget(settings, base),
    autoConvert,
    merge,
    choice: choiceOf(table),
  };
}
