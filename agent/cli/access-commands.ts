import { loadSettings } from "../base/config/load.ts";
import { print, printJson } from "../base/log/terminal.ts";
import { Database } from "../base/storage/database.ts";
import { Accounts } from "../server/auth/accounts.ts";
import { apiKeyOf } from "../server/auth/api-key.ts";
import { addressOf } from "../server/http/address.ts";
import type { CommonOptions } from "./options.ts";

export async function keyCommand({ json, config, configFile }: CommonOptions): Promise<number> {
  const apiKey = await apiKeyOf((await loadSettings({}, config ?? configFile)).settings);
  if (json) printJson({ apiKey });
  else print(apiKey);
  return 0;
}

/** A running agent honours the link at once, since they share the database. */
export async function passwordCommand({ json, config, configFile }: CommonOptions): Promise<number> {
  const { settings } = await loadSettings({}, config ?? configFile);
  const db = await Database.open();
  const address = db.meta("address") ?? addressOf(settings, settings.port);
  const link = new Accounts(db, await apiKeyOf(settings)).newSetupLink(address);
  db.close();
  if (json) printJson({ setupLink: link });
  else print(`Set a new password with this one-time link, within a day:\n  ${link}`);
  return 0;
}
