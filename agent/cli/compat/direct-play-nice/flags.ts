import { Command, Option } from "commander";
import { omit } from "es-toolkit";
import { version } from "../../../../package.json" with { type: "json" };
import { PlayfitError } from "../../../../shared/base/errors.ts";
import { resolveSettings } from "../../../../shared/plan/settings/resolve.ts";
import { choice, yesOrNo } from "../../../../shared/plan/settings/values.ts";
import { type CommonOptions, parsedAs, repeated, settingFlags, withSettingOptions } from "../../options.ts";
import { STREAM_FILTERS } from "../../probe-command.ts";
import { checkedOwn, flagOf, type Given, MISSING_FEATURES, MISSING_TUNING, ownSchema, SHARED_KEYS } from "./keys.ts";

export type ProbeFlags = {
  probeStreams?: boolean;
  probeHw?: boolean;
  probeCodecs?: boolean;
  probeOcrFixtures?: string;
  probeJson?: boolean;
  onlyVideo?: boolean;
  onlyHw?: boolean;
  streamsFilter?: string;
  output?: string;
};

export type Flags = Given & { files: string[]; configFile?: string; probe: ProbeFlags };

function buildCommand(): Command {
  const oneOf = (name: string, names: string[]) => (typed: string) => parsedAs(choice("value", names), typed, name);
  const devices = (flags: string, help: string): Option => new Option(flags, help).argParser(repeated);
  const command = new Command("direct_play_nice")
    .description("direct-play-nice's command line, run by playfit. With no files, it is a Sonarr or Radarr script.")
    .version(`direct_play_nice ${version} (playfit)`)
    .argument("[INPUT_FILE]")
    .argument("[OUTPUT_FILE]")
    .addOption(devices("-d, --device <ids>", "models and families, as a comma list (default: all)"))
    .addOption(devices("-s, --streaming-devices <ids>", "the same"))
    .option("--delete-source [bool]", "move INPUT_FILE to playfit's trash once OUTPUT_FILE is verified")
    .option("--servarr-output-extension <extension>", "mp4 (the default), another extension, or match-input")
    .option("--servarr-output-suffix <text>", "added to the name (default: .fixed for Sonarr, none for Radarr)")
    .option("--servarr-api-url <url>", "the Sonarr or Radarr to ask for a rescan")
    .option("--servarr-api-key <key>", "its API key")
    .option("--plex-refresh", "have Plex read the output's folder again")
    .option("--plex-url <url>", "Plex's address (default: http://127.0.0.1:32400)")
    .option("--plex-token <token>", "its token")
    .option("--probe-streams", "list INPUT_FILE's streams")
    .option("--streams-filter <kind>", STREAM_FILTERS.join(", "), oneOf("--streams-filter", STREAM_FILTERS))
    .option("--probe-hw", "try each hardware encoder")
    .option("--probe-codecs", "list ffmpeg's encoders and decoders")
    .option("--only-video", "only video codecs")
    .option("--only-hw", "only hardware codecs")
    .option("--probe-ocr-fixtures <dir>", "score OCR on PNG and JSON pairs")
    .option("--output <format>", "of a probe: text or json", oneOf("--output", ["text", "json"]))
    .option("--probe-json", "JSON from --probe-hw and --probe-codecs");
  withSettingOptions(command, SHARED_KEYS);
  for (const option of command.options) {
    option.helpGroupHeading = undefined;
    if (option.long === "--config") option.description = "the TOML file; --config-file is the same";
  }
  return command.showHelpAfterError('Add "--help" to see how the command is used.').exitOverride();
}

/** Spells for commander what clap reads otherwise, and refuses the flags that playfit lacks. */
function normalized(args: string[]): string[] {
  const end = args.includes("--") ? args.indexOf("--") : args.length;
  return args.map((arg, at) => {
    if (at >= end) return arg;
    const name = /^--([^=]+)/.exec(arg)?.[1] ?? "";
    if ([...MISSING_FEATURES, ...MISSING_TUNING].includes(name)) {
      throw new PlayfitError(
        "usage",
        `--${name} is newer than direct-play-nice's manual, and playfit lacks it; remove it.`,
      );
    }
    // A file's name after the bare switch is not its value.
    if (arg === "--delete-source" && !yesOrNo.safeParse(args[at + 1]).success) return "--delete-source=true";
    return arg.replace(/^(-[dsc])=(?=.)/, "$1");
  });
}

/** Throws for a flag or a value that is rejected, and with commander's own error once it has printed the help. */
export function parseFlags(args: string[]): Flags {
  const command = buildCommand().parse(normalized(args), { from: "user" });
  const options = command.opts<CommonOptions & ProbeFlags & { device?: string[]; streamingDevices?: string[] }>();
  const devices = [...(options.device ?? []), ...(options.streamingDevices ?? [])];
  const device = devices.length > 0 ? devices : undefined;
  const settings = settingFlags({ ...options, device, streamingDevices: undefined });
  const values = omit(settings, Object.keys(ownSchema.shape));
  const layer = { origin: "flag" as const, folder: ".", values, place: flagOf };
  resolveSettings([layer]);
  const configFile = options.configFile ?? options.config;
  return { layer, own: checkedOwn(options, flagOf), files: command.args, configFile, probe: options };
}
