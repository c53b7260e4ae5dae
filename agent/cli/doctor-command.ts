import { formatCount } from "../../shared/base/text/units.ts";
import { agentConfigFrom } from "../base/config/agent-config.ts";
import { readSources } from "../base/config/load.ts";
import { print, printJson, table } from "../base/log/terminal.ts";
import { checkConnections } from "./doctor/connections.ts";
import { checkDatabase } from "./doctor/database.ts";
import { guarded } from "./doctor/finding.ts";
import { checkFolders } from "./doctor/folders.ts";
import { checkPrograms } from "./doctor/programs.ts";
import { checkVersions } from "./doctor/versions.ts";
import { type CommonOptions, settingFlags } from "./options.ts";

export async function doctorCommand(options: CommonOptions & { repair?: boolean }): Promise<number> {
  const config = await agentConfigFrom(await readSources(settingFlags(options), options.config ?? options.configFile));
  const checks = [
    guarded("ffmpeg", () => checkPrograms(config.settings)),
    guarded("database", () => checkDatabase(options.repair === true)),
    checkFolders(config),
    checkConnections(config),
    guarded("version", () => checkVersions(config)),
  ];
  const findings = (await Promise.all(checks)).flat();
  const failures = findings.filter(({ status }) => status === "failure").length;
  if (options.json) findings.forEach(printJson);
  else {
    const shown = (status: string): string => (status === "ok" ? status : status.toUpperCase());
    print(table(findings.map(({ status, check, message }) => [shown(status), check, message])));
    print(`\n${failures > 0 ? `${formatCount(failures, "check")} failed.` : "No check failed."}`);
  }
  return failures > 0 ? 1 : 0;
}
