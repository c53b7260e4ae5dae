import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { tempFolder } from "./cli.ts";

export const which = (name) => execFileSync("which", [name], { encoding: "utf8" }).trim();

/**
 * An ffmpeg that records its commands and lets `behave` answer them. `behave` runs in the stand-in's own process, so it
 * sees only what it is given. If it returns nothing, the real ffmpeg answers; if an array, with those arguments.
 */
export function standInFfmpeg(behave, data = {}) {
  const folder = tempFolder();
  const [path, log] = [join(folder, "ffmpeg"), join(folder, "calls")];
  const script = `#!${process.execPath}
    const fs = require("node:fs");
    const { spawnSync } = require("node:child_process");
    const args = process.argv.slice(2);
    fs.appendFileSync(${JSON.stringify(log)}, JSON.stringify(args) + "\\n");
    const real = (list, stdio = "inherit") => spawnSync(${JSON.stringify(which("ffmpeg"))}, list, { stdio, encoding: "utf8" });
    const output = args.at(-1).endsWith("output.part") ? args.at(-1).slice("file:".length) : undefined;
    const answer = (${behave})({ args, real, fs, output, data: ${JSON.stringify(data)} }) ?? args;
    process.exitCode = Array.isArray(answer) ? (real(answer).status ?? 1) : answer;`;
  writeFileSync(path, script, { mode: 0o755 });
  symlinkSync(which("ffprobe"), join(folder, "ffprobe"));
  const calls = () =>
    existsSync(log)
      ? readFileSync(log, "utf8")
          .trim()
          .split("\n")
          .map((line) => JSON.parse(line))
      : [];
  return {
    env: { PLAYFIT_FFMPEG: path },
    calls,
    /** The commands that write the film, each as one line. */
    conversions: () =>
      calls()
        .filter((args) => args.at(-1).endsWith("output.part"))
        .map((args) => args.join(" ")),
  };
}

/** Converts at playing speed, which leaves time to act in the middle of a job. */
export const slowFfmpeg = () => standInFfmpeg(({ args, output }) => (output ? ["-re", ...args] : args));
