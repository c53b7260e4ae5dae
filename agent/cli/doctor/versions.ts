import type { AgentConfig } from "../../base/config/agent-config.ts";
import { versionTables } from "../../base/config/versions.ts";
import { exists } from "../../base/files/durable.ts";
import { checkPlace } from "../../integrations/versions/safe-place.ts";
import { mirrorHints } from "../../library/check-version-place.ts";
import { isOnMountedDisk } from "../../library/mounts.ts";
import { type DoctorFinding, finding } from "./finding.ts";
import { checkRoom } from "./folders.ts";

const CHECK = "version";

async function checkVersion(config: AgentConfig, name: string, folder?: string): Promise<DoctorFinding[]> {
  const { libraries, arrs, settings } = config;
  const table = `[versions.${name}]`;
  const faults: DoctorFinding[] = [];
  for (const { root, versions } of libraries) {
    const version = versions.find((each) => each.name === name);
    const verdict = version && (await checkPlace(arrs, version, root));
    if (verdict && verdict.status !== "safe") faults.push(finding(CHECK, "failure", `${table}: ${verdict.message}`));
  }
  if (faults.length > 0) return faults;
  const fine = `${table}: no Sonarr or Radarr that playfit knows would touch its files.`;
  if (!folder) return [finding(CHECK, "ok", fine)];
  if (await exists(folder)) return checkRoom(CHECK, folder, settings, fine);
  const roots = libraries.map(({ root }) => root);
  if (await isOnMountedDisk(folder, roots)) {
    const said = `${table}: "${folder}" is not there; the agent makes it, unless it has held versions before.`;
    return [finding(CHECK, "warning", said)];
  }
  return [finding(CHECK, "failure", `${table}: "${folder}" is missing; make the folder, or mount its disk.`)];
}

export async function checkVersions(config: AgentConfig): Promise<DoctorFinding[]> {
  const tables = versionTables(config.settings, config.sources);
  const places = await Promise.all(tables.map(({ name, folder }) => checkVersion(config, name, folder)));
  const hints = await mirrorHints(config);
  return [...places.flat(), ...hints.map(({ message }) => finding(CHECK, "warning", message))];
}
