import { childOf, isBlank, type Tree } from "../documents/tree.ts";
import { Value } from "../documents/value.ts";
import { SYNCED_APPS, type SyncFile } from "../model.ts";
import { ProblemsError } from "../problems.ts";
import { readBuildarr } from "./buildarr/instances.ts";
import { settleIdentities } from "./items.ts";
import { readOwnFormat } from "./own/instances.ts";
import { readRecyclarr } from "./recyclarr/instances.ts";
import type { SyncSources } from "./sources.ts";
import { substitutedDocument } from "./substitute.ts";

const READERS = { playfit: readOwnFormat, buildarr: readBuildarr, recyclarr: readRecyclarr };

/** Throws all the problems of the file and of those that it refers to. */
export async function readSyncFile(path: string, sources: SyncSources): Promise<SyncFile> {
  const { findings } = sources;
  const tree = await substitutedDocument(path, undefined, sources);
  if (!tree) throw new ProblemsError(findings.problems);
  const unfit = whyUnfit(tree);
  if (unfit) throw new ProblemsError([{ at: tree.at, message: unfit }]);

  const dialect = dialectOf(tree);
  const instances = await READERS[dialect](Value.of(tree, findings), sources);
  for (const { desired } of instances) settleIdentities(desired, findings);
  if (instances.length === 0 && findings.problems.length === 0) {
    findings.problem({ file: path }, "The file describes no Sonarr and no Radarr.");
  }
  if (findings.problems.length > 0) throw new ProblemsError(findings.problems);
  return { dialect, instances, notes: findings.notes };
}

function whyUnfit(tree: Tree): string | undefined {
  if (isBlank(tree) || (tree.kind === "table" && tree.entries.size === 0)) return "The file is empty.";
  if (tree.kind !== "table") return 'The file must hold sections such as "radarr:" or "custom_formats:".';
  if (tree.entries.has("resource_providers"))
    return "These are settings. Keep them as settings.yml, and name the config beside them.";
  return undefined;
}

function dialectOf(root: Tree): SyncFile["dialect"] {
  const apps = SYNCED_APPS.flatMap((app) => childOf(root, app) ?? []);
  if (["buildarr", "includes"].some((key) => childOf(root, key)) || apps.some(isBuildarrSection)) return "buildarr";
  return apps.length > 0 ? "recyclarr" : "playfit";
}

/** Under an app, Recyclarr has only instances, which could even be named "settings". */
function isBuildarrSection(app: Tree): boolean {
  const isBuildarrs = (key: string): boolean => {
    const child = childOf(app, key);
    return child !== undefined && !childOf(child, "base_url");
  };
  return (
    ["settings", "instances", "hostname", "host", "port", "protocol"].some(isBuildarrs) ||
    (isBuildarrs("api_key") && !childOf(app, "base_url"))
  );
}
