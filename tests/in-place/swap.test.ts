import {
  chmodSync,
  chownSync,
  existsSync,
  linkSync,
  mkdirSync,
  readFileSync,
  renameSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { describe, expect, test, vi } from "vitest";
import { expectCleanFailure, sandbox, tempFolder } from "../support/cli.ts";
import { film, HDR10, probe, sha } from "../support/films.ts";
import { isRoot } from "../support/privileges.ts";
import { slowFfmpeg, standInFfmpeg } from "../support/stand-in.ts";

const TO_MP4 = "convert --in-place in.mkv --device chromecast";
const SAME_NAME = "convert --in-place in.mkv --device roku";

async function library(options = { subtitles: [{ language: "eng" }] }) {
  const box = sandbox();
  return { ...box, original: sha(await film(box.path("in.mkv"), options)) };
}

test.each([
  [TO_MP4, ["in.en.srt", "in.mp4"], "in.mkv"],
  [TO_MP4, ["in.en.srt", "in.mp4"], "in.mp4"],
  [SAME_NAME, ["in.mkv"], "in.mkv"],
])("%s gives %j, a second run does nothing, and undo %s restores every byte", async (command, files, undoPath) => {
  const box = await library();
  chmodSync(box.path("in.mkv"), 0o640);
  if (isRoot) chownSync(box.path("in.mkv"), 1234, 4321);
  const { mode, uid, gid, mtimeMs } = statSync(box.path("in.mkv"));

  expect((await box.succeed(command)).status).toBe("done");
  expect(box.visibleFiles()).toEqual(files);
  for (const name of files) expect(statSync(box.path(name))).toMatchObject({ mode, uid, gid });
  expect(await box.succeed(command)).toMatchObject({ status: "skipped", action: "none" });

  await box.succeed(`undo ${undoPath}`);
  expect([box.files(), sha(box.path("in.mkv"))]).toEqual([["in.mkv"], box.original]);
  expect(statSync(box.path("in.mkv"))).toMatchObject({ mode, uid, gid, mtimeMs });
  expectCleanFailure(await box.run("undo in.mkv"), /no original/);
});

test("plan and --dry-run write nothing", async () => {
  const box = await library();
  const { stdout } = await box.run("plan . --device chromecast_3rd_gen");
  expect(stdout).toMatch(/1 +audio +AC-3 stereo +convert to AAC stereo\n +- Chromecast \(3rd gen\) cannot play AC-3/);
  expect((await box.succeed(`${TO_MP4} --dry-run`)).action).toBe("audio");
  expect([box.files(), sha(box.path("in.mkv"))]).toEqual([["in.mkv"], box.original]);
});

test("it needs devices that the user chose, and consent to a loss of quality", async () => {
  const box = await library({ video: HDR10 });
  expect(await box.run("convert --in-place in.mkv")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("devices that you chose"),
  });
  expectCleanFailure(await box.run(TO_MP4), /HDR10 to SDR.*; give --allow-loss dynamic-range/);
  expect(box.files()).toEqual(["in.mkv"]);
  await box.succeed("convert --in-place in.mkv --allow-quality-loss", { env: { PLAYFIT_DEVICE: "chromecast" } });
});

test("a hard-linked seeding copy keeps its bytes", async () => {
  const box = await library();
  linkSync(box.path("in.mkv"), box.path("seed"));
  await box.succeed(SAME_NAME);
  expect([sha(box.path("seed")), (await probe(box.path("in.mkv"))).audio[0].codec_name]).toEqual([box.original, "aac"]);
});

test("a symbolic link is not replaced", async () => {
  const box = await library();
  symlinkSync("in.mkv", box.path("link.mkv"));
  expectCleanFailure(await box.run("convert --in-place link.mkv --device roku"), /symbolic link/);
});

