import { Argument, type Command } from "commander";
import { repeated, runs, withSettingOptions } from "./options.ts";

type Commands = typeof import("./workflows-command.ts");

export function addWorkflowCommands(program: Command): void {
  const add = (usage: string, description: string, run: keyof Commands, settings: string[] = []): Command =>
    withSettingOptions(program.command(usage).description(description), settings)
      .option("--instance <name>", "only this instance, or those of this app")
      .action(runs(async () => (await import("./workflows-command.ts"))[run]));
  const capped = (command: Command, applies: string): Command =>
    command
      .option("--apply", applies)
      .option("--limit <count>", "the cap for this run, in place of the setting")
      .option("--only <key>", "only this item of a --json preview (repeatable)", repeated);

  capped(
    add("janitor", "find failed, stalled and blocked downloads, and clean the queue", "janitorCommand"),
    "clean it",
  )
    .option("--policy <name>", "conservative, default, aggressive, ratio-preserving, or one of your own")
    .option("--protect <tracker>", "never remove its downloads from the client (repeatable)", repeated);
  capped(add("backfill", "estimate a search for missing items, then run it slowly", "backfillCommand"), "search")
    .option("--upgrades", "search for items below their cutoff")
    .option("--pause <seconds>", "the time between two searches, in place of the setting");
  add("explain [title...]", "say how a release is graded, and whether it would play", "explainCommand", [
    "device",
    "passthrough",
  ])
    .option("--item <name>", 'ask the indexers for candidates of "Film (2020)" or "Series S01E02"')
    .option("--movie-id <id>", "the same, by Radarr's id")
    .option("--episode-id <id>", "the same, by Sonarr's id")
    .option("--grab <name>", 'a past grab: part of its name, its history or download id, or "latest"')
    .option("--profile <name>", "grade the title for this quality profile")
    .option("--offline", "score the title against the sync file, and ask no service")
    .option("-f, --file <file>", "the same, against this sync file")
    .option("--limit <count>", "the most candidates to show (default: 20)");
  add("health", "one view of Sonarr, Radarr, Prowlarr, the media servers and playfit", "healthCommand");
  add("add", "add a film or a series to Radarr or Sonarr", "addCommand")
    .addArgument(new Argument("<kind>").choices(["film", "movie", "series"]))
    .argument("<title...>", "a title with or without its year, or tmdb:603, tvdb:81189, tt0133093")
    .option("--apply", "add it")
    .option("--profile <name>", "the quality profile (default: the one that most titles have)")
    .option("--root-folder <path>", "as the Arr sees it (default: the one that most titles are in)")
    .option(
      "--monitor <which>",
      "all (the default) or none; for a series also future, firstSeason, latestSeason, pilot",
    )
    .option("--series-type <type>", "standard (the default), daily or anime")
    .option("--no-search", "do not search for it yet");
}
