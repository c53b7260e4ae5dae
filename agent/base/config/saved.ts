import { join } from "node:path";
import * as z from "zod";
import { PlayfitError } from "../../../shared/base/errors.ts";
import { snakeCase } from "../../../shared/base/text/case.ts";
import type { Layer } from "../../../shared/plan/settings/resolve.ts";
import { exists, writeDurably } from "../files/durable.ts";
import { playfitHome } from "./home.ts";
import { readSettingsFile } from "./text-file.ts";

// What the page saved is a file, not a table, so that `plan` can obey it without opening the database.

const savedSchema = z.object({ version: z.literal(1), values: z.record(z.string(), z.unknown()) });
const savedFile = (): string => join(playfitHome(), "saved-settings.json");

export async function savedLayer(): Promise<Layer> {
  const file = savedFile();
  const place = (path: string[]): string => `The saved setting ${path.map(snakeCase).join(".")}`;
  if (!(await exists(file).catch(() => false))) return { values: {}, place };
  const text = await readSettingsFile(file);
  try {
    return { values: savedSchema.parse(JSON.parse(text)).values, place };
  } catch (cause) {
    const message = `"${file}" is damaged or from a newer playfit; upgrade playfit, or move the file away.`;
    throw new PlayfitError("usage", message, { cause });
  }
}

export function saveSettings(values: Record<string, unknown>): Promise<void> {
  return writeDurably(savedFile(), `${JSON.stringify({ version: 1, values }, null, 2)}\n`, 0o600);
}