test("another file under the new name is never overwritten, even one that appears during the work", async () => {
  const box = await library();
  const intruder = standInFfmpeg(({ output, fs }) => void (output && fs.writeFileSync("in.mp4", "mine")));
  for (const options of [intruder, {}]) {
    expectCleanFailure(await box.run(TO_MP4, options), /in.mp4" already exists/);
    expect([box.files(), readFileSync(box.path("in.mp4"), "utf8"), sha(box.path("in.mkv"))]).toEqual([
      ["in.mkv", "in.mp4"],
      "mine",
      box.original,
    ]);
  }
});

test.each([
  ["replaced", ["in.mkv"]],
  ["deleted", []],
])("a source that is %s during the work discards the result", async (change, files) => {
  const box = await library();
  const upgrade = ({ args, output, real, fs, data }) => {
    if (!output) return args;
    real(args);
    fs.rmSync("in.mkv");
    if (data.change === "replaced") fs.writeFileSync("in.mkv", "an upgrade");
    return 0;
  };
  expectCleanFailure(await box.run(TO_MP4, standInFfmpeg(upgrade, { change })), /changed, replaced or removed/);
  expect(box.files()).toEqual(files);
});

test("while it works, a scan sees no new file, the user's sidecar stays, and a second run is locked out", async () => {
  const box = await library({ seconds: 60, size: "64x48" });
  writeFileSync(box.path("in.en.srt"), "mine");
  const first = box.start(TO_MP4, slowFfmpeg());
  await vi.waitFor(() => expect(box.files().join()).toContain("output.part"), 60_000);
  for (const name of box.files().filter((each) => !each.startsWith("in."))) {
    expect(name).toMatch(/^\.playfit\/.*\.part$/);
  }
  expectCleanFailure(await box.run(TO_MP4), /Another playfit run/);

  // A killed run's lock must not outlive it.
  first.child.kill("SIGKILL");
  await first.ended;
  await box.succeed(TO_MP4);
  expect(box.files()).toEqual([
    expect.stringMatching(/original\.kept$/),
    expect.stringMatching(/record\.json$/),
    "in.en.srt",
    "in.mp4",
  ]);
});

test("of runs that start together, one converts", async () => {
  const box = await library();
  const results = await Promise.all([1, 2, 3].map(() => box.json(SAME_NAME)));
  expect(results.filter((result) => result.status === "done")).toHaveLength(1);
  await box.succeed("undo in.mkv");
  expect([box.files(), sha(box.path("in.mkv"))]).toEqual([["in.mkv"], box.original]);
});

test("work on another file system is copied beside the film before the swap", async ({ skip }) => {
  skip(!existsSync("/dev/shm"), "there is no second file system to work on");
  const [box, scratch] = [await library(), tempFolder("/dev/shm")];
  const standIn = standInFfmpeg(() => {});
  await box.succeed(`${TO_MP4} --work-dir ${scratch}`, standIn);
  expect(standIn.conversions()[0]).toContain(`file:${scratch}/.playfit/`);
  expect([box.visibleFiles(), existsSync(`${scratch}/.playfit`)]).toEqual([["in.en.srt", "in.mp4"], false]);
});

describe("the trash", () => {
  test("keeps an original for 7 days, and is emptied by a run in any folder", async () => {
    const box = await library();
    mkdirSync(box.path("elsewhere"));
    await box.succeed(SAME_NAME);
    const path = box.path(box.files().find((name) => name.endsWith("record.json")));
    const record = JSON.parse(readFileSync(path, "utf8"));
    expect(Date.parse(record.expiresAt) - Date.parse(record.swappedAt)).toBe(7 * 86_400_000);

    await box.succeed("convert --in-place elsewhere --device roku");
    expect(existsSync(path)).toBe(true);
    writeFileSync(path, JSON.stringify({ ...record, expiresAt: record.swappedAt }));
    await box.succeed("convert --in-place elsewhere --device roku");
    expect(box.files()).toEqual(["elsewhere", "in.mkv"]);
  });

  test("undoes two conversions in turn, and follows a rename", async () => {
    const box = await library();
    await box.succeed(SAME_NAME);
    const between = sha(box.path("in.mkv"));
    await box.succeed(TO_MP4);
    renameSync(box.path("in.mp4"), box.path("Renamed (2020).mp4"));
    await box.succeed(["undo", "Renamed (2020).mp4"]);
    expect([box.visibleFiles(), sha(box.path("in.mkv"))]).toEqual([["in.mkv"], between]);
    await box.succeed("undo in.mkv");
    expect([box.files(), sha(box.path("in.mkv"))]).toEqual([["in.mkv"], box.original]);
  });

  test("undo overwrites no upgrade, and removes no sidecar that was edited", async () => {
    const box = await library();
    await box.succeed(TO_MP4);
    writeFileSync(box.path("in.mkv"), "an upgrade");
    writeFileSync(box.path("in.en.srt"), "edited");
    expectCleanFailure(await box.run("undo in.mp4"), /not the file that playfit wrote/);
    renameSync(box.path("in.mkv"), box.path("upgrade"));
    await box.succeed("undo in.mp4");
    expect([box.files(), sha(box.path("in.mkv"))]).toEqual([["in.en.srt", "in.mkv", "upgrade"], box.original]);
  });
});
