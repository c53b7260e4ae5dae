import { type ChildProcess, spawn } from "node:child_process";
import { setPriority } from "node:os";
import { basename, dirname, join } from "node:path";
import type { Readable } from "node:stream";
import { PlayfitError } from "../../shared/errors.ts";
import type { Ffmpeg, Program, RunHooks } from "../../shared/ffmpeg/runner.ts";
import { installHint } from "./install-hint.ts";

/** `path` is ffmpeg's; ffprobe is beside it. `nice` lowers their priority, from 1 to 19. */
export function nativeFfmpeg(path: string, nice = 0): Ffmpeg {
  const name = basename(path);
  const probeName = /ffmpeg/i.test(name) ? name.replace(/ffmpeg/i, "ffprobe") : "ffprobe";
  const paths: Record<Program, string> = { ffmpeg: path, ffprobe: join(dirname(path), probeName) };
  return {
    kind: "native",
    run: (program, args, hooks) => runPiped(paths[program], [...(hooks.feeders ?? []), args], hooks, nice),
  };
}

async function runPiped(path: string, commands: (readonly string[])[], hooks: RunHooks, nice: number): Promise<number> {
  const { onOutput, onLog, signal, timeoutSeconds } = hooks;
  signal?.throwIfAborted();
  // A report file or colour codes asked for by the user's environment would get in the way.
  const env = { ...process.env, FFREPORT: undefined, AV_LOG_FORCE_NOCOLOR: "1" };
  const children: ChildProcess[] = [];
  for (const args of commands) {
    const feed = children.at(-1)?.stdout;
    const child = spawn(path, args, { stdio: [feed ?? "ignore", "pipe", "pipe"], windowsHide: true, env });
    children.push(child);
    if (child.pid && nice > 0) lowerPriority(child.pid, nice);
    // With this end closed, a feeder notices at once when its reader is gone.
    feed?.destroy();
  }
  eachLine(children.at(-1)?.stdout, onOutput);
  for (const child of children) eachLine(child.stderr, onLog);

  const stop = (): void => {
    for (const child of children) {
      // A gentler signal would make ffmpeg finish a playable stub, which is of no use.
      child.kill("SIGKILL");
      // A wrapper script's own children would hold the pipes open.
      child.stdout?.destroy();
      child.stderr?.destroy();
    }
  };
  const timer = timeoutSeconds === undefined ? undefined : setTimeout(stop, timeoutSeconds * 1000);
  signal?.addEventListener("abort", stop);
  try {
    const codes = await Promise.all(children.map((child) => exitCodeOf(child, path, onLog)));
    signal?.throwIfAborted();
    return codes.find((code) => code !== 0) ?? 0;
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener("abort", stop);
  }
}

/** Linux derives the disk priority from this too, and threads inherit it. */
function lowerPriority(pid: number, nice: number): void {
  try {
    setPriority(pid, nice);
  } catch {
    // It has ended already, or it inherited a lower priority.
  }
}

function exitCodeOf(child: ChildProcess, path: string, onLog: RunHooks["onLog"]): Promise<number> {
  return new Promise((resolve, reject) => {
    child.on("error", (cause) =>
      reject(new PlayfitError("ffmpeg-missing", `Cannot run "${path}"; ${installHint()}`, { cause })),
    );
    child.on("close", (code, killedBy) => {
      if (killedBy) onLog(`Error: stopped by ${killedBy}`);
      resolve(code ?? 1);
    });
  });
}

function eachLine(stream: Readable | null | undefined, onLine: (line: string) => void): void {
  let rest = "";
  stream?.setEncoding("utf8");
  stream?.on("data", (chunk: string) => {
    const lines = (rest + chunk).split(/\r?\n/);
    rest = lines.pop() ?? "";
    for (const line of lines) onLine(line);
  });
  stream?.on("end", () => rest && onLine(rest));
}
