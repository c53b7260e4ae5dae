import { readdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { expect, test } from "vitest";
import { agentBox, putFilm, until } from "../support/agent.ts";
import { tempFolder } from "../support/cli.ts";
import { thorough } from "../support/depth.ts";
import { probe, sha } from "../support/films.ts";
import { slowFfmpeg } from "../support/stand-in.ts";
import { arrScene, handle, SONARR } from "./arr-scene.ts";

thorough("an upgrade during the work discards the stale result, and gets a job of its own", async () => {
  const { box, mkv, mp4, importFilm, serve } = await arrScene();
  const agent = await serve(undefined, slowFfmpeg());
  const { id } = (await agent.hook((await importFilm({ film: { seconds: 20 } })).webhook)).json.entry;
  await agent.jobWhen(id, ({ progress }) => progress);
  renameSync(mkv, join(tempFolder(), "recycled"));
  await handle(agent, await importFilm({ film: { seconds: 1 } }));
  expect((await agent.jobs()).map(({ status, errorCode }) => [status, errorCode])).toEqual([
    ["failed", "source-changed"],
    ["done", null],
  ]);
  expect(Number((await probe(mp4)).format.duration)).toBeLessThan(2);
  expect(box.visibleFiles().filter((name) => /\.(mkv|mp4)$/.test(name))).toHaveLength(1);
});

thorough("an upgrade on a disk that is spinning up is not taken for a repeat", async () => {
  const { box, mkv, importFilm, serve } = await arrScene();
  const [asleep, preload] = [join(box.home, "asleep"), join(box.home, "slow-disk.cjs")];
  const slowDisk = `const fs = require("fs"), { realpath } = fs.promises;
    fs.promises.realpath = async (path) => {
      while (fs.existsSync(${JSON.stringify(asleep)})) await require("timers/promises").setTimeout(20);
      return realpath(path);
    };`;
  writeFileSync(preload, slowDisk);
  const agent = await serve("--device any --title name", { env: { NODE_OPTIONS: `--require ${preload}` } });
  await agent.settled((await agent.add(await putFilm(mkv))).id);
  const { webhook } = await importFilm({ film: { seconds: 1 } });
  writeFileSync(asleep, "");
  await agent.hook(webhook);
  rmSync(asleep);
  expect((await agent.idle()).map(({ status }) => status)).toEqual(["done", "done"]);
});

test("an upgrade that comes before the Arr has been told keeps its own details", async () => {
  const { arr, title, mp4, importFilm, serve } = await arrScene();
  const { webhook } = await importFilm({ sidecars: [] });
  arr.down();
  const agent = await serve();
  const { id } = await agent.finished((await agent.hook(webhook)).json.entry.id);
  await agent.stop();

  await putFilm(mp4, { seconds: 1 });
  const sceneName = "Harbor.Watch.S01E01.1080p.BluRay.x264-NEW";
  await arr.importFile(title, SONARR.file.replace(".mkv", ".mp4"), { quality: "Bluray-1080p", sceneName });
  arr.up();
  await (await serve()).settled(id);
  expect(arr.filesOf(title)).toMatchObject([{ sceneName, quality: { quality: { name: "Bluray-1080p" } } }]);
});

test("after a rename there is no second conversion, the history follows, and an undo keeps the new name", async () => {
  const { box, arr, title, mkv, importFilm, serve } = await arrScene();
  arr.setNaming(() => "Season 1/Harbor Watch - S01E01 - Pilot");
  box.configure('auto_convert = "all"\nwatch = false\n[arr.sonarr]\nrename = true\nregister_webhook = true');
  const agent = await serve();
  await agent.scanned();
  await until(() => arr.connections.length === 1);
  await agent.api.pause();
  await importFilm();
  const original = sha(mkv);
  await agent.api.resume();
  const { id, output } = await agent.settled((await agent.jobs())[0].id);
  expect(output).toBe(join(title.dir, "Season 1/Harbor Watch - S01E01 - Pilot.mp4"));
  expect((await agent.api.jobs({ query: { path: output } })).total).toBe(1);

  const { path } = await agent.act("undo", id);
  await agent.settled(id);
  expect([basename(path), sha(path)]).toEqual(["Harbor Watch - S01E01 - Pilot.mkv", original]);
  await agent.api.scan();
  await agent.scanned();
  expect([(await agent.jobs()).length, readdirSync(dirname(path)).length, arr.violations]).toEqual([1, 3, []]);
});

thorough("a file that is renamed during its job is converted under its new name", async () => {
  const { mkv, named, importFilm, serve } = await arrScene();
  const { webhook } = await importFilm({ film: { seconds: 4 }, sidecars: [] });
  const agent = await serve(undefined, slowFfmpeg());
  const { id } = (await agent.hook(webhook)).json.entry;
  await agent.jobWhen(id, ({ progress }) => progress);
  renameSync(mkv, named(" - Pilot.mkv"));
  const renamed = { previousRelativePath: SONARR.file, relativePath: SONARR.file.replace(".mkv", " - Pilot.mkv") };
  await agent.hook({ eventType: "Rename", series: webhook.series, renamedEpisodeFiles: [renamed] });
  expect(await agent.finished(id)).toMatchObject({ status: "done", output: named(" - Pilot.mp4") });
});

thorough("so is one whose folder is renamed", async () => {
  const box = agentBox();
  await putFilm(box.path("Old/in.mkv"), { seconds: 4 });
  const agent = await box.serve(undefined, slowFfmpeg());
  await agent.scanned();
  const { id } = await agent.add(box.path("Old/in.mkv"));
  await agent.jobWhen(id, ({ progress }) => progress);
  renameSync(box.path("Old"), box.path("New"));
  await agent.api.scan();
  expect(await agent.finished(id)).toMatchObject({ status: "done", output: box.path("New/in.mp4") });
  expect(box.files().filter((name) => name.includes("work."))).toEqual([]);
});

test("an import that was undone and then renamed is not converted again", async () => {
  const { mkv, named, importFilm, serve } = await arrScene();
  const { webhook } = await importFilm({ sidecars: [] });
  const agent = await serve("--device any --title name");
  const { id } = await handle(agent, { webhook });
  await agent.act("undo", id);
  await agent.settled(id);
  renameSync(mkv, named(" - Pilot.mkv"));
  const renamed = { previousRelativePath: SONARR.file, relativePath: SONARR.file.replace(".mkv", " - Pilot.mkv") };
  await agent.hook({ eventType: "Rename", series: webhook.series, renamedEpisodeFiles: [renamed] });
  await agent.hook({ ...webhook, episodeFile: { ...webhook.episodeFile, relativePath: renamed.relativePath } });
  await agent.hook(webhook);
  expect(await agent.idle()).toMatchObject([{ id, status: "undone" }]);
});
