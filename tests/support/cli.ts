import { spawn } from "node:child_process";
import { mkdtempSync, readdirSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, onTestFinished } from "vitest";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

export function tempFolder(parent = tmpdir()) {
  const folder = realpathSync(mkdtempSync(join(parent, "playfit-test-")));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** A folder of films with a playfit home of its own, and the program that is built in `root` run inside it. */
export function sandbox(root = ROOT) {
  const [dir, home] = [tempFolder(), tempFolder()];
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith("PLAYFIT_"));
  const quick = { PLAYFIT_HOME: home, PLAYFIT_ENCODER_PRESET: "superfast", PLAYFIT_HW_ACCEL: "none" };

  function start(args, { env = {}, prefix = [], program = "dist/agent/playfit.js" } = {}) {
    const [command, ...rest] = [
      ...prefix,
      process.execPath,
      join(root, program),
      ...(Array.isArray(args) ? args : args.split(" ")),
    ];
    const child = spawn(command, rest, { cwd: dir, env: { ...Object.fromEntries(inherited), ...quick, ...env } });
    const text = { stdout: "", stderr: "" };
    for (const name of ["stdout", "stderr"]) {
      child[name].setEncoding("utf8").on("data", (chunk) => (text[name] += chunk));
    }
    const ended = new Promise((resolve) => child.on("close", (code, signal) => resolve({ code, signal, ...text })));
    return { child, text, ended };
  }
  const run = (args, options) => start(args, options).ended;

  /** Runs with --json. `lines` has every object printed, and the first one's fields are at the top. */
  async function json(args, options) {
    const result = await run([...(Array.isArray(args) ? args : args.split(" ")), "--json"], options);
    const lines = result.stdout
      .split("\n")
      .filter(Boolean)
      .map((line) => JSON.parse(line));
    return { ...lines[0], ...result, lines };
  }

  async function succeed(args, options) {
    const result = await json(args, options);
    expect(result.code, result.stderr).toBe(0);
    return result;
  }

  /** Every file, hidden ones and empty folders included. */
  const files = () =>
    readdirSync(dir, { recursive: true, withFileTypes: true })
      .map((entry) => [entry, join(entry.parentPath, entry.name)])
      .filter(([entry, path]) => !entry.isDirectory() || readdirSync(path).length === 0)
      .map(([, path]) => relative(dir, path))
      .sort();
  const visibleFiles = () => files().filter((name) => !name.includes(".playfit"));

  return { dir, home, path: (...names) => join(dir, ...names), start, run, json, succeed, files, visibleFiles };
}

export const codesOf = (items) => items.map((item) => item.code);

/** One sentence on stderr, exit 1, and no stack trace. */
export function expectCleanFailure(result, pattern) {
  expect(result.code).toBe(1);
  const lines = result.stderr.split("\n").filter((line) => line && !line.includes("Converting"));
  expect(lines).toEqual([expect.stringMatching(pattern)]);
}
