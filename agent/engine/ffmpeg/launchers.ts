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

export type Launch = (path: string, args: readonly string[], hooks: RunHooks) => Promise<number>;

class Launcher {
  isAlive = true;
  retirement?: NodeJS.Timeout;
  private readonly shell = spawn("/bin/sh", [], { env: quietEnvironment() });
  private readonly marker = randomUUID();
  private current?: { hooks: RunHooks; open: number; finish(code: number): void };

  constructor(nice: number) {
    lowerPriority(this.shell.pid, nice);
    eachLine(this.shell.stdout, (line) => this.hear("onOutput", line));
    eachLine(this.shell.stderr, (line) => this.hear("onLog", line));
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

  private hear(hook: "onOutput" | "onLog", line: string): void {
    const [text = "", code] = line.split(this.marker);
    if (text || code === undefined) this.current?.hooks[hook](text);
    if (code !== undefined && this.current && --this.current.open === 0) this.current.finish(Number(code));
  }
}

export function launchers(nice: number): Launch {
  const idle = new Set<Launcher>();
  return async (path, args, hooks) => {
    hooks.signal?.throwIfAborted();
    const launcher = [...idle].find(({ isAlive }) => isAlive) ?? new Launcher(nice);
    idle.delete(launcher);
    clearTimeout(launcher.retirement);
    const kill = (): void => launcher.kill();
    hooks.signal?.addEventListener("abort", kill);
    const code = await launcher.run([path, ...args], hooks);
    hooks.signal?.removeEventListener("abort", kill);
    idle.add(launcher);
    launcher.retirement = setTimeout(() => idle.delete(launcher) && kill(), IDLE_MS);
    hooks.signal?.throwIfAborted();
    if (NOT_EXECUTABLE.includes(code)) throw cannotRun(path);
    return code;
  };
}
