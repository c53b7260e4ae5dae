import type { Command } from "commander";
import { repeated, runs, withConfigOptions } from "./options.ts";

const commands = (): Promise<typeof import("./path-doctor-command.ts")> => import("./path-doctor-command.ts");

const ENV_HELP = "the variables of the compose files (default: .env beside each)";
const CHECK_HELP = "exit with 1 if an error or a warning is found";

export function addPathCommands(program: Command): void {
  const paths = program.command("paths").description("find why Sonarr or Radarr cannot import, and fix it");
  const withArrs = (command: Command): Command =>
    withConfigOptions(command)
      .option("--instance <name>", "only this instance, or those of this app")
      .option("--apply", "add the remote path mappings that are certain, and check them")
      .option("--only <key>", "take this offered mapping instead (repeatable)", repeated);

  withArrs(paths.command("check", { isDefault: true }))
    .description("ask the connected Arrs and download clients (the default)")
    .option("--check", CHECK_HELP)
    .action(runs(async () => (await commands()).checkCommand));
  withArrs(paths.command("error [message...]"))
    .description("give the smallest fix for a message of Sonarr or Radarr; without one, read stdin")
    .option("--compose <file>", "a compose file, for the exact fix without a key (repeatable)", repeated)
    .option("--env-file <file>", ENV_HELP)
    .action(runs(async () => (await commands()).errorCommand));
  paths
    .command("compose [files...]")
    .description("find mounts that disagree or break hard links, in files or folders (default: this folder)")
    .option("--env-file <file>", ENV_HELP)
    .option("--nas", "take every folder for a NAS share")
    .option("-o, --output <file>", "write the corrected file here")
    .option("--overwrite", "replace an existing output")
    .option("--check", CHECK_HELP)
    .action(runs(async () => (await commands()).composeCommand));
}
