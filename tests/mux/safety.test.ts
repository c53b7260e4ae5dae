import { readFileSync, writeFileSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { expectCleanFailure, sandbox } from "../support/cli.ts";
import { oneIn, thorough } from "../support/depth.ts";
import { film, sha, TWO_CUES } from "../support/films.ts";
import { slowFfmpeg, standInFfmpeg } from "../support/stand-in.ts";
import { GOPS, sound } from "./results.ts";

thorough("bad input is refused by name before ffmpeg writes anything", async () => {
  const box = sandbox();
  await film(box.path("film.mkv"), { audio: [{ codec: "pcm_s16le", language: "eng" }] });
  const whole = readFileSync(box.path("film.mkv"));
  writeFileSync(box.path("cut.mkv"), whole.subarray(0, whole.length / 2));
  writeFileSync(box.path("notes.txt"), "Not a film, and no chapters");
  writeFileSync(box.path("empty.ttf"), "");
  writeFileSync(box.path("alone.idx"), "# VobSub index file, v7");
  const before = box.files();
  const standIn = standInFfmpeg(() => {});
  for (const [args, code, message] of [
    [
      "film.mkv -o out.mp4",
      1,
      /^MP4 cannot hold track 0:1 \(PCM stereo, English\); leave that track out, or write MKV/,
    ],
    ["film.mkv gone.srt -o out.mkv", 1, /gone\.srt" does not exist/],
    ["film.mkv -o nowhere/out.mkv", 1, /nowhere" does not exist/],
    ["film.mkv notes.txt -o out.mkv", 1, /^"notes\.txt": It is not a film, a sound or subtitles/],
    ["cut.mkv -o out.mkv", 1, /^"cut\.mkv": The file is truncated/],
    ["film.mkv alone.idx -o out.mkv", 1, /needs "alone\.sub" beside it/],
    ["film.mkv -o out.mkv --attach empty.ttf", 1, /"empty\.ttf" is empty/],
    ["film.mkv -o out.mkv --save-settings notes.txt", 1, /holds no mux settings/],
    ["film.mkv -o out.mkv --next-uid 41da", 2, /"41da" is not a segment UID/],
    ["film.mkv -o out.mkv --split 700X", 2, /"700X" is not a size or a time/],
    ["film.mkv -o out.mkv --chapters notes.txt", 2, /chapters in "notes\.txt" cannot be read/],
    ["--settings notes.txt", 2, /"notes\.txt" holds no usable mux settings/],
    ["film.mkv", 2, /needs its inputs and an output/],
  ]) {
    expect(await box.json(`mux ${args}`, standIn)).toMatchObject({
      code,
      status: "failed",
      error: expect.stringMatching(message),
    });
  }
  expect([box.files(), standIn.calls()]).toEqual([before, []]);
});

/** An ffmpeg that exits 0, but does not do what one of its arguments says. */
function saboteur({ args, data }) {
  if (args.at(-1).endsWith(".part")) return args.map((arg) => arg.replace(new RegExp(data.from), data.to));
}

/** playfit's own writer takes no new chapters. */
const BY_FFMPEG = "--chapter 0:00=All";

oneIn(2).each([
  ["ignores a delay", "--delay 1:0=300", "^0\\.300000$", "0.2", /track 1:0 is delayed by 200 ms, not 300/],
  [
    "keeps a name that was cleared",
    `--name 0:1= ${BY_FFMPEG}`,
    "^title=$",
    "x=",
    /label of track 1 is "Old, default", not "default"/,
  ],
  ["loses the title", `--title T ${BY_FFMPEG}`, "^title=T$", "title=", /its title is missing, not "T"/],
  [
    "loses a description",
    "--attach a.srt --description D",
    "^title=D$",
    "x=",
    /attachment "a\.srt" is not as it was given/,
  ],
  ["ignores the aspect ratio", "--aspect 0=2", "^-aspect", "-qscale", /pixel shape/],
  [
    "writes a header that takes no UID or link",
    `--next-uid ${"1".repeat(32)}`,
    "^-write_crc32$",
    "-seekable",
    /its segment UID has changed/,
  ],
  [
    "drops frames at a cut",
    "--split 1s",
    "=lt\\(pts\\*tb",
    "=between(n\\,12\\,12)+lt(pts*tb",
    /packets of track 0, not its 20 once each/,
  ],
])(
  "the result of an ffmpeg that %s is discarded, and the file that it would replace stays",
  async (_, flags, from, to, message) => {
    const box = sandbox();
    const before = sha(await film(box.path("film.mkv"), { video: GOPS, audio: [{ title: "Old" }] }));
    await sound(box.path("dub.ac3"));
    writeFileSync(box.path("a.srt"), TWO_CUES);
    const result = await box.run(
      `mux film.mkv dub.ac3 -o film.mkv --overwrite ${flags}`,
      standInFfmpeg(saboteur, { from, to }),
    );
    expectCleanFailure(result, message);
    expect([box.files(), sha(box.path("film.mkv"))]).toEqual([["a.srt", "dub.ac3", "film.mkv"], before]);
  },
);

test.each(["--title T", BY_FFMPEG])("a cancel of a mux with %s leaves nothing behind", async (flags) => {
  const box = sandbox();
  await film(box.path("film.mkv"), { seconds: 60, size: "64x48" });
  const slow = slowFfmpeg();
  const { child, ended } = box.start(`mux film.mkv -o out.mkv ${flags}`, slow);
  await vi.waitUntil(() => slow.calls().some((args) => args.includes("framecrc")), { timeout: 60_000 });
  child.kill("SIGINT");
  expect(await ended).toMatchObject({ code: 130, stderr: expect.stringContaining("Cancelled") });
  expect(box.files()).toEqual(["film.mkv"]);
});
