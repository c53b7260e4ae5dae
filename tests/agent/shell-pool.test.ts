import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { shellPool } from "../../agent/engine/ffmpeg/shell-pool.ts";
import { until } from "../support/agent.ts";

const ps = (field, pid) => String(execFileSync("ps", ["-o", `${field}=`, "-p", String(pid)])).trim();

function isRunning(pid) {
  try {
    return !ps("stat", pid).startsWith("Z");
  } catch {
    return false;
  }
}

/** Starts a program that says its id and then runs for so many seconds. */
async function started(seconds) {
  const [stop, lines] = [new AbortController(), []];
  const hooks = { signal: stop.signal, onOutput: (line) => lines.push(line), onLog() {} };
  const ended = shellPool(19)("/bin/sh", ["-c", `echo $$; exec sleep ${seconds}`], hooks);
  await until(() => lines.length > 0);
  return { stop, ended, pid: Number(lines[0]) };
}

test("a probe has a low priority in the agent's own session, where that counts, and dies when it is cancelled", async () => {
  const { stop, ended, pid } = await started(600);
  expect([ps("nice", pid), ps("sess", pid)]).toEqual(["19", ps("sess", process.pid)]);
  stop.abort(new Error("cancelled"));
  await expect(ended).rejects.toThrow("cancelled");
  await until(() => !isRunning(pid));
});

test("a signal to the agent's whole group does not make a probe look failed", async () => {
  const { ended, pid } = await started(2);
  for (const each of [Number(ps("ppid", pid)), pid]) for (const name of ["SIGINT", "SIGTERM"]) process.kill(each, name);
  expect(await ended).toBe(0);
});
