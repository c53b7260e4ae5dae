import { execFile } from "node:child_process";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { messageOf, PlayfitError } from "../../shared/errors.ts";
import { type Engine, wordsIn } from "../../shared/ocr/engines/engine.ts";
import { padded, toPgm } from "../../shared/ocr/glyphs/render.ts";
import { splitCommand } from "../config/split-command.ts";

const TIMEOUT_MS = 120_000;
/** A command reports no confidence, so its cues are neither vouched for nor marked as doubtful. */
const UNKNOWN_CONFIDENCE = 0.8;

/** direct-play-nice's contract: the picture and language in variables, the text on stdout. */
export function externalEngine(command: string, language: string): Engine {
  const [program = "", ...args] = splitCommand(command, "--ocr-external-command");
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
