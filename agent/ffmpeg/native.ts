import { spawn } from "node:child_process";
import { basename, dirname, join } from "node:path";
import type { Readable } from "node:stream";
import { PlayfitError } from "../../shared/errors.ts";
import type { Ffmpeg, Program } from "../../shared/ffmpeg/runner.ts";
import { installHint } from "./install-hint.ts";

/** `path` is ffmpeg's; ffprobe is beside it. */
export function nativeFfmpeg(path: string): Ffmpeg {
  const name = basename(path);
  const probeName = /ffmpeg/i.test(name) ? name.replace(/ffmpeg/i, "ffprobe") : "ffprobe";
  const paths: Record<Program, string> = { ffmpeg: path, ffprobe: join(dirname(path), probeName) };
  return {
    kind: "native",
    run: (program, args, { onOutput, onLog, signal, timeoutSeconds }) =>
      new Promise((resolve, reject) => {
        signal?.throwIfAborted();
        const child = spawn(paths[program], args, {
          stdio: ["ignore", "pipe", "pipe"],
          windowsHide: true,
          // A report file or colour codes asked for by the user's environment would get in the way.
          env: { ...process.env, FFREPORT: undefined, AV_LOG_FORCE_NOCOLOR: "1" },
        });
        // A gentler signal would make ffmpeg finish a playable stub, which is of no use.
        const stop = (): void => {
          child.kill("SIGKILL");
          // A wrapper script's own children would hold the pipes open.
          child.stdout.destroy();
          child.stderr.destroy();
        };
        const timer = timeoutSeconds === undefined ? undefined : setTimeout(stop, timeoutSeconds * 1000);
        signal?.addEventListener("abort", stop);
        eachLine(child.stdout, onOutput);
        eachLine(child.stderr, onLog);
        child.on("error", (cause) => {
          reject(new PlayfitError("ffmpeg-missing", `Cannot run "${paths[program]}"; ${installHint()}`, { cause }));
        });
        child.on("close", (code, killedBy) => {
          clearTimeout(timer);
          signal?.removeEventListener("abort", stop);
          if (killedBy) onLog(`Error: stopped by ${killedBy}`);
          if (signal?.aborted) reject(signal.reason);
          else resolve(code ?? 1);
        });
      }),
  };
}

function eachLine(stream: Readable, onLine: (line: string) => void): void {
  let rest = "";
  stream.setEncoding("utf8");
  stream.on("data", (chunk: string) => {
    const lines = (rest + chunk).split(/\r?\n/);
    rest = lines.pop() ?? "";
    for (const line of lines) onLine(line);
  });
  stream.on("end", () => rest && onLine(rest));
}
