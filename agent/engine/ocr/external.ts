import { spawn } from "node:child_process";
import { once, setMaxListeners } from "node:events";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { messageOf, PlayfitError } from "../../../shared/base/errors.ts";
import { flag, msg } from "../../../shared/base/text/message.ts";
import { type OcrEngine, wordsIn } from "../../../shared/media/ocr/engines/engine.ts";
import { padded, toPgm } from "../../../shared/media/ocr/glyphs/render.ts";
import { createOcrWorker, type OcrWorker } from "../../../shared/media/ocr/worker.ts";
import { splitCommand } from "../../base/config/split-command.ts";

const TIMEOUT_MS = 120_000;
/** A command reports no confidence, so its cues are neither vouched for nor marked as doubtful. */
const UNKNOWN_CONFIDENCE = 0.8;

const LARGEST_OUTPUT = 1e6;

/** `stop` ends the commands that are running, and waits until their pictures are removed. */
export function externalReader(command: string): Pick<OcrWorker, "recognise"> & { stop(): Promise<unknown> } {
  const stopper = new AbortController();
  setMaxListeners(0, stopper.signal);
  const reader = createOcrWorker(async ({ model }) => externalEngine(command, model, stopper.signal));
  const readings: Promise<unknown>[] = [];
  return {
    recognise(spec, images) {
      const reading = reader.recognise(spec, images);
      readings.push(reading);
      return reading;
    },
    stop() {
      stopper.abort();
      return Promise.all(readings);
    },
  };
}

/** direct-play-nice's contract: the picture and language in variables, the text on stdout. */
function externalEngine(command: string, language: string, signal: AbortSignal): OcrEngine {
  const [program = "", ...args] = splitCommand(command);
  return {
    async read(image) {
      const folder = await mkdtemp(join(tmpdir(), "playfit-ocr-"));
      try {
        const path = join(folder, "picture.pgm");
        await writeFile(path, toPgm(padded(image, 10)));
        const env = { ...process.env, DPN_OCR_IMAGE: path, DPN_OCR_LANGUAGE: language };
        return wordsIn(await outputOf(program, args, env, signal), UNKNOWN_CONFIDENCE);
      } catch (cause) {
        const said = messageOf(cause).trim().replace(/\s+/g, " ").slice(-400);
        throw new PlayfitError(
          "ocr-failed",
          msg`The external OCR command failed (${said}); check ${flag("ocrExternalCommand")}.`,
          { cause },
        );
      } finally {
        await rm(folder, { recursive: true, force: true });
      }
    },
  };
}

/** The command gets a process group, since it is often a script whose own child does the work. */
async function outputOf(program: string, args: string[], env: NodeJS.ProcessEnv, signal: AbortSignal): Promise<string> {
  signal.throwIfAborted();
  const detached = process.platform !== "win32";
  const child = spawn(program, args, { env, detached, windowsHide: true, stdio: ["ignore", "pipe", "pipe"] });
  let whyEnded: string | undefined;
  const end = (why: string): void => {
    whyEnded ??= why;
    try {
      if (child.pid) process.kill(detached ? -child.pid : child.pid, "SIGKILL");
    } catch {
      // It has just ended by itself.
    }
    // A process that has left the group may still hold these.
    for (const stream of [child.stdout, child.stderr]) stream.destroy();
  };
  const said = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"] as const) {
    child[name].setEncoding("utf8").on("data", (text: string) => {
      said[name] += text;
      if (said[name].length > LARGEST_OUTPUT) end("it printed too much");
    });
  }
  const cancel = (): void => end("it was stopped");
  const timer = setTimeout(end, TIMEOUT_MS, `no answer in ${TIMEOUT_MS / 1000} s`);
  signal.addEventListener("abort", cancel);
  try {
    const [code, killedBy] = await once(child, "close");
    if (code === 0 && !whyEnded) return said.stdout;
    throw new Error(whyEnded ?? (said.stderr.trim() || `it ended with ${killedBy ?? `exit code ${code}`}`));
  } finally {
    clearTimeout(timer);
    signal.removeEventListener("abort", cancel);
  }
}
