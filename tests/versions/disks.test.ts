import { execFileSync } from "node:child_process";
import {
  appendFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { fingerprint } from "../../agent/base/files/identity.ts";
import { recordPathOf } from "../../agent/base/files/version-record.ts";
import { isOnMountedDisk } from "../../agent/library/mounts.ts";
import { sandbox, tempFolder } from "../support/cli.ts";
import { sha } from "../support/films.ts";
import { mountSmallDisk } from "../support/privileges.ts";
import { mountExfat } from "../trash/support.ts";
import { DEVICE, deeds, NEEDS_WORK, put, stateOf, under } from "./films.ts";

const MIRROR = `convert --output-dir out lib ${DEVICE}`;
const NO_MOUNTS = "it needs root and the file system's programs";
const LONGER = { ...NEEDS_WORK, seconds: 2 };

/** Makes an MP4 larger than what a fingerprint reads of it. */
function withPadding(path) {
  const box = Buffer.alloc(1e6, 1);
  box.writeUInt32BE(box.length);
  box.write("free", 4);
  appendFileSync(path, box);
  return path;
}

function editRecord(folder, stem, edit) {
  const path = recordPathOf({ folder, stem });
  const record = JSON.parse(readFileSync(path, "utf8"));
  edit(record);
  writeFileSync(path, JSON.stringify(record));
}

test("a part of the folder that is not mounted keeps its versions, whatever is left in its place", async ({ skip }) => {
  const box = sandbox();
  const disk = tempFolder();
  skip(!mountSmallDisk(disk, "2m"), NO_MOUNTS);
  mkdirSync(box.path("lib/usb"), { recursive: true });
  execFileSync("mount", ["--bind", disk, box.path("lib/usb")]);
  try {
    await put(box, { "lib/usb/A.mp4": NEEDS_WORK, "lib/Stays.mp4": LONGER, "lib/Gone.mp4": NEEDS_WORK });
    await box.succeed(MIRROR);
  } finally {
    execFileSync("umount", [box.path("lib/usb")]);
  }
  // The other disk has had a new number since, as a share has after each mount.
  for (const stem of ["Stays", "Gone"]) editRecord(box.path("out"), stem, ({ made }) => (made.original.disk += 1000));
  rmSync(box.path("lib/Gone.mp4"));
  await put(box, { "lib/usb/NOT MOUNTED": "" });
  expect(deeds(await box.succeed(MIRROR))).toEqual({ "Stays.mp4": "current", "Gone.mp4": "removed" });
  rmSync(box.path("lib/usb"), { recursive: true });
  await box.succeed(MIRROR);
  expect(under(box, "out")).toEqual(["Stays.mp4", "usb/A.mp4"]);
});

test("a film's new date is no edit of its hard link, and a film that is only left out has not gone", async () => {
  const box = sandbox();
  await put(box, { "lib/Renamed.mp4": NEEDS_WORK, "lib/Upgraded.mp4": LONGER, "lib/Deep/Own.mp4": NEEDS_WORK });
  const touched = ["Renamed", "Upgraded"].map((name) => withPadding(box.path(`lib/${name}.mp4`)));
  await box.succeed(`convert --output-dir out lib/Deep/Own.mp4 ${DEVICE}`);
  const command = `${MIRROR} --exclude Deep`;
  expect(deeds(await box.succeed(command))).toEqual({ "Renamed.mp4": "linked", "Upgraded.mp4": "linked" });

  // Radarr can give a film its release date.
  for (const path of touched) utimesSync(path, 5, 5);
  renameSync(touched[0], box.path("lib/New.mp4"));
  expect(deeds(await box.succeed(command))).toEqual({ "New.mp4": "moved", "Upgraded.mp4": "current" });
  await put(box, { "lib/Upgraded.mp4": NEEDS_WORK });
  expect(deeds(await box.succeed(command))).toEqual({ "New.mp4": "current", "Upgraded.mp4": "linked" });
  expect(under(box, "out")).toEqual(["New.mp4", "Own.mp4", "Upgraded.mp4"]);
});

test("a record that names an original or another folder's file moves neither", async () => {
  const box = sandbox();
  await put(box, { "lib/A.mkv": NEEDS_WORK, "lib/B.mkv": LONGER, "lib/C.mkv": NEEDS_WORK });
  const command = `convert --beside kids lib ${DEVICE}`;
  await box.succeed(command);
  const { size, mtimeMs } = statSync(box.path("lib/A.mkv"));
  const original = { ending: ".mkv", size, modifiedMs: mtimeMs, fingerprint: await fingerprint(box.path("lib/A.mkv")) };
  editRecord(box.path("lib"), "A - kids", ({ made }) => {
    made.stem = "A";
    Object.assign(made.files[0], original);
  });
  mkdirSync(box.path("mine"));
  renameSync(box.path("lib/B - kids.mp4"), box.path("mine/B.mp4"));
  editRecord(box.path("lib"), "B - kids", (record) => (record.movingFrom = { folder: "../mine", stem: "B" }));
  writeFileSync(recordPathOf({ folder: box.path("lib"), stem: "C - kids" }), '{ "format": 1, "ma');
  const run = await box.json(command);
  expect(deeds(run)).toEqual({ "A.mkv": "refused", "B.mkv": "made", "C.mkv": "refused" });
  expect([run.lines[0].error, run.lines[2].error]).toEqual(Array(2).fill(expect.stringContaining("is damaged")));
  expect([existsSync(box.path("lib/A.mkv")), under(box, "mine")]).toEqual([true, ["B.mp4"]]);
});

test("on exFAT, a new letter case removes nothing, and a name that it cannot hold is refused at once", async ({
  skip,
}) => {
  const box = sandbox();
  mkdirSync(box.path("out"));
  skip(!mountExfat(box.path("out")), NO_MOUNTS);
  await put(box, { "lib/Dir/Film.mkv": NEEDS_WORK, "lib/Mission: Film.mkv": NEEDS_WORK, "lib/Why?/A.mp4": NEEDS_WORK });
  const { lines } = await box.json(MIRROR);
  expect(lines.map(({ error }) => error)).toEqual([
    null,
    expect.stringMatching(/does not allow the name "Mission: Film"; rename the original without ":"/),
    expect.stringContaining('does not allow the name "Why?"'),
  ]);
  renameSync(box.path("lib/Dir"), box.path("lib/DIR"));
  renameSync(box.path("lib/DIR/Film.mkv"), box.path("lib/DIR/FILM.mkv"));
  expect(deeds(await box.succeed(`${MIRROR} --exclude Mission* --exclude Why*`))).toEqual({ "FILM.mkv": "current" });
  expect([readdirSync(box.path("out")), under(box, "out")]).toEqual([["Dir"], ["Dir/FILM.mp4"]]);
});

test("a full mirror is refused by name, and keeps the version that it has", async ({ skip }) => {
  const box = sandbox();
  mkdirSync(box.path("out"));
  skip(!mountSmallDisk(box.path("out"), "256k"), NO_MOUNTS);
  await put(box, { "lib/A.mkv": NEEDS_WORK });
  await box.succeed(MIRROR);
  const made = sha(box.path("out/A.mp4"));
  expect(() => writeFileSync(box.path("out/ballast"), Buffer.alloc(300_000))).toThrow(/ENOSPC/);
  await put(box, { "lib/A.mkv": LONGER, "lib/New/B.mp4": NEEDS_WORK });
  const before = stateOf(box.path("lib"));
  const { code, lines } = await box.json(MIRROR);
  expect([code, ...lines.map(({ error }) => error)]).toEqual([
    1,
    ...Array(2).fill(expect.stringContaining(box.path("out"))),
  ]);
  expect(lines.map(({ errorCode }) => errorCode)).toEqual(["disk-full", "disk-full"]);
  expect([under(box, "out"), sha(box.path("out/A.mp4")), stateOf(box.path("lib"))]).toEqual([
    ["A.mp4", "ballast"],
    made,
    before,
  ]);
});

test("a mirror's folder is made only on a disk that is plainly there", async () => {
  const box = sandbox();
  await put(box, { "media/films/A.mkv": "" });
  mkdirSync(box.path("bare"));
  const memory = tempFolder("/dev/shm");
  writeFileSync(join(memory, "other"), "");
  const folders = [box.path("media/parents"), box.path("bare/parents"), box.path("no/parents"), join(memory, "stick")];
  const verdicts = await Promise.all(folders.map((folder) => isOnMountedDisk(folder, [box.path("media/films")])));
  expect(verdicts).toEqual([true, false, false, false]);
});
