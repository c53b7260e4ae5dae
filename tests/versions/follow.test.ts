import { execFileSync } from "node:child_process";
import {
  appendFileSync,
  existsSync,
  linkSync,
  mkdirSync,
  readdirSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { basename, join } from "node:path";
import { expect, test } from "vitest";
import { looksLikeUpgrade } from "../../shared/stack/versions/upgrade.ts";
import { fakeRadarr } from "../fakes/arr.ts";
import { agentBox, putFilm, until } from "../support/agent.ts";
import { alertInbox } from "../support/alert-inbox.ts";
import { tempFolder } from "../support/cli.ts";
import { thorough } from "../support/depth.ts";
import { probe, sha } from "../support/films.ts";
import { mountSmallDisk } from "../support/privileges.ts";
import { countingFfprobe, standInFfmpeg } from "../support/stand-in.ts";
import { workersBox } from "../support/workers.ts";
import { NEEDS_WORK, put } from "./films.ts";
import { arrTable } from "./household.ts";
import { mirrorFor, reaches, statesOf, swept } from "./mirror.ts";

const ALL = 'auto_convert = "all"';
const LONGER = { ...NEEDS_WORK, seconds: 2 };
const versionJobs = async (agent) => (await agent.jobs()).filter(({ version }) => version);
const viewOf = async (agent, version) => (await agent.api.versions()).items.find(({ name }) => name === version);

test.each([
  ["f/Heat (1995) WEBDL-720p.mkv", "f/Heat (1995) Bluray-2160p.mp4", true],
  ["f/Heat.1995.720p.x264-A.mkv", "f/Heat (1995).mkv", true],
  ["f/Blade Runner 2049 (2017) 720p.mkv", "f/Blade.Runner.2049.2017.2160p.mkv", true],
  ["f/Dune (1984).mkv", "f/Dune (2021).mkv", false],
  ["f/Heat (1995).mkv", "g/Heat (1995).mkv", false],
  ["f/Heat (1995).mkv", "f/Heat (1995)-trailer.mkv", false],
  ["f/one.mkv", "f/two.mkv", false],
  ["s/Season 1/Show - S01E02 - HDTV.mkv", "s/Season 1/The.Show.S01E02.1080p.mkv", true],
  ["s/Show (2020) - S01E02.mkv", "s/Show (2020) - S01E03.mkv", false],
  ["tv/Show - S01E02.mkv", "tv/Other - S01E02.mkv", false],
])("%s is upgraded by %s: %s", (old, path, expected) => {
  expect(looksLikeUpgrade(old, path)).toBe(expected);
});

test("a mirror is filled, and then follows its originals, its settings and what is done to it", async () => {
  const box = agentBox();
  const mirror = mirrorFor(box);
  const tools = countingFfprobe();
  await put(box, { "A/A.mkv": NEEDS_WORK, "B/B.mp4": NEEDS_WORK, "C/C.mkv": LONGER, "D/D.mkv": "no film" });
  const serve = (more = "") => {
    box.configure(`watch = false\n${mirror.table(`${ALL}\n${more}`)}`);
    return box.serve([], tools);
  };
  let agent = await serve();
  const states = { "A.mkv": "made", "B.mp4": "plays", "C.mkv": "made", "D.mkv": "failed" };
  await reaches(agent, states);
  expect(mirror.films()).toEqual(["A/A.mp4", "B/B.mp4", "C/C.mp4"]);
  expect(statSync(mirror.path("B/B.mp4")).ino).toBe(statSync(box.path("B/B.mp4")).ino);
  // Neither the link nor the unreadable file is in the history.
  expect(await agent.jobs()).toMatchObject(Array(2).fill({ destination: "version", status: "done", undoable: false }));
  const bytes = statSync(mirror.path("A/A.mp4")).size + statSync(mirror.path("C/C.mp4")).size;
  expect(await viewOf(agent, "parents")).toMatchObject({
    bytes,
    films: { made: 2, plays: 1, failed: 1 },
    problem: null,
  });
  expect((await agent.send("GET", "/api/status")).json.counts.total).toBe(0);

  // A sweep with nothing to do probes nothing: the new subtitles show that it has ended.
  const probes = tools.calls().length;
  await put(box, { "C/C.en.srt": "words" });
  await swept(agent);
  await until(() => existsSync(mirror.path("C/C.en.srt")));
  expect(
    tools
      .calls()
      .slice(probes)
      .filter((line) => line.includes(box.dir)),
  ).toEqual([]);

  rmSync(mirror.path("A"), { recursive: true });
  appendFileSync(mirror.path("C/C.mp4"), "edited");
  const edited = sha(mirror.path("C/C.mp4"));
  await swept(agent);
  await until(() => existsSync(mirror.path("A/A.mp4")));
  await reaches(agent, { ...states, "C.mkv": "failed" });
  const [{ reason }] = (await agent.api.versionFiles({ query: { original: box.path("C/C.mkv") } })).items;
  expect(reason.message).toMatch(/has been changed since playfit wrote it/);

  // While the agent is down, and with its database lost: a rename, two deletions, and a setting that changes no result.
  await agent.stop();
  const { ino } = statSync(mirror.path("A/A.mp4"));
  renameSync(box.path("A"), box.path("Z"));
  renameSync(box.path("Z/A.mkv"), box.path("Z/Z.mkv"));
  for (const name of ["B", "C"]) rmSync(box.path(name), { recursive: true });
  for (const name of readdirSync(box.home).filter((each) => each.startsWith("playfit.db")))
    rmSync(join(box.home, name));
  agent = await serve("video_quality = '720p'");
  await reaches(agent, { "Z.mkv": "made", "D.mkv": "failed" });
  expect(mirror.contents()).toEqual(["C/C.mp4", "C/record", "Z/Z.mp4", "Z/record"]);
  expect([statSync(mirror.path("Z/Z.mp4")).ino, sha(mirror.path("C/C.mp4")), await agent.jobs()]).toEqual([
    ino,
    edited,
    [],
  ]);

  await agent.stop();
  agent = await serve("title = 'name'");
  await until(async () => (await versionJobs(agent)).length === 1);
  await reaches(agent, { "Z.mkv": "made", "D.mkv": "failed" });
  expect((await probe(mirror.path("Z/Z.mp4"))).format.tags.title).toBe("Z");

  // Taken out of the settings, it is forgotten and its files stay.
  await agent.stop();
  box.configure("");
  agent = await box.serve([]);
  await agent.scanned();
  expect([await statesOf(agent), mirror.films()]).toEqual([{}, ["C/C.mp4", "Z/Z.mp4"]]);
});

thorough("in-place work goes first, a seeding film need not wait, and what was asked for is kept in step", async () => {
  const box = agentBox();
  const [parents, kids] = [mirrorFor(box), mirrorFor(box, "kids", "chrome")];
  await put(box, { "Old (1990)/Old (1990) 720p.mkv": NEEDS_WORK, "Seed.mkv": LONGER, "Other.mkv": NEEDS_WORK });
  linkSync(box.path("Seed.mkv"), join(tempFolder(), "torrent.mkv"));
  box.configure(`wait_while_linked = true\n${parents.table()}${kids.table('auto_convert = "new"')}`);
  const agent = await box.serve();
  await agent.scanned();
  const old = box.path("Old (1990)/Old (1990) 720p.mkv");
  const refusal = await agent.send("POST", "/api/v1/jobs", { path: old, version: "__proto__" });
  expect([refusal.status, refusal.json.error.message]).toEqual([
    404,
    expect.stringContaining('no version "__proto__"'),
  ]);

  await agent.api.pause();
  const own = await agent.add(old);
  const first = await agent.add(old, { version: "parents" });
  expect((await agent.add(old, { version: "parents" })).id).toBe(first.id);
  await agent.jobWhen(first.id, ({ waiting }) => waiting?.reason === "locked");
  await agent.api.resume();
  // The conversion suits the parents too, so no version was needed.
  expect(await agent.finished(first.id)).toMatchObject({ status: "skipped", path: old.replace(".mkv", ".mp4") });
  await reaches(agent, { "Old (1990) 720p.mp4": "plays" });
  await agent.act("undo", own.id);
  await reaches(agent, { "Old (1990) 720p.mkv": "made" });

  const seeding = await agent.add(box.path("Seed.mkv"));
  const { jobs } = await agent.api.makeVersions({
    params: { name: "parents" },
    body: { paths: [box.path("Seed.mkv")] },
  });
  expect(await agent.finished(jobs[0])).toMatchObject({ status: "done", output: parents.path("Seed.mp4") });
  expect((await agent.job(seeding.id)).waiting.reason).toBe("linked");
  expect((await agent.send("POST", `/api/v1/jobs/${jobs[0]}/undo`)).json.error.code).toBe("nothing-to-undo");

  // An upgrade that no Arr reports. The old version serves until the new one is made, and a cancelled job stays so.
  await agent.api.pause();
  rmSync(old);
  await put(box, { "Old (1990)/Old.1990.1080p.mkv": LONGER });
  const queued = await until(async () => {
    const open = (await versionJobs(agent)).filter(({ status }) => status === "queued");
    expect(open.map(({ version, path }) => `${version} ${basename(path)}`).sort()).toEqual([
      "kids Old.1990.1080p.mkv",
      "parents Old.1990.1080p.mkv",
    ]);
    return open;
  }, 15);
  expect(parents.films()).toEqual(["Old (1990)/Old (1990) 720p.mp4", "Seed.mp4"]);
  const cancelled = await agent.act("cancel", queued.find(({ version }) => version === "kids").id);
  await agent.api.resume();
  await reaches(agent, { "Old.1990.1080p.mkv": "made", "Seed.mkv": "made" });
  expect(parents.films()).toEqual(["Old (1990)/Old.1990.1080p.mp4", "Seed.mp4"]);
  await reaches(agent, { "Old.1990.1080p.mkv": "left-out" }, "kids");
  await agent.act("retry", cancelled.id);
  await reaches(agent, { "Old.1990.1080p.mkv": "made" }, "kids");

  const rest = await agent.api.makeVersions({ params: { name: "parents" }, body: {} });
  expect(await Promise.all(rest.jobs.map(agent.finished))).toMatchObject([{ output: parents.path("Other.mp4") }]);
});

thorough("a disk that is missing or full holds up only its own version, and nothing is removed for it", async () => {
  const box = agentBox();
  const [parents, kids] = [mirrorFor(box), mirrorFor(box, "kids", "chrome")];
  const inbox = await alertInbox();
  const [part, away] = [box.path("Part"), tempFolder()];
  mkdirSync(part);
  expect([mountSmallDisk(kids.folder, "2m"), mountSmallDisk(away, "2m")]).toEqual([true, true]);
  const mount = () => execFileSync("mount", ["--bind", away, part]);
  mount();
  await put(box, { "Part/A/A.mkv": NEEDS_WORK, "B.mkv": NEEDS_WORK });
  writeFileSync(join(kids.folder, "ballast"), Buffer.alloc(2_050_000));
  // The folder above it is then a bare mount point.
  rmSync(parents.folder, { recursive: true });
  box.configure(`watch = false\n${parents.table(ALL)}${kids.table(ALL)}[alerts]\nwebhook = "${inbox.url}"`);
  const agent = await box.serve("--device any --title name");
  try {
    const waitsOf = async () =>
      (await versionJobs(agent)).map(({ version, waiting }) => `${version} ${waiting?.reason}`);
    await until(async () => expect(new Set(await waitsOf())).toEqual(new Set(["parents offline", "kids low-disk"])));
    for (const { version, waiting } of await versionJobs(agent))
      expect(waiting.message).toContain(`version "${version}"`);
    expect((await viewOf(agent, "parents")).problem.message).toContain(parents.folder);
    expect((await agent.finished((await agent.add(box.path("B.mkv"))).id)).status).toBe("done");
    expect([existsSync(parents.folder), (await agent.api.queue()).paused]).toEqual([false, false]);

    const made = { "A.mkv": "made", "B.mkv": "made" };
    mkdirSync(parents.folder);
    await agent.api.resume();
    await reaches(agent, made);
    rmSync(join(kids.folder, "ballast"));
    await agent.api.resume();
    await reaches(agent, made, "kids");
  } finally {
    execFileSync("umount", [part]);
  }

  // A part of the library is not mounted, though something has been put in its place. One mirror is an empty folder.
  await put(box, { "Part/stray.txt": "x" });
  renameSync(parents.folder, `${parents.folder}.away`);
  mkdirSync(parents.folder);
  rmSync(box.path("B.mkv"));
  await swept(agent);
  await reaches(agent, { "A.mkv": "made" }, "kids");
  await until(async () => expect((await viewOf(agent, "parents")).problem.message).toMatch(/is empty/));
  expect([kids.films(), readdirSync(parents.folder)]).toEqual([["Part/A/A.mp4"], []]);
  renameSync(`${parents.folder}.away`, parents.folder);
  await swept(agent);
  await reaches(agent, { "A.mkv": "made" });
  expect(parents.films()).toEqual(["Part/A/A.mp4"]);
  await until(() => expect(inbox.alerts.filter(({ event }) => event === "version-problem")).toHaveLength(2));
});

thorough("an import into a library without devices gets its version, and an upgrade waits for no Arr", async () => {
  const box = agentBox();
  const mirror = mirrorFor(box);
  const arr = await fakeRadarr({ root: box.dir });
  const film = { ...NEEDS_WORK, audio: ["eng", "jpn"].map((language) => ({ codec: "aac", language })) };
  const choice = 'auto_convert = "new"\ntags = "kids"';
  box.configure(`watch = false\nkeep_audio = ":org"\n${arrTable("radarr", arr)}${mirror.table(choice)}`);
  const agent = await box.serve([]);
  const title = arr.addTitle({ tags: ["kids"], originalLanguage: "Japanese" });
  const path = await putFilm(join(title.dir, "Film.mkv"), film);
  const { webhook } = await arr.importFile(title, "Film.mkv");
  expect((await agent.finished((await agent.hook(webhook)).json.entry.id)).status).toBe("skipped");
  await reaches(agent, { "Film.mkv": "made" });
  expect((await agent.hook(webhook)).json.status).toBe("ignored");

  arr.down();
  await putFilm(path, { ...film, seconds: 2 });
  await swept(agent);
  await until(async () => expect((await viewOf(agent, "parents")).problem.message).toMatch(/cannot be chosen/));
  await until(async () => (await versionJobs(agent)).length === 2);
  expect(await agent.idle()).toMatchObject([
    { status: "skipped", destination: "replace" },
    { status: "done", origin: "webhook", priority: 10 },
    { status: "done" },
  ]);
  const { video, audio } = await probe(mirror.path(mirror.films()[0]));
  expect([video.nb_frames, audio]).toMatchObject(["20", [{ tags: { language: "jpn" } }]]);
});

thorough("a version beside its film follows its subtitles, its label, and a namesake that gives way", async () => {
  const box = agentBox();
  await put(box, { "A.avi": { ...NEEDS_WORK, audio: [{ codec: "mp3" }] }, "A.mkv": NEEDS_WORK });
  const serve = (label, more = "") => {
    box.configure(`[versions.parents]\ndevice = "chromecast_3rd_gen"\nlabel = "${label}"\n${more}`);
    return box.serve([]);
  };
  let agent = await serve("Small");
  const make = async (name) => agent.finished((await agent.add(box.path(name), { version: "parents" })).id);
  await make("A.mkv");
  const { ino } = statSync(box.path("A - Small.mp4"));
  expect((await make("A.avi")).error).toMatch(/rename one of the two/);
  await reaches(agent, { "A.mkv": "made", "A.avi": "failed" });

  renameSync(box.path("A.avi"), box.path("B.avi"));
  await put(box, { "A.en.srt": "words" });
  await until(() => existsSync(box.path("A - Small.en.srt")));
  await reaches(agent, { "A.mkv": "made", "B.avi": "made" });
  await agent.stop();
  rmSync(box.path("B.avi"));
  agent = await serve("Far away");
  await until(() =>
    expect(box.visibleFiles()).toEqual(["A - Far away.en.srt", "A - Far away.mp4", "A.en.srt", "A.mkv"]),
  );
  expect([statSync(box.path("A - Far away.mp4")).ino, (await agent.scanned()).files]).toEqual([ino, 1]);

  await agent.stop();
  await reaches(await serve("Far away", 'max_size = "1B"'), { "A.mkv": "left-out" });
  expect(box.files()).toEqual(["A.en.srt", "A.mkv"]);
});

thorough("an upgrade during the work starts it anew, and a failure is tried again only for a new file", async () => {
  const box = agentBox();
  const mirror = mirrorFor(box);
  const ffmpeg = standInFfmpeg(({ args, output }) => output && (output.includes("/Bad/") ? 1 : ["-re", ...args]));
  await put(box, { "Bad/Bad.mkv": NEEDS_WORK, "Slow/Slow.mkv": { ...NEEDS_WORK, seconds: 4 } });
  box.configure(`watch = false\n${mirror.table(ALL)}`);
  const agent = await box.serve([], ffmpeg);
  await until(() => ffmpeg.conversions().some((line) => line.includes("Slow.mkv")));
  await put(box, { "Slow/Slow.mkv": NEEDS_WORK });
  const states = { "Bad.mkv": "failed", "Slow.mkv": "made" };
  await swept(agent);
  await reaches(agent, states);
  expect((await probe(mirror.path("Slow/Slow.mp4"))).video.nb_frames).toBe("10");
  const endings = async () => (await agent.jobs()).map(({ path, status }) => `${basename(path)} ${status}`).sort();
  expect(await endings()).toEqual(["Bad.mkv failed", "Slow.mkv done"]);

  await put(box, { "Bad/Bad.mkv": LONGER });
  await swept(agent);
  await until(async () => expect(await endings()).toEqual(["Bad.mkv failed", "Bad.mkv failed", "Slow.mkv done"]));
  expect(mirror.contents()).toEqual(["Slow/Slow.mp4", "Slow/record"]);
});

thorough("a worker makes a version, but not one that does not see the mirror", async () => {
  const box = await workersBox();
  const mirror = mirrorFor(box);
  await put(box, { "A/A.mkv": NEEDS_WORK });
  box.configure(mirror.table());
  await box.worker("blind", { args: ["--path-map", `${mirror.folder}=${tempFolder()}`] });
  const agent = await box.serve();
  await agent.sees("blind");
  const { id } = await agent.add(box.path("A/A.mkv"), { version: "parents" });
  await agent.jobWhen(id, ({ waiting }) => /mount the mirror there/.test(waiting?.message));
  await box.worker("seeing");
  expect(await agent.finished(id)).toMatchObject({ status: "done", worker: "seeing" });
  expect(mirror.contents()).toEqual(["A/A.mp4", "A/record"]);
});
