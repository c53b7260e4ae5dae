import { Command, CommanderError } from "commander";
import { version } from "../../package.json" with { type: "json" };
import { PlayfitError } from "../../shared/errors.ts";
import { explain } from "../files/explain.ts";
import { withSettingOptions } from "./options.ts";
import { printError, printJson } from "./terminal.ts";

const EXIT_FAILED = 1;
const EXIT_USAGE = 2;

/** Each command's code is loaded when it runs, and gives the exit code. */
function buildProgram(finish: (code: number) => void): Command {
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
  ).action(async (paths, _, self) =>
    finish(await (await import("./plan-command.ts")).planCommand(paths, self.optsWithGlobals())),
  );

  withSettingOptions(
    command("convert <paths...>", "write OUTPUT from INPUT, or with --in-place replace files and whole folders")
      .usage("[options] INPUT OUTPUT\n       playfit convert [options] --in-place PATH...")
      .option("--in-place", "replace each file, keeping the original in the trash")
      .option("--dry-run", "print the plans and change nothing")
      .option("--overwrite", "replace an existing OUTPUT"),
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

  command("undo <paths...>", "bring back the original, given the old or the new path").action(async (paths, _, self) =>
    finish(await (await import("./undo-command.ts")).undoCommand(paths, self.optsWithGlobals())),
  );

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
  return program;
}

export async function runProgram(args: string[]): Promise<number> {
  let code = 0;
  try {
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
    if (args.includes("--json")) printJson({ status: "failed", error: error.message, errorCode: error.code });
    return error.code === "usage" ? EXIT_USAGE : EXIT_FAILED;
  }
}
