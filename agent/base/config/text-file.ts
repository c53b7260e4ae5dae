import { readFile, stat } from "node:fs/promises";
import type * as z from "zod";
import { hasCode, PlayfitError } from "../../../shared/base/errors.ts";
import { decodeUnicode, normalizeLines } from "../../../shared/base/text/unicode.ts";
import { explain } from "../files/explain.ts";

const LARGEST_SETTINGS_FILE = 1_000_000;

/** Reads a settings file in any Unicode encoding and with any line ends. `onlyAscii` says that no other letter matters. */
export async function readSettingsFile(path: string, { onlyAscii = false } = {}): Promise<string> {
  const refuse = (message: string): never => {
    throw new PlayfitError("usage", message);
  };
  const stats = await stat(path).catch((error: unknown) => refuse(explain(error).message));
  if (stats.isDirectory() || stats.size > LARGEST_SETTINGS_FILE) {
    refuse(`"${path}" is not a settings file of at most 1 MB; check the path.`);
  }
  const bytes = await readFile(path).catch((error: unknown) => refuse(explain(error).message));
  const text = decodeUnicode(bytes);
  if (text !== undefined) return normalizeLines(text);

  // Comments in an old code page do no harm, but a guessed letter in a value could name the wrong folder or track.
  const loose = normalizeLines(new TextDecoder().decode(bytes));
  const line = loose
    .split("\n")
    .findIndex((each) => each.replace(/^((?:[^#"']|"[^"]*"|'[^']*')*)#.*/, "$1").includes("\ufffd"));
  return line < 0 || onlyAscii
    ? loose
    : refuse(`${path}, line ${line + 1}: the text is not UTF-8 or UTF-16; save the file as UTF-8.`);
}

/** Reads a JSON file that playfit wrote. Nothing if there is none. */
export async function readStoredFile<Schema extends z.ZodType>(
  path: string,
  schema: Schema,
): Promise<z.output<Schema> | undefined> {
  try {
    return schema.parse(JSON.parse(await readFile(path, "utf8")));
  } catch (cause) {
    if (hasCode(cause, "ENOENT", "ENOTDIR")) return undefined;
    const message = `"${path}" cannot be read, is damaged or is from a newer playfit; upgrade playfit, or move the file away.`;
    throw new PlayfitError("usage", message, { cause });
  }
}
