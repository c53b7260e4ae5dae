import type { SettingsView } from "../../shared/api/system.ts";
import { PlayfitError } from "../../shared/base/errors.ts";
import type { CustomDevice } from "../../shared/plan/devices/device.ts";
import type { Values } from "./fields.tsx";

/** The agent's settings as a screen holds them. */
export type AgentSettings = { view: SettingsView; save(changes: Values): Promise<void> };

const PLACES = { flag: "a flag", variable: "an environment variable", config: "the config file" };

export function whyFixed({ fixedBy, locked }: SettingsView, key: string): string | undefined {
  const place = fixedBy[key];
  if (place) return `It is set by ${PLACES[place]} on the agent's machine; change it there.`;
  return locked.includes(key) ? "It can only be set on the agent's machine." : undefined;
}

/** A plain copy, since it may travel to a worker. */
export const customDevicesIn = (view: SettingsView | undefined): Record<string, CustomDevice> =>
  JSON.parse(JSON.stringify(view?.values.customDevices ?? {}));

/** One of the tables whose entries have names, such as the libraries. */
export const tableIn = (values: Values, key: string): Record<string, Values> =>
  (values[key] ?? {}) as Record<string, Values>;

/** The saved table with one entry replaced, or with `entry` absent, removed. */
export function withEntry({ saved }: SettingsView, key: string, name: string, entry?: Values): Values {
  const { [name]: _, ...others } = tableIn(saved, key);
  return { [key]: entry ? { ...others, [name]: entry } : others };
}

/** A folder as it was typed. A relative one would mean nothing to whoever sits at the page. */
export function wholePath(typed: unknown, example: string): string {
  const path = String(typed ?? "").trim();
  if (/^([a-z]:)?[/\\]/i.test(path)) return path;
  throw new PlayfitError(
    "usage",
    `Give the folder's whole path, as the agent's machine spells it, such as ${example}.`,
  );
}
