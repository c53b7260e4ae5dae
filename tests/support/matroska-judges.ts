import { execFile } from "node:child_process";
import { rmSync } from "node:fs";
import { expect } from "vitest";

const run = (command, args) =>
  new Promise((resolve) => {
    const options = { maxBuffer: 1e8, env: { ...process.env, LC_ALL: "C.UTF-8" } };
    execFile(command, args, options, (error, stdout, stderr) =>
      resolve({ code: error?.code ?? 0, said: stdout + stderr }),
    );
  });

const linesWith = (pattern, { said }) => said.split("\n").filter((line) => pattern.test(line));

/** Gives the time of the picture that mpv shows after a seek by the index, which is that of a key frame. */
export async function seekInMpv(path, start = "60%", inherited = /^$/) {
  const quiet = ["--no-config", "--load-scripts=no", "--vo=null", "--ao=null", "--msg-level=all=warn,term-msg=info"];
  // biome-ignore lint/suspicious/noTemplateCurlyInString: mpv fills it in.
  const seek = [`--start=${start}`, "--hr-seek=no", "--frames=1", "--term-playing-msg=shown at ${=time-pos}"];
  const played = await run("mpv", [...quiet, ...seek, "--ordered-chapters=no", "--", path]);
  // mpv calls any index of three points or fewer useless.
  const complaints = linesWith(/^\[(mkv|demux|lavf)(?!.*useless index)|error|fail/i, played).filter(
    (line) => !inherited.test(line),
  );
  expect({ code: played.code, complaints }, played.said).toEqual({ code: 0, complaints: [] });
  return Number(/shown at (\S+)/.exec(played.said)?.[1]);
}

/**
 * mkvmerge and mkvinfo read all of it without a warning, and mpv seeks in it. `unknown` is the number of elements that
 * mkvinfo cannot know, and `inherited` what mpv says of the source too.
 * Gives mkvinfo's listing, and where mpv landed.
 */
export async function expectSoundMatroska(path, { unknown = 0, start = "60%", seeks = true, inherited } = {}) {
  const [merged, info, landedAt] = await Promise.all([
    run("mkvmerge", ["-q", "-o", `${path}.judged`, path]).finally(() => rmSync(`${path}.judged`, { force: true })),
    run("mkvinfo", ["--all", "--positions", "--size", path]),
    seeks ? seekInMpv(path, start, inherited) : 0,
  ]);
  expect(merged, `mkvmerge on ${path}`).toEqual({ code: 0, said: "" });
  expect([
    info.code,
    ...linesWith(/^[^|+\n]|Known element, but invalid/, info).filter((line) =>
      /warning|error|resync|invalid/i.test(line),
    ),
  ]).toEqual([0]);
  expect(linesWith(/Unknown element/, info)).toHaveLength(unknown);
  expect(landedAt, `where mpv landed in ${path}`).toBeGreaterThanOrEqual(0);
  return { listing: info.said, landedAt };
}
