import { Command, CommanderError } from "commander";
import { version } from "../../package.json" with { type: "json" };
import { errorFields, PlayfitError } from "../../shared/base/errors.ts";
import { explain } from "../base/files/explain.ts";
import { printError, printJson } from "../base/log/terminal.ts";
import { addMcpCommands } from "./mcp-options.ts";
import { withMuxOptions } from "./mux-options.ts";
import { ALL_SETTINGS, FILE_SETTINGS, repeated, runs, withConfigOptions, withSettingOptions } from "./options.ts";
import { addPathCommands } from "./path-doctor-options.ts";
import { planCommand } from "./plan-command.ts";
import { addPlaybackCommands } from "./playback-options.ts";
import { addRuleCommands } from "./rules-options.ts";
import { addSyncCommands } from "./sync-options.ts";
import { addTrashCommands, TRASH_SETTINGS } from "./trash-options.ts";
import { addWorkflowCommands } from "./workflows-options.ts";

const EXIT_FAILED = 1;
const EXIT_USAGE = 2;

const OWN_OCR_SETTINGS = ["ocrModel", "ocrDictionary", "ocrExternalCommand"];
const LOAD_SETTINGS = ["maxJobs", "maxTranscodes", "jobsPerGpu", "nice"];

/** Their flags collide with playfit's, so they get their arguments unread. */
const OWN_COMMAND_LINES = new Map<string | undefined, (args: string[]) => Promise<number>>([
  ["direct-play-nice", async (args) => (await import("./compat/direct-play-nice/command.ts")).directPlayNice(args)],
  ["striptracks", async (args) => (await import("./compat/striptracks/command.ts")).striptracks(args)],
]);

