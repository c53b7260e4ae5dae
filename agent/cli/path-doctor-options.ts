import type { Command } from "commander";
import { withConfigOptions } from "./options.ts";

const commands = (): Promise<typeof import("./path-doctor-command.ts")> => import("./path-doctor-command.ts");
const collect = (next: string, earlier: string[] = []): string[] => [...earlier, next];

const ENV_HELP = "the variables of the compose files (default: .env beside each)";
const CHECK_HELP = "exit with 1 if an error or a warning is found";

export function addPathCommands(program: Command, finish: (code: number) => void): void {
  const paths = program.command("paths").description("find why Sonarr or Radarr cannot import, and fix it");
  const withArrs = (command: Command): Command =>
    withConfigOptions(command)
      .option("--instance <name>", "only this instance, or those of this app")
      .option("--apply", "add the remote path mappings that are certain, and check them")
      .option("--only <key>", "take this offered mapping instead (repeatable)", collect);

  withArrs(paths.command("check", { isDefault: true }))
    .description("ask the connected Arrs and download clients (the default)")
    .option("--check", CHECK_HELP)
    .action(async (_, self) => finish(await (await commands()).checkCommand(self.optsWithGlobals())));
  withArrs(paths.command("error [message...]"))
    .description("give the smallest fix for a message of Sonarr or Radarr; without one, read stdin")
    .option("--compose <file>", "a compose file, for the exact fix without a key (repeatable)", collect)
    .option("--env-file <file>", ENV_HELP)
    .action(async (words, _, self) => finish(await (await commands()).errorCommand(words, self.optsWithGlobals())));
  paths
    .command("compose [files...]")
    .description("find mounts that disagree or break hard links, in files or folders (default: this folder)")
    .option("--env-file <file>", ENV_HELP)
    .option("--nas", "take every folder for a NAS share")
    .option("-o, --output <file>", "write the corrected file here")
    .option("--overwrite", "replace an existing output")
    .option("--check", CHECK_HELP)
    .action(async (files, _, self) => finish(await (await commands()).composeCommand(files, self.optsWithGlobals())));
}
