import { setPriority } from "node:os";
import type { Readable } from "node:stream";
import { PlayfitError } from "../../../shared/base/errors.ts";
import { msg } from "../../../shared/base/text/message.ts";
import { installHint } from "./install-hint.ts";

/** A report file or colour codes asked for by the user's environment would get in the way. */
export const quietEnvironment = (): NodeJS.ProcessEnv => ({
  ...process.env,
  FFREPORT: undefined,
  AV_LOG_FORCE_NOCOLOR: "1",
});

export const cannotRun = (path: string, cause?: unknown): PlayfitError =>
  new PlayfitError("ffmpeg-missing", msg`Cannot run "${path}"; ${installHint()}`, { cause });

/** Linux derives the disk priority from this too, and threads and children inherit it. */
export function lowerPriority(pid: number | undefined, nice: number): void {
  try {
    if (pid && nice > 0) setPriority(pid, nice);
  } catch {
    // It has ended already, or it inherited a lower priority.
  }
}

export function eachLine(stream: Readable | null | undefined, onLine: (line: string) => void): void {
  let rest = "";
  stream?.setEncoding("utf8");
  stream?.on("data", (chunk: string) => {
    const lines = (rest + chunk).split(/\r?\n/);
    rest = lines.pop() ?? "";
    for (const line of lines) onLine(line);
  });
  stream?.on("end", () => rest && onLine(rest));
}

/** A program whose output is not read stops once the pipe is full. */
export function holdBack(stream: Readable | null | undefined, hold: () => Promise<void> | undefined): void {
  stream?.on("data", () => {
    if (hold()?.then(() => stream.resume())) stream.pause();
  });
}
