import { chmodSync, mkdirSync, readFileSync, statSync, truncateSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { expect, onTestFinished, test, vi } from "vitest";
import { expectCleanFailure, sandbox } from "../support/cli.ts";
import { oneIn, thorough } from "../support/depth.ts";
import { ffmpeg, film, probe, sha } from "../support/films.ts";
import { mountSmallDisk, OBEYING_MODES } from "../support/privileges.ts";
import { slowFfmpeg } from "../support/stand-in.ts";

const cutInHalf = (path) => truncateSync(path, Math.floor(statSync(path).size / 2));

oneIn(2).each([
  ["an empty file", "in.mkv", (path) => writeFileSync(path, ""), /empty; wait/],
  ["text", "in.mkv", (path) => writeFileSync(path, "hello ".repeat(500)), /not a video file.*; check/],
  ["a picture", "in.mkv", (path) => ffmpeg("-f lavfi -i color -frames:v 1 -f mjpeg", [path]), /not a video file/],
  ["music", "in.mkv", (path) => ffmpeg("-f lavfi -i sine=d=1", [path]), /no video stream/],
  ["half an MKV", "in.mkv", (path) => film(path).then(cutInHalf), /truncated.*; wait/],
  ["half an MP4", "in.mp4", (path) => film(path).then(cutInHalf), /truncated/],
  [
    "half an MP4 with its index first",
    "in.mp4",
    (path) => film(path, { more: "-movflags +faststart" }).then(cutInHalf),
    /truncated/,
  ],
  ["half an AVI", "in.avi", (path) => film(path).then(cutInHalf), /truncated/],
  ["an unreadable file", "in.mkv", (path) => film(path).then(() => chmodSync(path, 0)), /no permission to read.*; fix/],
])("%s gets one sentence, and nothing is written", async (_, name, make, message) => {
  const box = sandbox();
  await make(box.path(name));
  for (const command of [`plan ${name}`, `convert ${name} out.mp4`, `convert --in-place ${name} --device chromecast`]) {
    expectCleanFailure(await box.run(command, OBEYING_MODES), message);
  }
  expect(box.files()).toEqual([name]);
});

test("a playlist or concat script under a video's name is refused, and nothing it names is opened", async () => {
  const box = sandbox();
  await film(box.path("other.ts"));
  const asked = vi.fn((_, response) => response.end(readFileSync(box.path("other.ts"))));
  const server = createServer(asked);
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => server.close());
  const playlist = (entry) => `#EXTM3U\n#EXT-X-TARGETDURATION:2\n#EXTINF:2,\n${entry}\n#EXT-X-ENDLIST\n`;
  for (const text of [
    "ffconcat version 1.0\nfile other.ts\n",
    playlist("other.ts"),
    playlist(`http://127.0.0.1:${server.address().port}/a.ts`),
  ]) {
    writeFileSync(box.path("in.mkv"), text);
    expectCleanFailure(await box.run("convert in.mkv out.mp4"), /playlist or a script/);
  }
  expect([asked.mock.calls, box.files()]).toEqual([[], ["in.mkv", "other.ts"]]);
});

