import { Command, CommanderError } from "commander";
import { version } from "../../package.json" with { type: "json" };
import { errorFields, PlayfitError } from "../../shared/base/errors.ts";
import { explain } from "../base/files/explain.ts";
import { printError, printJson } from "../base/log/terminal.ts";
import { addMcpCommands } from "./mcp-options.ts";
import { withMuxOptions } from "./mux-options.ts";
import { ALL_SETTINGS, FILE_SETTINGS, withConfigOptions, withSettingOptions } from "./options.ts";
import { addPathCommands } from "./path-doctor-options.ts";
import { planCommand } from "./plan-command.ts";
import { addRuleCommands } from "./rules-options.ts";
import { addSyncCommands } from "./sync-options.ts";
import { addWorkflowCommands } from "./workflows-options.ts";

const EXIT_FAILED = 1;
const EXIT_USAGE = 2;

/** Their flags collide with playfit's, so they get their arguments unread. */
const OWN_COMMAND_LINES = new Map<string | undefined, (args: string[]) => Promise<number>>([
  ["direct-play-nice", async (args) => (await import("./compat/direct-play-nice/command.ts")).directPlayNice(args)],
  ["striptracks", async (args) => (await import("./compat/striptracks/command.ts")).striptracks(args)],
]);

/** Each command gives the exit code. Its code is loaded when it runs, except `plan`'s, which most others need too. */
export function buildProgram(finish: (code: number) => void): Command {
  const program = new Command("playfit")
    .description(
      "Makes video files direct-play on your devices with the least change, checks the result, and can undo it.",
    )
    .version(version)
    .option("--json", "print only JSON on stdout, one object a line")
    .configureHelp({ showGlobalOptions: true })
    .showHelpAfterError('Add "--help" to see how the command is used.')
    .exitOverride();
  const command = (usage: string, description: string): Command => program.command(usage).description(description);

  withSettingOptions(
    command("plan <paths...>", "show what would be done to files or folders, and why; writes nothing"),
  ).action(async (paths, _, self) => finish(await planCommand(paths, self.optsWithGlobals())));

  withSettingOptions(
    command("convert <paths...>", "write OUTPUT from INPUT, or with --in-place replace files and whole folders")
      .usage("[options] INPUT OUTPUT\n       playfit convert [options] --in-place PATH...")
      .option("--in-place", "replace each file, keeping the original in the trash")
      .option("--dry-run", "print the plans and change nothing")
      .option("--overwrite", "replace an existing OUTPUT, which goes to the trash")
      .option("--drop-streams <indexes>", "leave these audio and subtitle streams out of OUTPUT")
      .option("--default-streams <indexes>", "make these the default audio and subtitle streams of OUTPUT"),
    [...FILE_SETTINGS, "waitWhilePlaying"],
  ).action(async (paths, _, self) =>
    finish(await (await import("./convert-command.ts")).convertCommand(paths, self.optsWithGlobals())),
  );

  withSettingOptions(
    command("ocr [input]", "read picture subtitles from a film, a .sup or an .idx into text")
      .option("-o, --output <file>", "the .srt, .ass or .vtt to write")
      .option("--language <language>", "the track's language; among several tracks it also picks one")
      .option("--track <index>", "the stream to read, as probe numbers them")
      .option("--engine <name>", "the same as --ocr-engine")
      .option("--forced-only", "write only the forced cues")
      .option(
        "--correct <glyph=text>",
        "give a glyph from the report this text, in the whole track",
        (next, earlier: string[] = []) => [...earlier, next],
      )
      .option("--encoding <name>", "the code page of a text subtitle file, if it is guessed wrongly")
      .option("--frame-rate <fps>", "for a MicroDVD file that does not state it")
      .option("--overwrite", "replace an existing output")
      .option("--probe-ocr-fixtures <dir>", "score the engines on PNG and JSON pairs"),
    [
      "ocrEngine",
      "ocrDefaultLanguage",
      "ocrDevice",
      "ocrModel",
      "ocrDictionary",
      "ocrExternalCommand",
      "ocrGlyphCache",
      "ocrSplitForced",
    ],
  ).action(async (input, _, self) =>
    finish(await (await import("./ocr-command.ts")).ocrCommand(input, self.optsWithGlobals())),
  );

  command("languages [action] [language]", 'list the languages that OCR can read, or get one with "add"')
    .option("--file <path>", "with add: take a .traineddata or .traineddata.gz file, not npm's package")
    .action(async (action, language, _, self) =>
      finish(await (await import("./languages-command.ts")).languagesCommand(action, language, self.optsWithGlobals())),
    );

  const mux = command("mux [inputs...]", "put the tracks of several files into one MKV or MP4, without encoding");
  const muxFlags = withMuxOptions(mux);
  mux.action(async (inputs, _, self) =>
    finish(await (await import("./mux-command.ts")).muxCommand(inputs, muxFlags, self.optsWithGlobals())),
  );

  withConfigOptions(command("undo <paths...>", "bring back the original, given the old or the new path")).action(
    async (paths, _, self) =>
      finish(await (await import("./undo-command.ts")).undoCommand(paths, self.optsWithGlobals())),
  );

  const tidy = command("tidy", "library chores: change containers, copy subtitles, place .parts files");
  const chore = (name: string, description: string, operands = "<dir>"): Command =>
    tidy
      .command(`${name} ${operands}`)
      .description(description)
      .option("--dry-run", "say what would be done, and change nothing")
      .option("--report <file>", "also save the report as text; only an earlier report is overwritten");
  withSettingOptions(
    chore(
      "container",
      "change the container of videos or whole trees, with no encoding and no track lost",
      "<paths...>",
    )
      .requiredOption("--to <container>", "mkv or mp4")
      .option("--from <extensions>", "only these files, such as mp4,avi (default: every other container)"),
    ["trashDays", "workDir", "ffmpeg", "waitWhilePlaying"],
  ).action(async (paths, _, self) =>
    finish(await (await import("./repack-command.ts")).repackCommand(paths, self.optsWithGlobals())),
  );
  withConfigOptions(
    chore("subs", "copy the best subtitles out of Subs folders to beside their videos").option(
      "--languages <list>",
      "such as en,de,pt-BR (default: those of keep_subtitles, else English)",
    ),
  ).action(async (folder, _, self) =>
    finish(await (await import("./tidy-command.ts")).subsCommand(folder, self.optsWithGlobals())),
  );
  chore("parts", "say which folder each .parts file belongs to").action(async (folder, _, self) =>
    finish(await (await import("./tidy-command.ts")).partsCommand(folder, self.optsWithGlobals())),
  );

  addSyncCommands(command("sync", "keep Sonarr and Radarr as a file describes"), finish);
  addWorkflowCommands(program, finish);
  addRuleCommands(program, finish);
  addPathCommands(program, finish);
  addMcpCommands(program, finish);

  withSettingOptions(
    command("probe [file]", "list a file's streams, or what this machine's ffmpeg can do")
      .option("--streams-filter <kind>", "all, video, audio or subtitle")
      .option("--hw", "try each hardware encoder")
      .option("--codecs", "list ffmpeg's encoders and decoders")
      .option("--only-video", "with --codecs, only video codecs")
      .option("--only-hw", "with --codecs, only hardware codecs")
      .option("--probe-ocr-fixtures <dir>", "score the OCR engines on PNG and JSON pairs"),
    ["ffmpeg", "ocrEngine"],
  ).action(async (file, _, self) =>
    finish(await (await import("./probe-command.ts")).probeCommand(file, self.optsWithGlobals())),
  );

  withSettingOptions(
    command("devices [ids...]", "list the devices, or show the limits of some, each with its source"),
    ["device"],
  ).action(async (ids, _, self) =>
    finish(await (await import("./devices-command.ts")).devicesCommand(ids, self.optsWithGlobals())),
  );

  withSettingOptions(
    command("serve", "run the agent: a library, a queue, and imports from Sonarr and Radarr"),
    ALL_SETTINGS,
  ).action(async (_, self) => finish(await (await import("./serve-command.ts")).serveCommand(self.optsWithGlobals())));

  withSettingOptions(
    command("worker", "take the agent's jobs from Redis").option(
      "--path-map <theirs=ours>",
      "a folder as the agent sees it, and as this machine does (repeatable)",
      (next, earlier: string[] = []) => [...earlier, next],
    ),
    [
      "redisUrl",
      "workerName",
      "maxJobs",
      "maxTranscodes",
      "jobsPerGpu",
      "nice",
      "hwAccel",
      "workDir",
      "ffmpeg",
      "ocrExternalCommand",
      "ocrModel",
      "ocrDictionary",
      "logLevel",
    ],
  ).action(async (_, self) =>
    finish(await (await import("./worker-command.ts")).workerCommand(self.optsWithGlobals())),
  );

  withSettingOptions(
    command("doctor", "check ffmpeg, the hardware, the folders and each connection, and name each fix"),
    ["library", "device", "ffmpeg", "hwAccel", "workDir", "minFreeSpace", "redisUrl"],
  ).action(async (_, self) =>
    finish(await (await import("./doctor-command.ts")).doctorCommand(self.optsWithGlobals())),
  );

  command("ping", "exit with 0 if this home's agent answers").action(async (_, self) =>
    finish(await (await import("./ping-command.ts")).pingCommand(self.optsWithGlobals())),
  );

  withConfigOptions(command("key", "print the agent's API key")).action(async (_, self) =>
    finish(await (await import("./access-commands.ts")).keyCommand(self.optsWithGlobals())),
  );

  withConfigOptions(command("password", "print a one-time link that sets the agent's password")).action(
    async (_, self) => finish(await (await import("./access-commands.ts")).passwordCommand(self.optsWithGlobals())),
  );

  const compat = command("compat", "stand in for another tool");
  for (const name of OWN_COMMAND_LINES.keys())
    compat.command(`${name} [args...]`).description("take that tool's own command line");
  const standIn = (name: string): Command =>
    withSettingOptions(
      compat.command(name).description("serve, with that tool's port, variables and behaviour"),
      ALL_SETTINGS,
    );
  standIn("subtitle-pruner").action(async (_, self) =>
    finish(await (await import("./compat/webhook-tools/subtitle-pruner.ts")).subtitlePruner(self.optsWithGlobals())),
  );
  standIn("striparr").action(async (_, self) =>
    finish(await (await import("./compat/webhook-tools/striparr.ts")).striparr(self.optsWithGlobals())),
  );
  return program;
}

export async function runProgram(args: string[]): Promise<number> {
  let code = 0;
  try {
    const tool = args[0] === "compat" && OWN_COMMAND_LINES.get(args[1]);
    if (tool) return await tool(args.slice(2));
    const program = buildProgram((result) => {
      code = result;
    });
    await program.parseAsync(args.length > 0 ? args : ["--help"], { from: "user" });
    return code;
  } catch (thrown) {
    if (thrown instanceof CommanderError && thrown.exitCode === 0) return 0;
    const error =
      thrown instanceof CommanderError
        ? new PlayfitError("usage", thrown.message.replace(/^error: /, ""))
        : explain(thrown);
    // Commander has already printed its own.
    if (!(thrown instanceof CommanderError)) printError(error);
    if (args.includes("--json")) printJson({ status: "failed", ...errorFields(error), errorCode: error.code });
    return error.code === "usage" ? EXIT_USAGE : EXIT_FAILED;
  }
}
