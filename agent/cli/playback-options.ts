import type { Command } from "commander";
import { runs, withSettingOptions } from "./options.ts";

export function addPlaybackCommands(program: Command): void {
  const playback = program
    .command("playback")
    .description("show how much the media servers played directly, why not, and what would fix it")
    .option("--days <count>", "how many days to look back, with today (default: 30)")
    .option("--fix [paths...]", "have the running agent queue the fixes, or only those of some films");
  withSettingOptions(playback, ["library", "device"]).action(
    runs(async () => (await import("./playback-command.ts")).playbackCommand),
  );
  const add = (usage: string, description: string, run: keyof typeof import("./players-command.ts")): Command =>
    playback
      .command(usage)
      .description(description)
      .action(runs(async () => (await import("./players-command.ts"))[run]));
  add("players", "list the players, and what playback has shown of their limits", "playersCommand");
  add("apply <id>", "accept a proposed limit, or bring back one that was undone", "applyCommand");
  add("undo <id>", "take back a learned limit", "undoCommand");
}
