import {
  appendFileSync,
  chmodSync,
  chownSync,
  copyFileSync,
  existsSync,
  linkSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  renameSync,
  rmSync,
  statSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { isAbsolute, join } from "node:path";
import { expect, test } from "vitest";
import { fakeRadarr } from "../fakes/arr.ts";
import { fakePlex } from "../fakes/plex.ts";
import { agentBox, arrVariables } from "../support/agent.ts";
import { sandbox, tempFolder } from "../support/cli.ts";
import { faultAt } from "../support/faults.ts";
import { probe, sha } from "../support/films.ts";
import { isRoot, OBEYING_MODES } from "../support/privileges.ts";
import { standInFfmpeg } from "../support/stand-in.ts";
import { DEVICE, deeds, NEEDS_WORK, put, stateOf, under, WITH_SUBTITLES } from "./films.ts";

const MIRROR = `convert --output-dir out lib ${DEVICE}`;
const inode = (path) => statSync(path).ino;
const recordsIn = (folder) =>
  readdirSync(join(folder, ".playfit/versions")).map((name) => join(folder, ".playfit/versions", name));

test("a mirror is a whole library that follows its originals, which are only read", async () => {
  const box = sandbox();
  await put(box, {
    "lib/A/A.mkv": WITH_SUBTITLES,
    "lib/A/A.en.srt": "English",
    "lib/A/A.fr.srt": "French",
    "lib/A/A.nfo": "details",
    "lib/A/poster.jpg": "poster",
    "lib/Show/tvshow.nfo": "show",
    "lib/Show/Season 1/E1.mp4": NEEDS_WORK,
    "lib/Skipped/S.mkv": NEEDS_WORK,
  });
  const command = `${MIRROR} --keep-subtitles eng --exclude Skipped`;
  chmodSync(box.path("lib/A/A.mkv"), 0o644);
  chmodSync(box.path("lib/A"), 0o555);
  const before = stateOf(box.path("lib"));
  expect(deeds(await box.succeed(`${command} --dry-run`))).toEqual({ "A.mkv": "made", "E1.mp4": "linked" });
  expect(existsSync(box.path("out"))).toBe(false);

  const first = await box.succeed(command, OBEYING_MODES);
  expect(first.lines).toMatchObject([
    { status: "done", action: "remux", output: box.path("out/A/A.mp4"), sidecars: [box.path("out/A/A.2.en.srt")] },
    { status: "done", action: "none", output: box.path("out/Show/Season 1/E1.mp4") },
  ]);
  const ofA = ["A/A.2.en.srt", "A/A.en.srt", "A/A.mp4", "A/A.nfo", "A/poster.jpg"];
  expect(under(box, "out")).toEqual([...ofA, "Show/Season 1/E1.mp4", "Show/tvshow.nfo"]);
  expect(inode(box.path("out/Show/Season 1/E1.mp4"))).toBe(inode(box.path("lib/Show/Season 1/E1.mp4")));
  expect(stateOf(box.path("lib"))).toEqual(before);

  // Neither another home, a new date, new subtitles nor a setting that changes no plan makes it again.
  const made = inode(box.path("out/A/A.mp4"));
  chmodSync(box.path("lib/A"), 0o755);
  utimesSync(box.path("lib/A/A.mkv"), 5, 5);
  await put(box, { "lib/A/A.en.srt": "Better English", "lib/A/poster.jpg": "new poster" });
  const again = await box.succeed(command, { env: { PLAYFIT_HOME: tempFolder() } });
  expect(again.lines).toMatchObject([{ status: "skipped", output: box.path("out/A/A.mp4") }, { status: "skipped" }]);
  expect(["A.en.srt", "poster.jpg"].map((name) => readFileSync(box.path("out/A", name), "utf8"))).toEqual([
    "Better English",
    "new poster",
  ]);
  expect(deeds(await box.succeed(`${command} --video-quality 720p`))).toEqual({
    "A.mkv": "current",
    "E1.mp4": "current",
  });

  renameSync(box.path("lib/A"), box.path("lib/B"));
  for (const ending of [".mkv", ".en.srt"]) renameSync(box.path(`lib/B/A${ending}`), box.path(`lib/B/B${ending}`));
  renameSync(box.path("lib/Show/Season 1/E1.mp4"), box.path("lib/Show/Season 1/e1.mp4"));
  expect(deeds(await box.succeed(`${command} --video-quality 720p`))).toEqual({ "B.mkv": "moved", "e1.mp4": "linked" });
  const ofB = ["B/B.2.en.srt", "B/B.en.srt", "B/B.mp4", "B/poster.jpg"];
  expect(under(box, "out")).toEqual([...ofB, "Show/Season 1/e1.mp4", "Show/tvshow.nfo"]);
  expect(inode(box.path("out/B/B.mp4"))).toBe(made);

  // Each is upgraded: a file becomes a link, and a link a file.
  for (const name of ["B/B.mkv", "Show/Season 1/e1.mp4"]) rmSync(box.path("lib", name));
  await put(box, { "lib/B/B.mp4": NEEDS_WORK, "lib/Show/Season 1/e1.mkv": NEEDS_WORK });
  expect(deeds(await box.succeed(command))).toEqual({ "B.mp4": "linked", "e1.mkv": "made" });
  expect(under(box, "out")).toEqual([...ofB.slice(1), "Show/Season 1/e1.mp4", "Show/tvshow.nfo"]);

  const linked = sha(box.path("lib/B/B.mp4"));
  expect(deeds(await box.succeed(`${command} --container mkv`))).toEqual({ "B.mp4": "made", "e1.mkv": "linked" });
  expect(under(box, "out").filter((name) => /mkv|mp4/.test(name))).toEqual(["B/B.mkv", "Show/Season 1/e1.mkv"]);
  expect(sha(box.path("lib/B/B.mp4"))).toBe(linked);
});

test("only playfit's own unchanged files are removed, and none for a folder that is missing, empty or another", async () => {
  const box = sandbox();
  const longer = (seconds) => ({ ...NEEDS_WORK, seconds });
  await put(box, {
    "lib/Edited.mkv": NEEDS_WORK,
    "lib/Gone/Gone.mp4": longer(2),
    "lib/Gone/poster.jpg": "poster",
    "lib/Stays.mp4": NEEDS_WORK,
    "lib/Swapped/Swapped.mp4": longer(3),
    "other/Other.mp4": longer(4),
  });
  await box.succeed(MIRROR);
  await box.succeed(`convert --output-dir out other ${DEVICE}`);
  appendFileSync(box.path("out/Edited.mp4"), "mine");
  await put(box, { "out/Swapped/Swapped.mp4": "mine", "out/notes.txt": "mine" });
  const all = under(box, "out");

  renameSync(box.path("lib"), box.path("away"));
  expect((await box.json(MIRROR)).errorCode).toBe("not-found");
  mkdirSync(box.path("lib/Gone"), { recursive: true });
  await box.succeed(MIRROR);
  expect(under(box, "out")).toEqual(all);
  rmSync(box.path("lib"), { recursive: true });
  renameSync(box.path("away"), box.path("lib"));

  const edited = await box.json(`${MIRROR} --container mkv --exclude *.mp4`);
  expect([edited.code, edited.error]).toEqual([1, expect.stringMatching(/Edited.mp4" has been changed since/)]);
  for (const name of ["Edited.mkv", "Gone/Gone.mp4", "Swapped"]) rmSync(box.path("lib", name), { recursive: true });
  const expected = { "Stays.mp4": "current", "Edited.mkv": "left", "Gone.mp4": "removed", "Swapped.mp4": "left" };
  expect(deeds(await box.succeed(`${MIRROR} --dry-run`))).toEqual(expected);
  expect(under(box, "out")).toEqual(all);
  expect(deeds(await box.succeed(MIRROR))).toEqual(expected);
  expect(under(box, "out")).toEqual(all.filter((name) => !name.startsWith("Gone")));
  expect(existsSync(box.path("out/Gone"))).toBe(false);
});

test("a version beside its film takes its owner, and nothing takes it for an original", async () => {
  const box = agentBox();
  await put(box, {
    "lib/A.mkv": NEEDS_WORK,
    "lib/A.en.srt": "English",
    "lib/A.nfo": "details",
    "lib/A.mp4": NEEDS_WORK,
    "lib/Subs/German.srt": "1\n00:00:00,200 --> 00:00:00,900\nHallo\n",
  });
  chmodSync(box.path("lib/A.mkv"), 0o640);
  if (isRoot) chownSync(box.path("lib/A.mkv"), 1234, 1235);
  const command = `convert --beside kids lib ${DEVICE}`;
  expect(deeds(await box.succeed(command))).toEqual({ "A.mkv": "made", "A.mp4": "plays" });
  expect(deeds(await box.succeed(command))).toEqual({ "A.mkv": "current", "A.mp4": "plays" });
  expect(under(box, "lib").filter((name) => name.includes("kids"))).toEqual(["A - kids.en.srt", "A - kids.mp4"]);
  const version = box.path("lib/A - kids.mp4");
  const { mode, uid, gid } = statSync(box.path("lib/A.mkv"));
  expect(statSync(version)).toMatchObject({ mode, uid, gid });

  rmSync(box.path("lib/A.mp4"));
  expect((await box.succeed("plan lib")).lines.map(({ file }) => file)).toEqual(["lib/A.mkv"]);
  expect((await box.succeed("tidy subs lib --dry-run --languages deu")).stdout).not.toContain("kids");
  const inPlace = ["convert", "--in-place", "--device", "any", "--container", "mkv"];
  expect((await box.json([...inPlace, version])).error).toMatch(/is a version that playfit made/);

  const agent = await box.serve(DEVICE, { library: box.path("lib") });
  await agent.scanned();
  expect((await agent.send("GET", "/api/v1/library/files")).json.items.map(({ path }) => path)).toEqual([
    box.path("lib/A.mkv"),
  ]);
  expect((await agent.send("POST", "/api/v1/jobs", { path: version })).json.error.message).toMatch(/is a version/);
  await agent.stop();

  // Away from its record, it is known by its mark.
  copyFileSync(version, box.path("Moved.mp4"));
  for (const args of [inPlace, ["convert", "--output-dir", "out"]]) {
    const { status, reasons } = await box.succeed([...args, "Moved.mp4"]);
    expect([status, reasons[0].code]).toEqual(["skipped", "version"]);
  }

  // An undo does not take it for a second copy.
  await box.succeed("convert --in-place lib/A.mkv --device any --container mp4");
  rmSync(box.path("lib/A.mp4"));
  expect((await box.succeed("undo lib/A.mkv")).stdout).not.toContain("kids");

  // An original that now plays needs none.
  const { stdout } = await box.run("convert --beside kids lib/A.mkv --device any");
  expect(stdout).toBe("lib/A.mkv: plays as it is, so its version is removed: lib/A - kids.mp4\n");
  expect(box.files().filter((name) => /kids|playfit/.test(name))).toEqual([]);
});

test("a name that is another film's or a stranger's is refused, and the other films go on", async () => {
  const box = sandbox();
  await put(box, {
    "a/Film.mkv": NEEDS_WORK,
    "a/Film.mp4": NEEDS_WORK,
    "a/Taken.mkv": NEEDS_WORK,
    "b/Linked/L.mkv": NEEDS_WORK,
    "Loose.mp4": NEEDS_WORK,
    "poster.jpg": "not the loose film's",
    "out/a/Taken.mp4": "mine",
  });
  mkdirSync(box.path("out/b"));
  symlinkSync(box.path("b/Linked"), box.path("out/b/Linked"));
  const run = await box.json(`convert --output-dir out a b Loose.mp4 ${DEVICE}`);
  expect([run.code, deeds(run)]).toEqual([
    1,
    { "Film.mkv": "made", "Film.mp4": "exists", "Taken.mkv": "exists", "L.mkv": "refused", "Loose.mp4": "linked" },
  ]);
  expect(run.lines[1].error).toMatch(/a\/Film.mp4" and ".*a\/Film.mkv" would have versions of one name/);
  expect(readFileSync(box.path("out/a/Taken.mp4"), "utf8")).toBe("mine");
  expect([under(box, "b"), existsSync(box.path("out/poster.jpg"))]).toEqual([["Linked/L.mkv"], false]);

  const [record] = recordsIn(box.path("out"));
  writeFileSync(record, JSON.stringify({ format: 2 }));
  expect((await box.json(`convert --output-dir out Loose.mp4 ${DEVICE}`)).error).toMatch(/by a newer playfit/);
});

test.each([
  [["--output-dir", "lib/out", "lib"], /"lib\/out" is inside the library "lib"/],
  [["--output-dir", "link/out", "lib"], /is inside the library/],
  [["--output-dir", "lib", "lib/A.mkv"], /"lib" holds/],
  [["--output-dir", "lib/A.mkv", "other"], /is a file/],
  [["--output-dir", "out", "lib", "other/lib"], /would share one folder/],
  [["--beside", "../x", "lib"], /The label/],
  [["--beside", "", "lib"], /The label/],
  [["--beside", "x", "--in-place", "lib"], /--in-place and --beside each say/],
])("convert %j is wrong usage", async (args, pattern) => {
  const box = sandbox();
  await put(box, { "lib/A.mkv": "", "other/lib/B.mkv": "" });
  symlinkSync("lib", box.path("link"));
  const before = box.files();
  const { code, stderr } = await box.run(["convert", ...args]);
  expect([code, stderr, box.files()]).toEqual([2, expect.stringMatching(pattern), before]);
});

test("another disk gets a relative link, one without links a copy, and a mirror's link is no sign of seeding", async () => {
  const box = sandbox();
  await put(box, { "lib/A.mp4": NEEDS_WORK, "lib/Stays.mp4": { ...NEEDS_WORK, seconds: 2 } });
  const original = sha(box.path("lib/A.mp4"));
  const far = tempFolder("/dev/shm");
  await box.succeed(`convert --output-dir ${far} lib ${DEVICE}`);
  expect([isAbsolute(readlinkSync(join(far, "A.mp4"))), sha(join(far, "A.mp4"))]).toEqual([false, original]);
  await box.succeed(`convert --output-dir stick lib/A.mp4 ${DEVICE}`, faultAt(0, "", false, { FAULT_NO_LINKS: "any" }));
  expect([statSync(box.path("lib/A.mp4")).nlink, sha(box.path("stick/A.mp4"))]).toEqual([1, original]);

  mkdirSync(box.path("lib/New"));
  renameSync(box.path("lib/A.mp4"), box.path("lib/New/B.mp4"));
  await box.succeed(`convert --output-dir ${far} lib ${DEVICE}`);
  expect([readdirSync(far), sha(join(far, "New/B.mp4"))]).toEqual([[".playfit", "New", "Stays.mp4"], original]);

  await box.succeed(`convert --output-dir out lib/Stays.mp4 ${DEVICE}`);
  const tidy = "convert --in-place --dry-run lib/Stays.mp4 --device any --title name";
  expect((await box.succeed(tidy)).action).toBe("remux");
  linkSync(box.path("lib/Stays.mp4"), box.path("seeding.mp4"));
  expect((await box.succeed(tidy)).reasons[0].code).toBe("hard-linked");
});

test("a version is discarded if its original is replaced meanwhile, and leaves no folder", async () => {
  const box = sandbox();
  await put(box, { "lib/A/A.mkv": NEEDS_WORK });
  const upgrade = ({ args, output, real, fs }) => {
    if (!output) return args;
    real(args);
    fs.copyFileSync("lib/A/A.mkv", "upgrade");
    fs.renameSync("upgrade", "lib/A/A.mkv");
    return 0;
  };
  expect((await box.json(MIRROR, standInFfmpeg(upgrade))).errorCode).toBe("source-changed");
  expect(box.files()).toEqual(["lib/A/A.mkv", "out"]);
});

test("a release that would plan otherwise keeps a version that plays, and a choice of the user's does not", async () => {
  const box = sandbox();
  await put(box, { "lib/A.mkv": NEEDS_WORK });
  await box.succeed(MIRROR);
  const planOtherwise = (release) => {
    const [path] = recordsIn(box.path("out"));
    const record = JSON.parse(readFileSync(path, "utf8"));
    record.made.recipe.shape.push("another stream");
    record.made.settingsKey = "another catalogue";
    record.made.plannedBy.release = release ?? record.made.plannedBy.release;
    writeFileSync(path, JSON.stringify(record));
  };
  planOtherwise("0.0.1");
  expect(deeds(await box.succeed(MIRROR))).toEqual({ "A.mkv": "current" });
  planOtherwise("0.0.1");
  expect(deeds(await box.succeed(`${MIRROR} --title name`))).toEqual({ "A.mkv": "made" });
  expect((await probe(box.path("out/A.mp4"))).format.tags).toMatchObject({ title: "A", keywords: "playfit-version" });
});

test("Plex hears of each change, and a place where Radarr would adopt the version is refused", async () => {
  const box = sandbox();
  await put(box, { "lib/A/A.mkv": NEEDS_WORK, "lib/B/B.mp4": NEEDS_WORK });
  const plex = await fakePlex({ sections: [{ path: box.path("out") }] });
  const radarr = await fakeRadarr({ root: box.path("lib") });
  const env = { ...arrVariables(radarr, "RADARR"), PLEX_URL: plex.url, PLEX_TOKEN: plex.token };
  const refreshed = async () => {
    await box.succeed(MIRROR, { env });
    return new Set(plex.refreshes.splice(0).map(({ path }) => path));
  };
  expect(await refreshed()).toEqual(new Set([box.path("out/A"), box.path("out")]));
  expect(await refreshed()).toEqual(new Set());
  renameSync(box.path("lib/A"), box.path("lib/C"));
  expect(await refreshed()).toContain(box.path("out/C"));

  const beside = await box.json(`convert --beside kids lib/C/A.mkv ${DEVICE}`, { env });
  expect([beside.code, beside.error, under(box, "lib/C")]).toEqual([1, expect.stringContaining("Radarr"), ["A.mkv"]]);
});
