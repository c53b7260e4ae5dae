import { execFile } from "node:child_process";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { messageOf, PlayfitError } from "../../shared/errors.ts";
import { type Engine, wordsIn } from "../../shared/ocr/engines/engine.ts";
import { padded, toPgm } from "../../shared/ocr/glyphs/render.ts";

const TIMEOUT_MS = 120_000;
/** A command reports no confidence, so its cues are neither vouched for nor marked as doubtful. */
const UNKNOWN_CONFIDENCE = 0.8;

/** Splits as a shell would, but expands nothing: `$HOME`, `*` and `|` reach the command as they are. */
export function splitCommand(command: string): string[] {
  // On Windows a backslash separates folders.
  const escapes = process.platform !== "win32";
  const word = escapes ? /(?:'[^']*'|"(?:\\.|[^"\\])*"|\\.|[^\s'"\\])+/gs : /(?:'[^']*'|"[^"]*"|[^\s'"])+/g;
  if (command.replace(word, "").trim() !== "") {
    throw new PlayfitError("usage", "--ocr-external-command has a quote that is never closed.");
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

/** direct-play-nice's contract: the picture and language in variables, the text on stdout. */
export function externalEngine(command: string, language: string): Engine {
  const [program = "", ...args] = splitCommand(command);
  return {
    async read(image) {
      const folder = await mkdtemp(join(tmpdir(), "playfit-ocr-"));
      try {
        const path = join(folder, "picture.pgm");
        await writeFile(path, toPgm(padded(image, 10)));
        const env = { ...process.env, DPN_OCR_IMAGE: path, DPN_OCR_LANGUAGE: language };
        const running = promisify(execFile)(program, args, { env, timeout: TIMEOUT_MS, windowsHide: true });
        running.child.stdin?.end();
        return wordsIn((await running).stdout, UNKNOWN_CONFIDENCE);
      } catch (cause) {
        const said = (Object(cause).stderr || messageOf(cause)).trim().replace(/\s+/g, " ").slice(-400);
        throw new PlayfitError(
          "ocr-failed",
          `The external OCR command failed (${said}); check --ocr-external-command.`,
          { cause },
        );
      } finally {
        await rm(folder, { recursive: true, force: true });
      }
    },
  };
}
