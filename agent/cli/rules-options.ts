import { type Command, Option } from "commander";
import { runs, withSettingOptions } from "./options.ts";

export function addRuleCommands(program: Command): void {
  withSettingOptions(
    program
      .command("rules")
      .description("keep, unmonitor, delete or convert what a file of rules matches; previews unless told to apply")
      .option("-f, --file <file>", "the rules, in Roombarr's format (default: rules_file)")
      .option("--apply", "carry them out")
      .option("--only <keys...>", "act on nothing but these items of a preview")
      .option("--instance <name>", "only this instance, or those of this app")
      .option("--explain <title>", "show every rule for the items with this in their title")
      .addOption(new Option("--check", "only read the file, and ask no service").conflicts("apply")),
    ["rulesDeleteOnNull"],
  ).action(runs(async () => (await import("./rules-command.ts")).rulesCommand));
}
