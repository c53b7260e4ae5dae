import { messageOf } from "../../../../shared/base/errors.ts";
import { parseNamedLanguage, parseTrackRules } from "../../../../shared/base/languages/track-rules.ts";
import { unknownName } from "../../../../shared/base/text/nearest.ts";
import type { Policy } from "../../../../shared/plan/settings/schema.ts";
import { EXIT, ExitError } from "./exit-codes.ts";

export const NICENESS = { idle: 19, low: 19, medium: 10, high: 0 };
export type Priority = keyof typeof NICENESS;

type TrackRules = Pick<Policy, "keepAudio" | "keepSubtitles" | "setDefaultAudio" | "setDefaultSubtitles">;
type Texts = TrackRules & { originalLanguage?: string; file?: string; log?: string; config?: string };

export type StripOptions = Texts & {
  reorder: boolean;
  disableRecycle: boolean;
  skipProfiles: string[];
  priority: Priority;
  debug: number;
  show?: "help" | "version";
};

type ValueFlag = { names: string[]; exitCode: number; take(options: StripOptions, value: string): void };

function codes(value: string): void {
  if (!value.startsWith(":") || parseTrackRules(value).length === 0) {
    throw new Error(`"${value}" is no list of codes. Start each with a colon, as in :eng:und.`);
  }
}

function text(key: keyof Texts, names: string, exitCode: number, check?: (value: string) => unknown): ValueFlag {
  return {
    names: names.split(" "),
    exitCode,
    take(options, value) {
      check?.(value);
      options[key] = value;
    },
  };
}

const AUDIO = text("keepAudio", "-a --audio", EXIT.audioCodes, codes);
const SUBTITLES = text("keepSubtitles", "-s --subs --subtitles", EXIT.subtitleCodes, codes);

const VALUE_FLAGS: ValueFlag[] = [
  AUDIO,
  SUBTITLES,
  text("file", "-f --file", EXIT.noVideo),
  text("setDefaultAudio", "--set-default-audio", EXIT.other, codes),
  text("setDefaultSubtitles", "--set-default-subs --set-default-subtitles", EXIT.other, codes),
  text("originalLanguage", "--original-language", EXIT.other, parseNamedLanguage),
  text("log", "-l --log", EXIT.other),
  text("config", "-c --config", EXIT.other),
  { names: ["--skip-profile"], exitCode: EXIT.other, take: (options, name) => void options.skipProfiles.push(name) },
  {
    names: ["-p", "--priority"],
    exitCode: EXIT.other,
    take(options, value) {
      const priority = value.toLowerCase();
      if (!Object.hasOwn(NICENESS, priority)) throw new Error(`"${value}" is none of idle, low, medium and high.`);
      options.priority = priority as Priority;
    },
  },
];

const SWITCHES = new Map<string, Partial<StripOptions>>([
  ["--reorder", { reorder: true }],
  ["--disable-recycle", { disableRecycle: true }],
  ["--no-ansi", {}],
  ["--help", { show: "help" }],
  ["-h", { show: "help" }],
  ["--version", { show: "version" }],
]);

const FLAG_NAMES = [...VALUE_FLAGS.flatMap(({ names }) => names), ...SWITCHES.keys(), "-d", "--debug"];

export function parseOptions(args: string[]): StripOptions {
  const options: StripOptions = {
    reorder: false,
    disableRecycle: false,
    skipProfiles: [],
    priority: "medium",
    debug: 0,
  };
  const take = (flag: ValueFlag, name: string, value: string | undefined): void => {
    try {
      if (!value || FLAG_NAMES.includes(value)) throw new Error(missingValue(flag));
      flag.take(options, value);
    } catch (cause) {
      throw new ExitError(flag.exitCode, `${name}: ${messageOf(cause)}`, { cause });
    }
  };
  const positionals: string[] = [];
  const rest = [...args];
  for (let arg = rest.shift(); arg !== undefined && !options.show; arg = rest.shift()) {
    const [, name = arg, attached] = /^(--[^=]+)=(.*)/s.exec(arg) ?? [];
    const flag = VALUE_FLAGS.find(({ names }) => names.includes(name));
    if (flag) take(flag, name, attached ?? rest.shift());
    else if (SWITCHES.has(arg)) Object.assign(options, SWITCHES.get(arg));
    else if (name === "-d" || name === "--debug") {
      options.debug = Number(attached ?? (/^\d+$/.test(rest[0] ?? "") ? rest.shift() : 1));
    } else if (arg.startsWith("-"))
      throw new ExitError(EXIT.other, `${unknownName("flag", arg, FLAG_NAMES)} See --help.`);
    else positionals.push(arg);
  }
  if (options.show) return options;

  const [audio, subtitles, extra] = positionals;
  if (extra !== undefined)
    throw new ExitError(EXIT.other, `"${extra}" is one argument too many; name a video with --file.`);
  if (audio && !options.keepAudio) take(AUDIO, "The audio codes", audio);
  if (subtitles === "") options.keepSubtitles ??= "none";
  else if (subtitles && !options.keepSubtitles) take(SUBTITLES, "The subtitle codes", subtitles);
  if (options.file && !options.keepAudio) {
    throw new ExitError(EXIT.audioCodes, "--file needs the audio to keep; add -a, as in -a :eng:und.");
  }
  return options;
}

function missingValue(flag: ValueFlag): string {
  if (flag === SUBTITLES) return "It needs codes, such as :eng. To remove every subtitle, give :any+0-f.";
  return flag === AUDIO ? "It needs codes, such as :eng:und." : "It needs a value; see --help.";
}
