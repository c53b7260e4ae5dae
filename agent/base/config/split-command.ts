import { PlayfitError } from "../../../shared/base/errors.ts";
import { flag, msg, type Part } from "../../../shared/base/text/message.ts";

/** Splits as a shell would, but expands nothing: `$HOME`, `*` and `|` reach the command as they are. */
export function splitCommand(command: string, origin: Part = flag("ocrExternalCommand")): string[] {
  // On Windows a backslash separates folders.
  const escapes = process.platform !== "win32";
  const word = escapes ? /(?:'[^']*'|"(?:\\.|[^"\\])*"|\\.|[^\s'"\\])+/gs : /(?:'[^']*'|"[^"]*"|[^\s'"])+/g;
  if (command.replace(word, "").trim() !== "") {
    throw new PlayfitError("usage", msg`${origin} has a quote that is never closed.`);
  }
  const quoted = escapes ? /'([^']*)'|"((?:\\.|[^"\\])*)"|\\(.)/gs : /'([^']*)'|"([^"]*)"/g;
  return (command.match(word) ?? []).map((each) =>
    each.replace(
      quoted,
      (_, single?: string, double?: string, escaped?: string) =>
        single ?? (escapes ? double?.replace(/\\(["\\$`])/g, "$1") : double) ?? escaped ?? "",
    ),
  );
}
