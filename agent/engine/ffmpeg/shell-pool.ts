import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { commandLine } from "../../../shared/base/text/shell-words.ts";
import type { RunHooks } from "../../../shared/convert/ffmpeg/runner.ts";
import { cannotRun, eachLine, lowerPriority, quietEnvironment } from "./processes.ts";

// Node starts a program by copying its own process, which costs a tenth of a whole probe. A shell's copy is nearly free,
// so a scan keeps a few shells waiting and has them start ffprobe.

const IDLE_MS = 500;
const NOT_EXECUTABLE = [126, 127];

/**
 * A session of its own would let a shell be killed with its program, but Linux may give each session an equal share of the
 * processor, whatever its priority. So it stays in the agent's, ignores the signals meant for that, and has one of its own.
 */
const TRAPS = `trap '' INT QUIT HUP TERM; trap 'kill -KILL $running; exit 1' USR1; running=\n`;

export type RunInShell = (path: string, args: readonly string[], hooks: RunHooks) => Promise<number>;

class PooledShell {
  isAlive = true;
  idleTimer?: NodeJS.Timeout;
  private readonly shell = spawn("/bin/sh", [], { env: quietEnvironment() });
  private readonly marker = randomUUID();
  private current?: { hooks: RunHooks; open: number; finish(code: number): void };

  constructor(nice: number) {
    lowerPriority(this.shell.pid, nice);
    eachLine(this.shell.stdout, (line) => this.onLine("onOutput", line));
    eachLine(this.shell.stderr, (line) => this.onLine("onLog", line));
    const die = (): void => {
      this.isAlive = false;
      this.current?.finish(1);
    };
    this.shell.on("error", die).on("exit", die).stdin?.on("error", die);
    this.shell.stdin?.write(TRAPS);
  }

  run(words: readonly string[], hooks: RunHooks): Promise<number> {
    return new Promise((finish) => {
      this.current = { hooks, open: 2, finish };
      const ending = `echo ${this.marker}$code`;
      const waiting = "running=$!; wait $running; code=$?; running=";
      this.shell.stdin?.write(`${commandLine(words)} </dev/null & ${waiting}; ${ending}; ${ending} >&2\n`);
    });
  }

  kill(): void {
    this.shell.kill("SIGUSR1");
    this.shell.stdin?.end();
    this.isAlive = false;
  }

  private onLine(hook: "onOutput" | "onLog", line: string): void {
    const [text = "", code] = line.split(this.marker);
    if (text || code === undefined) this.current?.hooks[hook](text);
    if (code !== undefined && this.current && --this.current.open === 0) this.current.finish(Number(code));
  }
}

export function shellPool(nice: number): RunInShell {
  const idle = new Set<PooledShell>();
  return async (path, args, hooks) => {
    hooks.signal?.throwIfAborted();
    const shell = [...idle].find(({ isAlive }) => isAlive) ?? new PooledShell(nice);
    idle.delete(shell);
    clearTimeout(shell.idleTimer);
    const kill = (): void => shell.kill();
    hooks.signal?.addEventListener("abort", kill);
    const code = await shell.run([path, ...args], hooks);
    hooks.signal?.removeEventListener("abort", kill);
    idle.add(shell);
    shell.idleTimer = setTimeout(() => idle.delete(shell) && kill(), IDLE_MS);
    hooks.signal?.throwIfAborted();
    if (NOT_EXECUTABLE.includes(code)) throw cannotRun(path);
    return code;
  };
}