thorough("a missing input or folder, an existing output and the input as output are each named", async () => {
  const box = sandbox();
  const before = sha(await film(box.path("in.mkv")));
  writeFileSync(box.path("out.mp4"), "mine");
  expectCleanFailure(await box.run("convert gone.mkv new.mp4"), /gone.mkv" does not exist/);
  expectCleanFailure(await box.run("convert in.mkv nowhere/new.mp4"), /nowhere" does not exist/);
  expectCleanFailure(await box.run("convert in.mkv out.mp4"), /already exists; give --overwrite/);
  expectCleanFailure(await box.run("convert in.mkv ./in.mkv --overwrite"), /input itself/);
  expect([readFileSync(box.path("out.mp4"), "utf8"), sha(box.path("in.mkv"))]).toEqual(["mine", before]);
  await box.succeed("convert in.mkv out.mp4 --overwrite");
  expect((await probe(box.path("out.mp4"))).video.codec_name).toBe("h264");
});

test("a read-only folder is named", async () => {
  const box = sandbox();
  await film(box.path("in.mkv"));
  chmodSync(box.dir, 0o555);
  const results = [
    await box.run("convert in.mkv out.mp4", OBEYING_MODES),
    await box.run("convert --in-place . --device chromecast", OBEYING_MODES),
  ];
  chmodSync(box.dir, 0o755);
  for (const result of results) expectCleanFailure(result, /is read-only for this user; fix/);
  expect(box.files()).toEqual(["in.mkv"]);
});

test("a full disk is noticed beforehand, or while writing", async ({ skip }) => {
  const box = sandbox();
  mkdirSync(box.path("disk"));
  skip(!mountSmallDisk(box.path("disk"), "64k"), "mounting a small disk needs root");
  await film(box.path("large.mkv"), { seconds: 10 });
  expectCleanFailure(
    await box.run("convert large.mkv disk/out.mp4"),
    /too full \(about .* is needed and .* is free\); free/,
  );
  // So coarse a source is far smaller than its conversion, which no estimate foresees.
  await film(box.path("small.mkv"), {
    seconds: 6,
    size: "640x360",
    video: "-c:v libx265 -crf 51 -x265-params log-level=none",
    audio: [],
  });
  expectCleanFailure(await box.run("convert small.mkv disk/out.mp4"), /disk is full; free/);
  expect(box.files()).toEqual(["disk", "large.mkv", "small.mkv"]);
});

test("in a batch the other files still run", async () => {
  const box = sandbox();
  mkdirSync(box.path("Season 1"));
  writeFileSync(box.path("Season 1/a.mkv"), "");
  writeFileSync(box.path("Season 1/notes.txt"), "");
  await film(box.path("Season 1/b.MKV"), { more: "-f matroska" });
  await film(box.path("c.mp4"), { audio: [{ codec: "aac" }] });
  const { code, lines } = await box.json("convert --in-place . gone.mkv --device chromecast");
  expect([code, lines.map((line) => `${line.file} ${line.status}`)]).toEqual([
    1,
    ["c.mp4 skipped", "Season 1/a.mkv failed", "Season 1/b.MKV done", "gone.mkv failed"],
  ]);
});

oneIn(2).each(["Movie: Title", "-out", "Der Sündenwal 日本語", "it's $(a) [b] 100%d", "x".repeat(240)])(
  "the name %s converts and keeps its bytes",
  async (stem) => {
    const box = sandbox();
    await film(box.path(`${stem}.mkv`), { subtitles: [{ language: "eng" }], audio: [] });
    const result = await box.run(["convert", "--in-place", "--device", "chromecast", "--", `${stem}.mkv`], {
      env: { LANG: "C", LC_ALL: "C" },
    });
    expect([result.code, box.visibleFiles()]).toEqual([0, [`${stem}.en.srt`, `${stem}.mp4`]]);
  },
);

oneIn(2).each([
  ["SIGINT", 130],
  ["SIGTERM", 143],
])("%s in mid-job, after progress with the time left, leaves only the original", async (signal, code) => {
  const box = sandbox();
  const before = sha(await film(box.path("in.mkv"), { seconds: 60, size: "64x48" }));
  const { child, text, ended } = box.start("convert --in-place in.mkv --device chromecast --json", slowFfmpeg());
  await vi.waitFor(() => expect(text.stderr).toMatch(/\d+%, .* left/), 60_000);
  child.kill(signal);
  const result = await ended;
  expect([result.code, JSON.parse(result.stdout)]).toMatchObject([code, { status: "failed", errorCode: "cancelled" }]);
  expect([box.files(), sha(box.path("in.mkv"))]).toEqual([["in.mkv"], before]);
});
