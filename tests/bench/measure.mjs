import { spawnSync } from "node:child_process";
import { closeSync, fsyncSync, mkdtempSync, openSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { program } from "../../agent/launch/prepare.mjs";

export const folder = mkdtempSync(join(tmpdir(), "playfit-bench-"));
process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
process.on("SIGINT", () => process.exit(130));

export const remove = (...names) => {
  for (const name of names) rmSync(join(folder, name), { force: true });
};

/** Runs a whole process in the benchmark's folder, and gives the seconds that it took. */
export function timed(command, args, env = {}) {
  const started = performance.now();
  const list = Array.isArray(args) ? args : args.split(" ");
  const { status, stderr } = spawnSync(command, list, {
    cwd: folder,
    env: { ...process.env, PLAYFIT_HOME: folder, ...env },
    maxBuffer: 1e9,
  });
  if (status !== 0) throw new Error(`${command} ${list.join(" ")} failed:\n${stderr}`);
  return (performance.now() - started) / 1000;
}

/** The seconds that it takes to flush a peer's result to the disk, as playfit does with its own. */
export function flush(name) {
  const started = performance.now();
  const file = openSync(join(folder, name), "r+");
  fsyncSync(file);
  closeSync(file);
  return (performance.now() - started) / 1000;
}

export const ffmpeg = (args) => timed("ffmpeg", `-nostdin -v error -y ${args}`);
export const playfit = (args, env) =>
  timed(process.execPath, [program, ...(Array.isArray(args) ? args : args.split(" "))], env);

/** The most memory that playfit's own process held, in MB. */
export function peakMemory(args) {
  playfit(args, { NODE_OPTIONS: `--import ${new URL("./peak-memory.mjs", import.meta.url)}` });
  return Number(readFileSync(join(folder, "peak-memory"), "utf8"));
}

export const median = (values) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];

/** The median seconds of each, taking turns so that a busy moment hits both alike. */
export function race(rounds, ...runners) {
  const times = Array.from({ length: rounds }, () => runners.map((runner) => runner()));
  return runners.map((_, at) => median(times.map((round) => round[at])));
}

/** Without a limit, the figure is only shown. */
export function report(work, detail, figure, limit, unit = "") {
  const met = limit === undefined || figure <= limit;
  const atMost = limit === undefined ? "" : ` (at most ${limit}${unit})`;
  console.log(
    `${met ? "ok    " : "MISSED"} ${work}: ${figure.toFixed([" MB", " kB", " ms"].includes(unit) ? 0 : 2)}${unit}${atMost}; ${detail}`,
  );
  if (!met) process.exitCode = 1;
}

export const seconds = (ours, peer, peerName) => `playfit ${ours.toFixed(2)} s, ${peerName} ${peer.toFixed(2)} s`;
