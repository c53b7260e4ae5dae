import { type Command, Option } from "commander";
import type * as z from "zod";
import { PlayfitError } from "../../shared/base/errors.ts";
import { kebabCase } from "../../shared/base/text/case.ts";
import type { Layer } from "../../shared/plan/settings/resolve.ts";
import { FLAGGED_SETTINGS } from "../../shared/plan/settings/schema.ts";

export type CommonOptions = { json?: boolean; config?: string; configFile?: string } & Record<string, unknown>;

/** Gets the command's operands, then its options, and gives the exit code. */
type CommandFunction = (...args: never[]) => Promise<number>;

/** A command's action. Its code is loaded only when it runs, which keeps every start short. */
export function runs(load: () => Promise<CommandFunction>): (this: Command) => Promise<void> {
  return async function () {
    const args = [...this.processedArgs, this.optsWithGlobals()] as never[];
    process.exitCode = await (await load())(...args);
  };
}

/** `place` names the flag or variable that is wrong, or finds that name from the path of the wrong field. */
export function parsedAs<Value>(schema: z.ZodType<Value>, given: unknown, place: string | Layer["place"]): Value {
  const { data, error } = schema.safeParse(given);
  if (!error) return data;
  const { path = [], message } = error.issues[0] ?? {};
  throw new PlayfitError("usage", `${typeof place === "string" ? place : place(path.map(String))}: ${message}`);
}

/** Parses a flag that may be given several times. */
export const repeated = (next: string, earlier: string[] = []): string[] => [...earlier, next];

export function withConfigOptions(command: Command): Command {
  return command
    .option("-c, --config <file>", "the config file (default: config.toml in PLAYFIT_HOME)")
    .addOption(new Option("--config-file <file>").hideHelp());
}

export const FILE_SETTINGS = FLAGGED_SETTINGS.filter(({ agentOnly }) => !agentOnly).map(({ key }) => key);
export const ALL_SETTINGS = FLAGGED_SETTINGS.map(({ key }) => key);

/** A flag for each setting in `keys`; by default, for all that bear on one file. */
export function withSettingOptions(command: Command, keys: readonly string[] = FILE_SETTINGS): Command {
  for (const { key, help, value, short, aliases = [], repeatable } of FLAGGED_SETTINGS) {
    if (!keys.includes(key)) continue;
    for (const name of [key, ...aliases]) {
      const flags = `${short && name === key ? `-${short}, ` : ""}--${kebabCase(name)}`;
      // A long list of choices would push every description off the screen.
      const [shown, choices] = value && value.length > 14 ? ["name", `: ${value.replaceAll("|", ", ")}`] : [value, ""];
      const option = new Option(shown ? `${flags} <${shown}>` : flags, help + choices).hideHelp(name !== key);
      if (repeatable) option.argParser(repeated);
      command.addOption(option.helpGroup("Settings (also PLAYFIT_* variables and config keys):"));
    }
    if (!value) command.addOption(new Option(`--no-${kebabCase(key)}`).hideHelp());
  }
  return withConfigOptions(command);
}

/** The settings among a command's options. */
export function settingFlags(options: CommonOptions): Record<string, unknown> {
  return Object.fromEntries(
    FLAGGED_SETTINGS.map(({ key, aliases = [] }) => [
      key,
      [key, ...aliases].map((name) => options[name]).find((value) => value !== undefined),
    ]),
  );
}
