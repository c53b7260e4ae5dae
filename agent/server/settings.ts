import pLimit from "p-limit";
import type { SettingsView } from "../../shared/api/system.ts";
import { PlayfitError } from "../../shared/base/errors.ts";
import { snakeCase } from "../../shared/base/text/case.ts";
import { inTerminal, key, type Message, msg } from "../../shared/base/text/message.ts";
import { isProfileFile } from "../../shared/plan/devices/target.ts";
import { MACHINE_SETTINGS } from "../../shared/plan/settings/agent.ts";
import { canonicalValues, type Layer, resolveSettings } from "../../shared/plan/settings/resolve.ts";
import { devicesNamedIn, type Settings } from "../../shared/plan/settings/schema.ts";
import { MASK, masked, unmasked } from "../../shared/plan/settings/secrets.ts";
import type { AgentConfig, LiveConfig } from "../base/config/agent-config.ts";
import type { Sources } from "../base/config/load.ts";
import { saveSettings } from "../base/config/saved.ts";
import type { Logger } from "../base/log/logger.ts";

/** These name the folders that a key can reach, so a key cannot widen them. */
const BY_A_PERSON: (keyof Settings)[] = ["library", "libraries", "versions"];

const savedValues = ({ sources }: AgentConfig): Record<string, unknown> =>
  Object.assign({}, ...sources.filter(({ origin }) => origin === "saved").map(canonicalValues));

export function settingsView(config: AgentConfig): SettingsView {
  const fixedBy = config.sources
    .toReversed()
    .flatMap(({ origin, ...layer }) =>
      origin === "saved" || origin === "default" ? [] : Object.keys(canonicalValues(layer)).map((key) => [key, origin]),
    );
  const shown = (values: object): Record<string, unknown> => masked(values) as Record<string, unknown>;
  return {
    values: shown(config.settings),
    saved: shown(savedValues(config)),
    fixedBy: Object.fromEntries(fixedBy),
    locked: MACHINE_SETTINGS,
  };
}

export type SettingsOwner = {
  config: LiveConfig;
  logger: Logger;
  reconfigure(sources: Sources, keep: () => Promise<void>): Promise<void>;
};

type Values = Record<string, unknown>;

/** One change after the other, so that neither of two is lost. */
const inTurn = pLimit(1);

/** `change` is given what is saved so far. The whole result is checked before anything is saved or applied. */
export const changeSettings = (
  owner: SettingsOwner,
  change: (saved: Values) => Values,
  isPerson: boolean,
): Promise<void> => inTurn(() => applyChange(owner, change(savedValues(owner.config.current)), isPerson));

async function applyChange(owner: SettingsOwner, given: Values, isPerson: boolean): Promise<void> {
  const config = owner.config.current;
  const place: Layer["place"] = (path) => path.map(snakeCase).join(".");
  const changes = canonicalValues({ values: given, place });
  for (const name of Object.keys(changes) as (keyof Settings)[]) {
    if (MACHINE_SETTINGS.includes(name))
      throw forbidden(
        name,
        msg`Set it on the agent's machine${inTerminal(": in the config file, by a variable or by a flag")}.`,
      );
    if (BY_A_PERSON.includes(name) && !isPerson) throw forbidden(name, "Sign in with the password to change it.");
  }
  const old = savedValues(config);
  assertKeyStays(config, changes);
  const merged = Object.entries({ ...old, ...(unmasked(changes, old) as object) });
  const values = Object.fromEntries(merged.filter(([, value]) => value !== null));
  if (devicesNamedIn(resolveSettings([{ values, place }])).some(isProfileFile)) {
    throw forbidden("device", msg`Name a profile file on the agent's machine${inTerminal(", in the config file")}.`);
  }
  const sources = config.sources.map((layer) => (layer.origin === "saved" ? { ...layer, values, place } : layer));
  await owner.reconfigure(sources, () => saveSettings(values));
  owner.logger.for("Agent").info(`Saved ${Object.keys(changes).map(snakeCase).join(", ")}`);
}

/** Tautulli's address and key are two settings, so a new address would be sent the key of the old. */
function assertKeyStays(config: AgentConfig, { tautulliUrl, tautulliApiKey }: Record<string, unknown>): void {
  const { settings } = config;
  const isSame = [settings, savedValues(config)].some((each) => masked(each.tautulliUrl) === masked(tautulliUrl));
  if (!tautulliUrl || !settings.tautulliApiKey || isSame) return;
  if (settingsView(config).fixedBy.tautulliApiKey)
    throw forbidden("tautulliUrl", "Its key is set on the agent's machine, so set the address there too.");
  if (tautulliApiKey === undefined || tautulliApiKey === MASK)
    throw new PlayfitError(
      "usage",
      msg`${key("tautulliApiKey")}: Type the secret again; none is saved for this address.`,
    );
}

const forbidden = (name: string, advice: string | Message): PlayfitError =>
  new PlayfitError("forbidden", msg`${key(name)}: ${advice}`);
