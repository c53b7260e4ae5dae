import { keyBy } from "es-toolkit";
import { PlayfitError } from "../../../shared/base/errors.ts";
import { inTerminal, key, msg } from "../../../shared/base/text/message.ts";
import { isPlayerId, resolveTarget, type Target } from "../../../shared/plan/devices/target.ts";
import type { RulesFile } from "../../../shared/stack/rules/model.ts";
import { readRulesFile } from "../../../shared/stack/rules/read.ts";
import { summaryOf } from "../../../shared/stack/rules/report.ts";
import type { RulesCheck } from "../../../shared/stack/rules/schemas.ts";
import type { StackContext } from "../context.ts";
import { readText } from "../sync/files.ts";

/** A rule can name the players that are among the chosen devices. */
export function targetNamed({ config }: StackContext, name: string): Target {
  const chosen = [config, ...config.libraries.flatMap((library) => [library, ...library.versions])].flatMap(
    ({ target }) => target,
  );
  const players = keyBy(
    chosen.filter(({ id }) => isPlayerId(id)),
    ({ id }) => id,
  );
  return resolveTarget([name], { custom: config.settings.customDevices, players });
}

export function rulesPath({ config }: StackContext): string {
  if (config.settings.rulesFile) return config.settings.rulesFile;
  throw new PlayfitError(
    "usage",
    msg`There is no file of rules; name one ${inTerminal("with --file, or ")}as ${key("rulesFile")}${inTerminal(" in the config")}.`,
  );
}

/** Read anew for each run, so an edit needs no restart. */
export function loadRules(stack: StackContext): RulesFile {
  const path = rulesPath(stack);
  return readRulesFile(readText(path), path, {
    variable: (name) => (Object.hasOwn(process.env, name) ? process.env[name] : undefined),
    checkDevice: (name) => void targetNamed(stack, name),
  });
}

export async function checkRules(stack: StackContext): Promise<RulesCheck> {
  const file = stack.config.settings.rulesFile;
  if (!file) return { rules: [], notes: [] };
  const { rules, notes } = loadRules(stack);
  return { file, rules: rules.map(summaryOf), notes };
}
