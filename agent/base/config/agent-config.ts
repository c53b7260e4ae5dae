import { resolve } from "node:path";
import { version } from "../../../package.json" with { type: "json" };
import { agentShape } from "../../../shared/plan/settings/agent.ts";
import { exclusionShape } from "../../../shared/plan/settings/exclusions.ts";
import type { Settings } from "../../../shared/plan/settings/schema.ts";
import { shortHash } from "../files/owner.ts";
import { type ServiceInstances, serviceInstances } from "./instances.ts";
import { type Config, configFrom, folderOfSetting, loadTarget, type Sources } from "./load.ts";
import { assertNamesDiffer, assertVersions } from "./version-checks.ts";
import { type LibraryVersion, versionsOf, versionTables } from "./versions.ts";

export type Library = Config & {
  name: string;
  root: string;
  /** Changes with anything that could change a file's plan or the outcome of its job. */
  settingsKey: string;
  versions: LibraryVersion[];
};

export type AgentConfig = Config & ServiceInstances & { sources: Sources; libraries: Library[] };

/** `forced` outranks even a library's own settings. */
export async function agentConfigFrom(
  sources: Sources,
  forced: Partial<Settings> = {},
  load = loadTarget,
): Promise<AgentConfig> {
  const config = await configFrom(sources, load);
  const settings = { ...config.settings, ...forced };
  const entries = [
    ...settings.library.map((path) => ({ key: "library", name: path, own: { path } })),
    ...Object.entries(settings.libraries).map(([name, own]) => ({ key: "libraries", name, own })),
  ];
  assertNamesDiffer(sources);
  const tables = versionTables(settings, sources);
  const libraries = new Map<string, Library>();
  for (const { key, name, own } of entries) {
    const { path, ...overrides } = own;
    const folder = folderOfSetting(sources, key);
    const root = resolve(folder, path);
    const merged = { ...settings, ...overrides, ...forced };
    const target = await load(merged, "device" in overrides ? folder : folderOfSetting(sources, "device"));
    const its = { settings: merged, target, isTrashDaysSet: config.isTrashDaysSet || "trashDays" in overrides };
    const versions = await versionsOf({ name, root, settings: merged }, tables, load);
    libraries.set(root, { name, root, ...its, settingsKey: keyOf(its), versions });
  }
  await assertVersions(tables, [...libraries.values()]);
  // Their devices are checked too, before there is a library to serve.
  if (libraries.size === 0) await versionsOf({ name: "", root: "", settings }, tables, load);
  return { ...config, settings, sources, libraries: [...libraries.values()], ...serviceInstances(settings) };
}

export function keyOf({ settings, target }: Config): string {
  const bearing = Object.entries(settings).filter(
    ([key]) => key === "languagesFromArr" || !(key in agentShape || key in exclusionShape),
  );
  // A job that waits for a hard link to go is planned as if there were none.
  if (settings.waitWhileLinked) bearing.push(["waitWhileLinked", true]);
  return shortHash(JSON.stringify([version, bearing, target]));
}

/** It is replaced whole when settings are saved, so read it anew for each piece of work. */
export type LiveConfig = { current: AgentConfig };
