import { execFileSync } from "node:child_process";
import {
  chmodSync,
  existsSync,
  linkSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { availableParallelism } from "node:os";
import { basename, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { agentBox, putFilm, until } from "../support/agent.ts";
import { tempFolder } from "../support/cli.ts";
import { thorough } from "../support/depth.ts";
import { describeWithSamples, samplePath } from "../support/samples.ts";
import { countingFfprobe, standInFfmpeg, which } from "../support/stand-in.ts";

/** `take` gives the files that scans have probed since it was last called, and `asked` those that went to ffprobe. */
function countingProbes(box) {
  const { env, calls } = countingFfprobe();
  let taken = 0;
  const take = () => {
    const logs = join(box.home, "logs");
    const lines = readdirSync(logs).flatMap((name) => readFileSync(join(logs, name), "utf8").trim().split("\n"));
    const probes = lines.map((line) => JSON.parse(line)).filter(({ level, meta }) => level === "DEBUG" && meta?.reads);
    const fresh = probes.slice(taken);
    taken = probes.length;
    return fresh.map(({ message }) => basename(message.split('"')[1])).sort();
  };
  return { env: { ...env, PLAYFIT_LOG_LEVEL: "debug" }, take, asked: () => calls().map((line) => basename(line)) };
}

async function rescan(agent) {
  expect((await agent.api.scan()).scanning).toBe(true);
  return agent.scanned();
}

const listed = async (agent, query?) => (await agent.api.files({ query })).items.map(({ path }) => basename(path));

test("a scan changes nothing, plans each library by its own settings, and probes only what changed", async () => {
  const box = agentBox();
  for (const name of ["tv/a.mkv", "tv/b.mkv", "tv/@eaDir/x.mkv", "tv/kids/c.mkv", "films/100%.mkv"])
    await putFilm(box.path(name));
  writeFileSync(box.path("tv/broken.mkv"), "not a film");
  const before = box.files();
  const config = (device) =>
    `device = "${device}"\nwatch = false\n[libraries.kids]\npath = "${box.path("tv/kids")}"\ndevice = "any"\ntitle = "name"`;
  box.configure(config("chromecast_3rd_gen"));
  const { env, take, asked } = countingProbes(box);
  const first = await box.serve([], { env });
  expect(await first.scanned()).toMatchObject({
    files: 5,
    actions: { none: 0, remux: 1, audio: 3, transcode: 0, refuse: 1 },
    libraries: [{ files: 4 }, { name: "kids", files: 1, devices: ["any"] }],
  });
  expect([take(), box.files(), await first.jobs()]).toEqual([
    ["100%.mkv", "a.mkv", "b.mkv", "broken.mkv", "c.mkv"],
    before,
    [],
  ]);
  expect(asked()).toEqual(["broken.mkv"]);
  const { items: log } = await first.api.logs();
  expect(log.find(({ message }) => message === "Scanned 5 files").meta).toMatchObject({ probed: 5, byFfprobe: 1 });
  expect((await first.api.files({ query: { limit: 1, offset: 1 } })).items).toMatchObject([
    { path: box.path("tv/a.mkv"), plan: { action: "audio" } },
  ]);
  expect([await listed(first, { search: "%" }), await listed(first, { action: "refuse" })]).toEqual([
    ["100%.mkv"],
    ["broken.mkv"],
  ]);

  await putFilm(box.path("tv/a.mkv"), { seconds: 1 });
  renameSync(box.path("tv/b.mkv"), box.path("films/renamed.mkv"));
  rmSync(box.path("films/100%.mkv"));
  await rescan(first);
  expect([take(), await listed(first)]).toEqual([["a.mkv"], ["renamed.mkv", "a.mkv", "broken.mkv", "c.mkv"]]);

  await first.stop();
  box.configure(config("any"));
  expect((await (await box.serve([], { env })).scanned()).actions.none).toBe(2);
  expect(take()).toEqual(["broken.mkv"]);
});

thorough("a folder that is renamed during a scan keeps its films' history", async () => {
  const box = agentBox();
  const tools = tempFolder();
  // ffprobe waits while there is a file "hold" with the first letter of the film's name.
  const hold = (letter) => join(tools, `hold${letter}`);
  const waiting = `for last; do :; done; hold=${hold("")}$(basename "$last" | cut -c1)
    while [ -e $hold ]; do touch $hold.met; sleep 0.05; done`;
  writeFileSync(join(tools, "ffprobe"), `#!/bin/sh\n${waiting}\nexec ${which("ffprobe")} "$@"\n`, { mode: 0o755 });
  symlinkSync(which("ffmpeg"), join(tools, "ffmpeg"));
  const film = await putFilm(box.path("Y/in.mkv"));
  const names = (letter) => Array.from({ length: availableParallelism() + 1 }, (_, at) => `${letter}${at}.mkv`);
  for (const name of names("A")) {
    writeFileSync(box.path(name), "no film");
    linkSync(box.path(name), join(tools, name));
  }
  const agent = await box.serve(undefined, { env: { PLAYFIT_FFMPEG: join(tools, "ffmpeg") } });
  const { id } = await agent.finished((await agent.add(film)).id);
  await until(async () => (await agent.api.files()).items.some(({ path }) => path === box.path("Y/in.mp4")));
  await agent.scanned();

  for (const letter of "AB") writeFileSync(hold(letter), "");
  // Under its other name, so that only the full scan meets it.
  for (const name of names("A")) writeFileSync(join(tools, name), "still no film");
  await agent.api.scan();
  await until(() => existsSync(`${hold("A")}.met`));
  for (const name of names("B")) writeFileSync(box.path(name), "no film");
  renameSync(box.path("Y"), box.path("Z"));
  // The full scan ends while the watcher's own has not yet come to the new name.
  await until(() => existsSync(`${hold("B")}.met`));
  rmSync(hold("A"));
  await agent.scanned();
  rmSync(hold("B"));
  await until(async () => (await agent.job(id)).output === box.path("Z/in.mp4"), 20);
  expect((await agent.act("undo", id)).path).toBe(box.path("Z/in.mkv"));
});

test("a folder that is renamed just after its film changed keeps the film's history", async () => {
  const box = agentBox();
  const film = await putFilm(box.path("Y/in.mkv"));
  const agent = await box.serve();
  await agent.scanned();
  const { id } = await agent.finished((await agent.add(film)).id);
  await until(async () => (await agent.api.files()).items.some(({ path }) => path === box.path("Y/in.mp4")));

  // The watcher then reports the film by itself, while the folder's new name is still waiting its turn.
  chmodSync(box.path("Y/in.mp4"), 0o640);
  await sleep(700);
  renameSync(box.path("Y"), box.path("Z"));
  await until(async () => (await agent.job(id)).output === box.path("Z/in.mp4"), 20);
  expect((await agent.act("undo", id)).path).toBe(box.path("Z/in.mkv"));
});

test("the watcher follows new, renamed and deleted files and folders", async () => {
  const box = agentBox();
  await putFilm(box.path("keep.mkv"));
  const agent = await box.serve();
  await agent.scanned();
  const paths = async () => (await agent.api.files()).items.map(({ path }) => path.slice(box.dir.length + 1));
  const sees = (...names) => until(async () => void expect(await paths()).toEqual([...names, "keep.mkv"]));

  const { id } = await agent.add(await putFilm(box.path("A/S1/in.mkv")));
  await agent.finished(id);
  await sees("A/S1/in.mp4");
  renameSync(box.path("A"), box.path("B"));
  await sees("B/S1/in.mp4");
  renameSync(box.path("B/S1/in.mp4"), box.path("B/S1/out.mp4"));
  await sees("B/S1/out.mp4");
  expect((await agent.act("undo", id)).path).toBe(box.path("B/S1/out.mkv"));
  rmSync(box.path("B"), { recursive: true });
  await sees();
});

test("an unmounted root is reported, keeps its files, and holds its jobs", async () => {
  const box = agentBox();
  const [root, away] = [box.path("disk"), box.path("away")];
  const path = await putFilm(join(root, "A/in.mkv"));
  const agent = await box.serve(undefined, { library: root });
  await agent.scanned();
  await agent.api.pause();
  const { id } = await agent.add(path);
  renameSync(root, away);
  const offline = { files: 1, libraries: [{ online: false, problem: expect.stringMatching(/mounted/) }] };
  expect(await rescan(agent)).toMatchObject(offline);
  mkdirSync(root);
  expect(await rescan(agent)).toMatchObject(offline);
  await agent.api.resume();
  await agent.jobWhen(id, ({ waiting }) => waiting?.reason === "offline");

  renameSync(away, root);
  await agent.api.resume();
  expect((await agent.finished(id)).status).toBe("done");
  expect(await agent.scanned()).toMatchObject({ libraries: [{ online: true, problem: null }] });
});

test("a disk inside a library that is unmounted keeps its files too", async ({ skip }) => {
  const box = agentBox();
  await putFilm(box.path("keep.mkv"));
  mkdirSync(box.path("usb"));
  try {
    execFileSync("mount", ["-t", "tmpfs", "none", box.path("usb")], { stdio: "ignore" });
  } catch {
    skip("mounting a disk needs root");
  }
  await putFilm(box.path("usb/A/in.mkv"));
  const agent = await box.serve();
  await agent.scanned().finally(() => execFileSync("umount", [box.path("usb")]));
  expect(await rescan(agent)).toMatchObject({
    files: 2,
    libraries: [{ problem: expect.stringMatching(/out of reach/) }],
  });
});

thorough("converting new files leaves the existing ones alone, and converting all takes them too, once", async () => {
  const box = agentBox();
  await putFilm(box.path("A/old.mkv"));
  const outside = await putFilm(join(tempFolder(), "B/moved.mkv"));
  const agent = await box.serve();
  await agent.api.saveSettings({ body: { auto_convert: "new" } });
  await agent.scanned();
  await putFilm(box.path("A/new.mkv"));
  renameSync(join(outside, ".."), box.path("B"));
  await until(() => void expect(box.visibleFiles()).toEqual(["A/new.mp4", "A/old.mkv", "B/moved.mp4"]));

  await agent.api.saveSettings({ body: { auto_convert: "all" } });
  await until(() => existsSync(box.path("A/old.mp4")));
  await agent.idle();
  await box.succeed("undo A/old.mp4");
  await rescan(agent);
  expect((await agent.idle()).map(({ origin, status }) => `${origin} ${status}`)).toEqual([
    "scan done",
    "scan done",
    "scan undone",
  ]);
});

test("a job that leaves work over fails once, and the file rests until it or the settings change", async () => {
  const box = agentBox();
  const path = await putFilm(box.path("in.mkv"));
  const onlyCopies = standInFfmpeg(({ args, output }) =>
    output ? args.map((arg) => (arg === "aac" ? "copy" : arg)) : args,
  );
  const agent = await box.serve("--device chromecast_3rd_gen --auto-convert all --no-watch", onlyCopies);
  const failures = async () => {
    await rescan(agent);
    return (await agent.idle()).filter(({ status }) => status === "failed").length;
  };
  expect([await failures(), await failures()]).toEqual([1, 1]);
  renameSync(path, box.path("renamed.mkv"));
  await agent.api.saveSettings({ body: { log_days: 3 } });
  expect(await failures()).toBe(1);
  await agent.api.saveSettings({ body: { surround: "drop" } });
  expect(await failures()).toBe(2);
  await putFilm(box.path("renamed.mkv"), { seconds: 1 });
  expect([await failures(), box.files()]).toEqual([3, ["renamed.mkv"]]);
});

describeWithSamples("the sample media", () => {
  thorough("a scan comes to the same plan as the command line", async () => {
    const box = agentBox();
    const [library, flags] = [samplePath("media"), "--device roku_ultra,iphone --allow-quality-loss"];
    const agent = await box.serve(`${flags} --no-watch`, { library });
    const { lines } = await box.json(`plan ${library} ${flags}`);
    await agent.scanned();
    const gist = (path, plan) => [
      path,
      plan?.action ?? "refuse",
      plan?.streams.map(({ action, to, reasons }) => [action, to, reasons]) ?? [],
    ];
    const { items } = await agent.api.files({ query: { limit: 1000 } });
    expect(items.map(({ path, plan }) => gist(path, plan)).sort()).toEqual(
      lines.map((plan) => gist(plan.file, plan)).sort(),
    );
    expect(items.length).toBeGreaterThan(readdirSync(library).length);
  });
});

test("a name that a shell would act on is only a name", async () => {
  const box = agentBox();
  const names = ["it's $(touch x) `touch y`.mkv", 'a "b"; touch z\n&\\.mkv', "-i ~ * é!.mkv"];
  for (const name of names) await putFilm(box.path(name));
  const agent = await box.serve();
  await agent.scanned();
  const { items } = await agent.api.files();
  expect(items.map(({ path, error }) => [path, error]).sort()).toEqual(
    names.map((name) => [box.path(name), null]).sort(),
  );
  expect(box.files()).toEqual(names.toSorted());
});