export function buildProgram(): Command {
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
    // Its code is loaded at once, as most other commands need it too.
  ).action(runs(async () => planCommand));

  withSettingOptions(
    command("convert <paths...>", "write OUTPUT from INPUT, or replace or make versions of files and whole folders")
      .usage(
        ["INPUT OUTPUT", "--in-place PATH...", "--output-dir DIR PATH...", "--beside LABEL PATH..."]
          .map((form) => `[options] ${form}`)
          .join("\n       playfit convert "),
      )
      .option("--in-place", "replace each file, keeping the original in the trash")
      .option("--output-dir <dir>", "mirror each path under this folder, as versions")
      .option("--beside <label>", 'write a version, "Name - LABEL.ext", beside each film')
      .option("--dry-run", "print the plans and change nothing")
      .option("--overwrite", "replace an existing OUTPUT")
      .option("--drop-streams <indexes>", "leave these audio and subtitle streams out of OUTPUT")
      .option("--default-streams <indexes>", "make these the default audio and subtitle streams of OUTPUT"),
    [...FILE_SETTINGS, "waitWhilePlaying"],
  ).action(runs(async () => (await import("./convert-command.ts")).convertCommand));

  withSettingOptions(
    command("ocr [input]", "read picture subtitles from a film, a .sup or an .idx into text")
      .option("-o, --output <file>", "the .srt, .ass or .vtt to write")
      .option("--language <language>", "the track's language; among several tracks it also picks one")
      .option("--track <index>", "the stream to read, as probe numbers them")
      .option("--engine <name>", "the same as --ocr-engine")
      .option("--forced-only", "write only the forced cues")
      .option("--correct <glyph=text>", "give a glyph from the report this text, in the whole track", repeated)
      .option("--encoding <name>", "the code page of a text subtitle file, if it is guessed wrongly")
      .option("--frame-rate <fps>", "for a MicroDVD file that does not state it")
      .option("--overwrite", "replace an existing output")
      .option("--probe-ocr-fixtures <dir>", "score the engines on PNG and JSON pairs"),
    ["ocrEngine", "ocrDefaultLanguage", "ocrDevice", "ocrGlyphCache", "ocrSplitForced", ...OWN_OCR_SETTINGS],
  ).action(runs(async () => (await import("./ocr-command.ts")).ocrCommand));

  command("languages [action] [language]", 'list the languages that OCR can read, or get one with "add"')
    .option("--file <path>", "with add: take a .traineddata or .traineddata.gz file, not npm's package")
    .action(runs(async () => (await import("./languages-command.ts")).languagesCommand));

  const mux = command("mux [inputs...]", "put the tracks of several files into one MKV or MP4, without encoding");
  const muxFlags = withMuxOptions(mux);
  mux.action(
    runs(async () => {
      const { muxCommand } = await import("./mux-command.ts");
      return (inputs, options) => muxCommand(inputs, muxFlags, options);
    }),
  );

  withConfigOptions(command("undo <paths...>", "bring back the original, given the old or the new path")).action(
    runs(async () => (await import("./undo-command.ts")).undoCommand),
  );

  addTrashCommands(program);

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
    [...TRASH_SETTINGS, "keepMtime", "workDir", "ffmpeg", "waitWhilePlaying"],
  ).action(runs(async () => (await import("./repack-command.ts")).repackCommand));
  withConfigOptions(
    chore("subs", "copy the best subtitles out of Subs folders to beside their videos").option(
      "--languages <list>",
      "such as en,de,pt-BR (default: those of keep_subtitles, else English)",
    ),
  ).action(runs(async () => (await import("./tidy-command.ts")).subsCommand));
  chore("parts", "say which folder each .parts file belongs to").action(
    runs(async () => (await import("./tidy-command.ts")).partsCommand),
  );

  addSyncCommands(command("sync", "keep Sonarr and Radarr as a file describes"));
  addWorkflowCommands(program);
  addPlaybackCommands(program);
  addRuleCommands(program);
  addPathCommands(program);
  addMcpCommands(program);

  withSettingOptions(
    command("probe [file]", "list a file's streams, or what this machine's ffmpeg can do")
      .option("--streams-filter <kind>", "all, video, audio or subtitle")
      .option("--hw", "try each hardware encoder")
      .option("--codecs", "list ffmpeg's encoders and decoders")
      .option("--only-video", "with --codecs, only video codecs")
      .option("--only-hw", "with --codecs, only hardware codecs")
      .option("--probe-ocr-fixtures <dir>", "score the OCR engines on PNG and JSON pairs"),
    ["ffmpeg", "ocrEngine"],
  ).action(runs(async () => (await import("./probe-command.ts")).probeCommand));

  withSettingOptions(
    command("devices [ids...]", "list the devices, or show the limits of some, each with its source"),
    ["device"],
  ).action(runs(async () => (await import("./devices-command.ts")).devicesCommand));

  withSettingOptions(
    command(
      "test-clips <dir>",
      "write a short clip for each limit of a device that is in doubt, to play through your server",
    ),
    ["device", "passthrough", "ffmpeg"],
  ).action(runs(async () => (await import("./test-clips-command.ts")).testClipsCommand));

  withSettingOptions(
    command("serve", "run the agent: a library, a queue, and imports from Sonarr and Radarr"),
    ALL_SETTINGS,
  ).action(runs(async () => (await import("./serve-command.ts")).serveCommand));

  withSettingOptions(
    command("worker", "take the agent's jobs from Redis").option(
      "--path-map <theirs=ours>",
      "a folder as the agent sees it, and as this machine does (repeatable)",
      repeated,
    ),
    ["redisUrl", "workerName", "logLevel", "ffmpeg", "hwAccel", "workDir", ...LOAD_SETTINGS, ...OWN_OCR_SETTINGS],
  ).action(runs(async () => (await import("./worker-command.ts")).workerCommand));

  withSettingOptions(
    command("doctor", "check ffmpeg, the hardware, the database, the folders and each connection, and name each fix"),
    ["library", "device", "ffmpeg", "hwAccel", "workDir", "minFreeSpace", "redisUrl"],
  )
    .option("--repair", "make a damaged database anew from all that can be read of it; the agent must be stopped")
    .action(runs(async () => (await import("./doctor-command.ts")).doctorCommand));

  command("ping", "exit with 0 if this home's agent answers").action(
    runs(async () => (await import("./ping-command.ts")).pingCommand),
  );

  withConfigOptions(command("key", "print the agent's API key")).action(
    runs(async () => (await import("./access-commands.ts")).keyCommand),
  );

  withConfigOptions(command("password", "print a one-time link that sets the agent's password")).action(
    runs(async () => (await import("./access-commands.ts")).passwordCommand),
  );

  const compat = command("compat", "stand in for another tool");
  for (const name of OWN_COMMAND_LINES.keys())
    compat.command(`${name} [args...]`).description("take that tool's own command line");
  const server = (name: string): Command =>
    withSettingOptions(compat.command(name), ALL_SETTINGS).description(
      "serve, with that tool's port, variables and behaviour",
    );
  server("subtitle-pruner").action(
    runs(async () => (await import("./compat/webhook-tools/subtitle-pruner.ts")).subtitlePruner),
  );
  server("striparr").action(runs(async () => (await import("./compat/webhook-tools/striparr.ts")).striparr));
  return program;
}

export async function runProgram(args: string[]): Promise<number> {
  try {
    const tool = args[0] === "compat" && OWN_COMMAND_LINES.get(args[1]);
    if (tool) return await tool(args.slice(2));
    await buildProgram().parseAsync(args.length > 0 ? args : ["--help"], { from: "user" });
    return Number(process.exitCode ?? 0);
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
