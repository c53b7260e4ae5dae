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

/** The stand-in, on a machine that seems to have so many cores. */
export function withCores(cores, standIn) {
  const code = `import os from "node:os"; import { syncBuiltinESMExports } from "node:module";
    os.availableParallelism = () => ${cores}; syncBuiltinESMExports();`;
  const NODE_OPTIONS = `${process.env.NODE_OPTIONS ?? ""} --import data:text/javascript,${encodeURIComponent(code)}`;
  return { ...standIn, env: { ...standIn.env, NODE_OPTIONS } };
}

/** An ffprobe that notes its commands. `readsOf` counts the full probes of a file of this name. */
export function countingFfprobe() {
  const folder = tempFolder();
  const log = join(folder, "calls");
  writeFileSync(log, "");
  writeFileSync(join(folder, "ffprobe"), `#!/bin/sh\necho "$@" >> ${log}\nexec ${which("ffprobe")} "$@"\n`, {
    mode: 0o755,
  });
  symlinkSync(which("ffmpeg"), join(folder, "ffmpeg"));
  const calls = () => readFileSync(log, "utf8").split("\n").filter(Boolean);
  const readsOf = (name) =>
    calls().filter((line) => line.includes("-show_streams") && line.endsWith(`/${name}`)).length;
  return { env: { PLAYFIT_FFMPEG: join(folder, "ffmpeg") }, calls, readsOf };
}

/** Converts at playing speed, which leaves time to act in the middle of a job. playfit's own writer waits for its list of the source. */
export const slowFfmpeg = () =>
  standInFfmpeg(({ args, output }) => {
    const listsSource = /\.mkv -flush_packets 0 .* -c copy .* framecrc pipe:1$/.test(args.join(" "));
    return output || listsSource ? ["-re", ...args] : args;
  });

// There is no GPU here. The stand-in plays one: it passes or fails each step as told, and does the work with x264.
export function gpu({ args, output, real, fs, data }) {
  if (args.includes("-encoders")) {
    const more = ["videotoolbox", "amf", "nvenc", "qsv", "vaapi"]
      .map((family) => ` V....D h264_${family} GPU\n`)
      .join("");
    process.stdout.write(real(args, "pipe").stdout + more);
    return 0;
  }
  const encoder = args.find((arg) => /^(h264|hevc)_[a-z]+$/.test(arg));
  if (!encoder) return args;
  const fail = (message) => {
    if (output) fs.writeFileSync(output, "partial");
    console.error(message);
    return 1;
  };
  if (!encoder.endsWith(data.family)) return fail("Cannot load the driver");
  if (!output) return 0;
  if (data.breaks === "disk") return fail("av_interleaved_write_frame(): No space left on device");
  if (data.breaks === "encoding" || (data.breaks === "decoding" && args.includes("-hwaccel"))) {
    return fail("Error: the GPU gave up");
  }

  const gpuOnly = /^-(init_hw_device|filter_hw_device|hwaccel.*|(filter|preset|tune|rc|rc_mode|cq|b|quality):0)$/;
  const software = args
    .filter((arg, at) => !gpuOnly.test(arg) && !gpuOnly.test(args[at - 1]))
    .map((arg) => (arg === encoder ? "libx264" : arg));
  const faults = {
    picture: ["-frames:v", "3"],
    colours: ["-filter:0", "lutyuv=y=0:u=0:v=0"],
    "decoded frames": args.includes("-hwaccel") ? ["-filter:0", "vflip"] : [],
  };
  return software.toSpliced(-1, 0, ...(faults[data.breaks] ?? []));
}
