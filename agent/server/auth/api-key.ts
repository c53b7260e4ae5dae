import { randomBytes } from "node:crypto";
import { mkdir } from "node:fs/promises";
import { join } from "node:path";
import type { Settings } from "../../../shared/plan/settings/schema.ts";
import { playfitHome } from "../../base/config/home.ts";
import { readSettingsFile } from "../../base/config/text-file.ts";
import { exists, writeDurably } from "../../base/files/durable.ts";

/** The key from the settings, or else the one in the home folder, which is made if there is none. */
export async function apiKeyOf({ apiKey }: Settings): Promise<string> {
  const file = join(playfitHome(), "api-key");
  const known = apiKey ?? ((await exists(file)) ? (await readSettingsFile(file)).trim() : "");
  if (known) return known;
  const key = randomBytes(20).toString("hex");
  await mkdir(playfitHome(), { recursive: true });
  await writeDurably(file, `${key}\n`, 0o600);
  return key;
}
