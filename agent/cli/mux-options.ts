import type { Command } from "commander";
import type { MuxFlag } from "../../shared/convert/mux/flags.ts";
import { withSettingOptions } from "./options.ts";
import { TRASH_SETTINGS } from "./trash-options.ts";

/** In the order in which they were typed, since some describe the attachment before them. */
export type GivenFlags = [name: MuxFlag | "chapters", value?: string][];

const GROUPS: Record<string, [flags: string, help: string][]> = {
  "Tracks (TRACK is INPUT:STREAM, both counted from 0; --dry-run lists them):": [
    ["--drop <tracks>", "leave these out, as in 0:2,0:3"],
    ["--order <tracks>", "put these first, in this order"],
    ["--language <track=language>", "as in 1:0=de; nothing after the = clears it"],
    ["--name <track=name>", "nothing after the = clears it"],
    ["--default <track[=no]>", "make it the default of its kind, or not"],
    ["--forced <track[=no]>", "mark it as forced, or not"],
    ["--delay <track=ms>", "play it later, or with a minus earlier"],
    ["--aspect <track=ratio>", "show a picture as 16:9, 4/3 or 2.39"],
    ["--charset <track=name>", "the code page of subtitles, if it is guessed wrongly"],
  ],
  "The file:": [
    ["--title <text>", "its title"],
    ["--chapters <file>", "take chapters from a simple, XML or ffmpeg chapter file"],
    ["--chapter <time=title>", "add a chapter, in place of the inputs' own"],
    ["--no-chapters", "write none"],
    ["--attach <file>", "attach a font, a cover or any other file"],
    ["--mime-type <type>", "of the attachment before it (default: by its extension)"],
    ["--description <text>", "of the attachment before it"],
    ["--first-part-only", "put the attachment before it in the first part of a split alone"],
  ],
  "Parts:": [
    ["--split <size|time>", "as in 700M, 100000K, 01:20:00 or 1800s"],
    ["--link", "link the parts, whose times then run on"],
    ["--no-link", "let each part start at zero (the default)"],
    ["--previous-uid <uid>", "link the first file to this segment"],
    ["--next-uid <uid>", "link the last file to this segment"],
  ],
};

/** Gives the list that parsing fills. */
export function withMuxOptions(command: Command): GivenFlags {
  command
    .option("-o, --output <file>", "the .mkv or .mp4 to write")
    .option("--dry-run", "print the plan and write no film")
    .option("--overwrite", "replace an existing output, keeping it in the trash")
    .option("--settings <file>", "start from saved settings")
    .option("--save-settings <file>", "save the settings");
  const given: GivenFlags = [];
  const follow = (name: string): void =>
    void command.on(`option:${name}`, (value?: string) => given.push([name as MuxFlag, value]));
  follow("output");
  for (const [heading, options] of Object.entries(GROUPS)) {
    for (const [flags, help] of options) {
      command.addOption(command.createOption(flags, help).helpGroup(heading));
      follow(flags.slice(2).split(" ")[0] ?? "");
    }
  }
  withSettingOptions(command, ["ffmpeg", "workDir", ...TRASH_SETTINGS, "keepMtime", "editInPlace", "waitWhilePlaying"]);
  return given;
}
