import { type ChildProcess, spawn } from "node:child_process";
import { basename, dirname, join } from "node:path";
import type { Ffmpeg, Program, RunHooks } from "../../../shared/convert/ffmpeg/runner.ts";
import { cannotRun, eachLine, holdBack, lowerPriority, quietEnvironment } from "./processes.ts";

export type NativeOptions = {
  /** Lowers their priority, from 1 to 19. */
  nice?: number;
};

/** `path` is ffmpeg's; ffprobe is beside it. */
export function nativeFfmpeg(path: string, { nice = 0 }: NativeOptions = {}): Ffmpeg {
  const name = basename(path);
  const probeName = /ffmpeg/i.test(name) ? name.replace(/ffmpeg/i, "ffprobe") : "ffprobe";
  const paths: Record<Program, string> = { ffmpeg: path, ffprobe: join(dirname(path), probeName) };
  return {
    kind: "native",
    run: (program, args, hooks) => runPiped(paths[program], [...(hooks.feeders ?? []), args], hooks, nice),
  };
}

async function runPiped(path: string, commands: (readonly string[])[], hooks: RunHooks, nice: number): Promise<number> {
  const { onOutput, onBytes, onLog, signal, timeoutSeconds } = hooks;
  signal?.throwIfAborted();
  const env = quietEnvironment();
  const children: ChildProcess[] = [];
  for (const args of commands) {
    const feed = children.at(-1)?.stdout;
    const child = spawn(path, args, { stdio: [feed ?? "ignore", "pipe", "pipe"], windowsHide: true, env });
    children.push(child);
    lowerPriority(child.pid, nice);
    // With this end closed, a feeder notices at once when its reader is gone.
    feed?.destroy();
  }
  if (onBytes) children.at(-1)?.stdout?.on("data", onBytes);
  else eachLine(children.at(-1)?.stdout, onOutput);
  if (hooks.hold) holdBack(children.at(-1)?.stdout, hooks.hold);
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

function exitCodeOf(child: ChildProcess, path: string, onLog: RunHooks["onLog"]): Promise<number> {
  return new Promise((resolve, reject) => {
    child.on("error", (cause) => reject(cannotRun(path, cause)));
    child.on("close", (code, killedBy) => {
      if (killedBy) onLog(`Error: stopped by ${killedBy}`);
      resolve(code ?? 1);
    });
  });
}
