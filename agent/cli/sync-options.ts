import type { Command } from "commander";
import { repeated, runs, withConfigOptions, withSettingOptions } from "./options.ts";

type Commands = typeof import("./sync-command.ts");

const FILE_HELP = "a playfit, arr-py-client, Recyclarr or Buildarr file";

export function addSyncCommands(sync: Command): void {
  const add = (name: string, description: string, run: keyof Commands): Command =>
    sync
      .command(name)
      .description(description)
      .action(runs(async () => (await import("./sync-command.ts"))[run]));
  const withFile = (
    command: Command,
    help = "take the instances from this file, not from playfit's settings",
  ): Command =>
    command
      .option("-f, --file <file>", help)
      .option("--instance <name>", "only this instance, or those of this app")
      .option("--settings-file <file>", "Recyclarr's settings.yml (default: beside the file)")
      .option("--secrets-file <file>", "Recyclarr's secrets.yml (default: beside the file)")
      .option("--offline", "use the cached guides, and fetch nothing");
  const withOutput = (command: Command, help: string): Command =>
    command.option("-o, --output <file>", help).option("--overwrite", "replace an existing output");

  withConfigOptions(
    withFile(add("plan", "show what differs from the file, field by field; writes nothing", "previewSync"), FILE_HELP),
  ).option("--check", "exit with 1 if anything differs");
  withConfigOptions(
    withFile(add("apply", "save a snapshot, then make the instances as the file describes", "applySync"), FILE_HELP),
  ).option("--dry-run", "the same as plan");
  withConfigOptions(withFile(add("rollback", "take back the latest apply", "rollbackSync")))
    .option("--snapshot <id>", "go back to this one, taking back each apply since")
    .option("--dry-run", "say what would be done, and change nothing");
  add("snapshots", "list the snapshots, the latest first", "listSync");
  withConfigOptions(
    withOutput(
      withFile(add("export", "write an instance's present settings as a file", "exportSync")),
      "the YAML file to write (default: stdout)",
    ),
  );
  withSettingOptions(
    withOutput(
      withFile(add("suggest", "custom formats against releases that your devices would need converted", "suggestSync")),
      "write them as a sync file",
    )
      .option("--apply", "create and score them")
      .option("--profile <name>", "score only this quality profile (repeatable)", repeated)
      .option("--picture-score <score>", "for a release whose picture would be encoded (default: -10000)")
      .option("--sound-score <score>", "for one whose sound would be (default: -25)"),
    ["device", "passthrough"],
  );
}
