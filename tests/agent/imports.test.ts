import {
  existsSync,
  linkSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import Sqlite from "libsql";
import { describe, expect, test } from "vitest";
import { fakeRadarr } from "../fakes/arr.ts";
import { fakeEmby, fakeJellyfin } from "../fakes/jellyfin.ts";
import { agentBox, putFilm, until } from "../support/agent.ts";
import { codesOf, tempFolder } from "../support/cli.ts";
import { thorough } from "../support/depth.ts";
import { probe, sha, TWO_CUES } from "../support/films.ts";
import { slowFfmpeg } from "../support/stand-in.ts";
import { arrScene, handle, RADARR, SONARR } from "./arr-scene.ts";

describe.each([SONARR, RADARR])("$app", (app) => {
  const details = { sceneName: app.sceneName, releaseGroup: "GRP", quality: { quality: { name: "WEBDL-1080p" } } };

  test("an MKV import becomes an MP4 that keeps its details, monitoring and sidecars, and so does its undo", async () => {
    const { box, arr, plex, title, mkv, mp4, named, importFilm, serve } = await arrScene(app, { urlBase: "/arr" });
    arr.addCustomFormat({
      name: "WEB",
      score: 100,
      specifications: [{ implementation: "ReleaseTitleSpecification", value: "WEB-DL" }],
    });
    box.configure(`[arr.${app.app.toLowerCase()}]\nregister_webhook = true`);
    const agent = await serve();
    await until(() => arr.connections.length === 1);

    await agent.api.pause();
    const imported = await importFilm({ languages: ["French"] });
    const [seeding, original] = [join(tempFolder(), "seeding.mkv"), sha(mkv)];
    linkSync(mkv, seeding);
    await agent.api.resume();
    const [{ id }] = await agent.jobs();
    expect(await agent.settled(id)).toMatchObject({ status: "done", origin: "webhook", output: mp4, warnings: [] });

    const expectInStep = (path) => {
      const kept = { ...details, languages: [{ name: "French" }], customFormatScore: 100 };
      expect(arr.filesOf(title)).toMatchObject([{ ...kept, path }]);
      expect([arr.isMonitored(title), arr.extrasOf(title).length]).toEqual([true, 2]);
      expect(readFileSync(named(".en.srt"), "utf8")).toBe(TWO_CUES);
      expect(box.visibleFiles().map((name) => box.path(name))).toEqual([named(".en.srt"), path, named(".nfo")]);
    };
    expectInStep(mp4);
    expect((await probe(mp4)).audio[0].codec_name).toBe("aac");
    expect(plex.refreshes.at(-1)).toMatchObject({ path: dirname(mp4) });

    // The Arr has echoed the swap as a deletion by now, and here come the duplicates.
    for (const body of [imported.webhook, imported.importComplete ?? imported.webhook])
      expect((await agent.hook(body)).status).toBe(200);
    const refreshes = plex.refreshes.length;
    await agent.act("undo", id);
    expect(await agent.settled(id)).toMatchObject({ status: "undone" });
    expectInStep(mkv);
    await agent.hook(imported.webhook);
    expect([sha(mkv), sha(seeding), (await agent.jobs()).length]).toEqual([original, original, 1]);
    expect(plex.refreshes.length).toBeGreaterThan(refreshes);
    expect([box.files().length, arr.violations, plex.violations]).toEqual([3, [], []]);
  });

  thorough("an old version, on Windows, is kept in step too", async () => {
    const version = app === SONARR ? "3.0.10.1567" : "4.7.5.7809";
    const remoteRoot = app === SONARR ? "D:\\Media" : "\\\\nas\\media";
    const { box, arr, title, importFilm, serve } = await arrScene(app, { version, remoteRoot });
    box.configure(`[arr.${app.app.toLowerCase()}]\npath_map = { '${remoteRoot.toUpperCase()}\\' = '${box.dir}' }`);
    const agent = await serve();
    expect(await handle(agent, await importFilm({ sidecars: [] }))).toMatchObject({ status: "done" });
    expect(arr.filesOf(title)).toMatchObject([{ ...details, relativePath: expect.stringMatching(/\.mp4$/) }]);
    expect([arr.isMonitored(title), arr.violations]).toEqual([true, []]);
  });
});

test("an Arr that is down holds up nothing, and gets its one rescan after a restart", async () => {
  const { arr, plex, title, mp4, importFilm, serve, rescans } = await arrScene();
  const { webhook } = await importFilm({ sidecars: [] });
  arr.down();
  const first = await serve();
  const { id } = (await first.hook(webhook)).json.entry;
  await until(() => plex.refreshes.length > 0);
  expect(await first.job(id)).toMatchObject({
    status: "done",
    services: [
      { name: "sonarr", status: "pending", error: expect.stringMatching(/cannot be reached/) },
      { name: "plex" },
    ],
  });
  expect((await first.api.services()).items[0]).toMatchObject({ name: "sonarr", waiting: 1 });
  await first.stop("SIGKILL");

  arr.up();
  await (await serve()).settled(id);
  expect(rescans()).toEqual([{ name: "RescanSeries", seriesId: title.id }]);
  expect(arr.filesOf(title)).toMatchObject([{ path: mp4, sceneName: SONARR.sceneName }]);
});

thorough("services that never answer do not block the queue", async () => {
  const { box, arr, plex, serve } = await arrScene();
  for (const service of [arr, plex]) service.stall();
  const agent = await serve("--device chromecast_3rd_gen --wait-while-playing");
  for (const name of ["a.mkv", "b.mkv", "c.mkv"]) await agent.add(await putFilm(box.path(name)));
  expect((await agent.idle()).map(({ status }) => status)).toEqual(["done", "done", "done"]);
  expect((await agent.stop()).code).toBe(0);
});

test("what the Arr's own scan dropped while playfit could not reach it comes back from the event", async () => {
  const { arr, title, named, importFilm, serve } = await arrScene();
  const { webhook } = await importFilm();
  arr.down();
  const agent = await serve();
  const { id } = await agent.finished((await agent.hook(webhook)).json.entry.id);
  await agent.stop();
  await arr.scan(title);
  expect(existsSync(named(".en.srt"))).toBe(false);

  arr.up();
  await (await serve()).settled(id);
  expect(arr.filesOf(title)).toMatchObject([
    { sceneName: SONARR.sceneName, quality: { quality: { name: "WEBDL-1080p" } } },
  ]);
  expect(existsSync(named(".en.srt"))).toBe(true);
});

test("a scan that began before the swap, and one that fails, are followed by another", async () => {
  const { arr, title, mp4, importFilm, serve, rescans } = await arrScene();
  const { webhook } = await importFilm({ sidecars: [] });
  const stale = await arr.holdScan(title);
  const agent = await serve();
  const { id } = (await agent.hook(webhook)).json.entry;
  await until(() => rescans().length > 0);
  arr.failNextCommand("failed");
  stale.release();
  await agent.settled(id);
  expect(arr.filesOf(title)).toMatchObject([{ path: mp4, sceneName: SONARR.sceneName }]);
});

test("a lowered resolution is announced first, recorded as it is, and put right by an undo from the command line", async () => {
  const { box, arr, title, mkv, importFilm, serve } = await arrScene(RADARR);
  const agent = await serve("--device shield --video-quality 360p --allow-quality-loss");
  await agent.api.pause();
  const imported = await importFilm({ film: { size: "1280x720", seconds: 1 }, quality: "Bluray-720p" });
  const { id } = (await agent.hook(imported.webhook)).json.entry;
  const waiting = await agent.jobWhen(id, ({ plan }) => plan);
  expect([waiting.status, codesOf(waiting.warnings)]).toEqual(["queued", ["arr-may-download-again"]]);

  await agent.api.resume();
  await agent.settled(id);
  expect(arr.filesOf(title)).toMatchObject([{ id: imported.id, quality: { quality: { name: "Bluray-480p" } } }]);
  await box.succeed(["undo", mkv]);
  expect((await agent.settled(id)).status).toBe("undone");
  expect(arr.filesOf(title)).toMatchObject([{ quality: { quality: { name: "Bluray-720p" } } }]);
});

const TRACKS = {
  audio: [{ language: "jpn" }, { language: "eng", title: "Commentary" }, { language: "fre" }, { language: "ger" }],
};
const spokenIn = async (path) => (await probe(path)).audio.map(({ tags }) => tags.language);

test("the original and the wanted languages come from the Arr, which then learns what is left", async () => {
  const { arr, title, mkv, importFilm, serve } = await arrScene(
    RADARR,
    { urlBase: "/radarr" },
    { originalLanguage: "Japanese" },
  );
  const wants = (value, more) => ({ implementation: "LanguageSpecification", value, ...more });
  arr.addQualityProfile({ id: 1, language: "Any" });
  arr.addCustomFormat({ name: "Original", score: 10, specifications: [wants(-2)] });
  arr.addCustomFormat({ name: "Not French", score: -10, specifications: [wants(2, { negate: true })] });
  arr.addCustomFormat({ name: "German", score: -10, specifications: [wants(4)] });
  await importFilm({ film: TRACKS, languages: ["Japanese", "German"] });
  const agent = await serve("--device any --languages-from-arr --title name");
  await agent.settled((await agent.add(mkv)).id);
  expect([await spokenIn(mkv), (await probe(mkv)).format.tags.title]).toEqual([["jpn", "fre"], "Harbor Watch (2024)"]);
  expect([arr.filesOf(title)[0].languages.map(({ name }) => name), arr.violations]).toEqual([["Japanese"], []]);
});

test.each(["--keep-audio :org:eng --original-language de", "--languages-from-arr"])(
  "with %s, a failed look-up removes no audio",
  async (flags) => {
    const { arr, mkv, importFilm, serve } = await arrScene(
      RADARR,
      { urlBase: "/radarr" },
      { originalLanguage: "Japanese" },
    );
    const { webhook } = await importFilm({ film: TRACKS });
    delete webhook.movie.originalLanguage;
    arr.failNext(1000, 404);
    const agent = await serve(`--device any ${flags}`);
    const job = await agent.finished((await agent.hook(webhook)).json.entry.id);
    expect([job.status, codesOf(job.warnings)]).toEqual(["skipped", ["arr-look-up-failed"]]);
    expect(await spokenIn(mkv)).toHaveLength(4);
  },
);

test.each([
  { outage: "brief", kept: ["jpn", "eng"], warnings: [] },
  { outage: "long", kept: ["jpn", "eng", "fre", "ger"], warnings: ["arr-look-up-failed"] },
])("after a $outage outage of the Arr, which holds up no other job, $kept stay", async ({ outage, ...expected }) => {
  const { box, arr, mkv, importFilm, serve } = await arrScene(RADARR, {}, { originalLanguage: "Japanese" });
  const { webhook } = await importFilm({ film: TRACKS });
  arr.down();
  const agent = await serve("--device any --keep-audio :org:eng");
  const { id } = await agent.add(mkv);
  expect((await agent.jobWhen(id, ({ waiting }) => waiting)).waiting.message).toMatch(/Radarr cannot be reached/);
  await putFilm(box.path("Other/in.mkv"));
  const movie = { ...webhook.movie, id: 99, folderPath: box.path("Other") };
  await agent.finished(
    (await agent.hook({ ...webhook, movie, movieFile: { id: 99, relativePath: "in.mkv" } })).json.entry.id,
  );
  expect((await agent.job(id)).status).toBe("queued");

  if (outage === "brief") arr.up();
  // Resuming cuts each wait short.
  await until(async () => (await agent.api.resume()).counts.queued === 0);
  const { warnings } = await agent.finished(id);
  expect({ kept: await spokenIn(mkv), warnings: codesOf(warnings) }).toEqual(expected);
});

test("each instance has its own mapping, of whole names, and a miss shows both paths", async () => {
  const box = agentBox();
  const config = (uhd) => `
    [arr.sonarr]
    path_map = { "/media" = "${box.path("tv")}" }
    [arr.radarr]
    path_map = { "/media" = "${box.path("movies")}" }
    [arr.radarr-4k]
    path_map = "${uhd}=${box.path("uhd")}"`;
  box.configure(config("/media"));
  for (const name of ["movies/A/in.mkv", "uhd/A/in.mkv", "uhd/B/in.mkv", "tv/A/in.mkv"]) await putFilm(box.path(name));
  const agent = await box.serve();
  const event = (folderPath) => ({
    eventType: "Download",
    movie: { id: 1, folderPath },
    movieFile: { id: 1, relativePath: "in.mkv" },
  });
  await agent.hook(event("/media/A"), "?instance=radarr");
  await agent.hook(event("/media/A"), "?instance=radarr-4k");
  await agent.hook(event("/media/C"), "?instance=radarr");
  await agent.hook(event("/media2/B"), "?instance=radarr-4k");
  const jobs = await agent.idle();
  expect(jobs.map(({ output }) => output)).toEqual([box.path("movies/A/in.mp4"), box.path("uhd/A/in.mp4"), null, null]);
  expect(codesOf(jobs[0].warnings)).toEqual(["arr-not-connected"]);
  expect(jobs[2].error).toContain(
    `Radarr reported "/media/C/in.mkv", but there is no file at "${box.path("movies/C/in.mkv")}"`,
  );
  expect(jobs[3].errorCode).toBe("outside-library");

  await putFilm(box.path("uhd/D/in.mkv"));
  const unrenamed = await agent.hook({ ...event("/media/D"), instanceName: "Radarr" });
  expect((await agent.finished(unrenamed.json.entry.id)).output).toBe(box.path("uhd/D/in.mp4"));

  await agent.stop();
  box.configure(config("/media2"));
  const mended = await box.serve();
  await mended.act("retry", jobs[3].id);
  expect((await mended.finished(jobs[3].id)).output).toBe(box.path("uhd/B/in.mp4"));
});

test("the Arr is also kept in step through the general path_map", async () => {
  const { box, arr, title, importFilm, serve } = await arrScene(SONARR, { remoteRoot: "/tv" });
  box.configure(`path_map = "/tv=${box.dir}"`);
  await handle(await serve(), await importFilm());
  expect(arr.filesOf(title)).toMatchObject([{ path: expect.stringMatching(/\.mp4$/), sceneName: SONARR.sceneName }]);
});

test.each(["webhook", "request"])(
  "the Arr is kept in step where it knows the library by a link, after a %s",
  async (by) => {
    const link = join(tempFolder(), "tv");
    const { box, arr, title, mkv, importFilm, serve } = await arrScene(SONARR, { remoteRoot: link });
    symlinkSync(box.dir, link);
    const [agent, imported] = [await serve(), await importFilm()];
    await (by === "webhook" ? handle(agent, imported) : agent.settled((await agent.add(mkv)).id));
    expect(arr.filesOf(title)).toMatchObject([{ path: expect.stringMatching(/\.mp4$/), sceneName: SONARR.sceneName }]);
  },
);

test("an import from an instance that playfit cannot call says so, and loses no audio", async () => {
  const { box, importFilm, serve } = await arrScene(RADARR, {}, { originalLanguage: "Japanese" });
  const other = await fakeRadarr({ root: box.path("other") });
  const { webhook } = await importFilm({ film: TRACKS });
  delete webhook.movie.originalLanguage;
  const env = { RADARR_BASE_URL: other.url, RADARR_API_KEY: other.apiKey };
  const agent = await serve("--device any --container mp4 --keep-audio :org:eng --original-language de", { env });
  const job = await handle(agent, { webhook });
  expect(codesOf(job.warnings)).toEqual(["arr-look-up-failed", "arr-not-connected"]);
  expect(await spokenIn(job.output)).toHaveLength(4);
});

test("an upgrade during the work discards the stale result, and gets a job of its own", async () => {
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

test("an upgrade on a disk that is spinning up is not taken for a repeat", async () => {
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

test("a file that is renamed during its job is converted under its new name", async () => {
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

test("so is one whose folder is renamed", async () => {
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

test("after downtime it catches up from the history, within its connection's tags", async () => {
  const { arr, title, mp4, importFilm, serve } = await arrScene(RADARR, {}, { tags: ["playfit"] });
  const importOther = async (name, tags, more) => {
    const other = arr.addTitle({ title: name, tags });
    await putFilm(join(other.dir, "film.mkv"));
    await arr.importFile(other, "film.mkv", { silent: true, ...more });
  };
  await importOther("Before", ["playfit"], { date: new Date(Date.now() - 3_600_000) });
  arr.addConnection({ url: "http://127.0.0.1:1/playfit/webhook", tags: title.tags });
  await (await serve()).stop();

  const date = new Date(Date.now() + 2000);
  await importOther("Untagged", [], { date });
  await importFilm({ silent: true, date, sidecars: [] });
  for (const _start of [1, 2]) {
    const asked = () => arr.requests.filter(({ path }) => path.endsWith("/history/since")).length;
    const before = asked();
    const agent = await serve();
    await until(async () => asked() > before && (await agent.jobs()).length > 0);
    expect(await agent.idle()).toMatchObject([{ origin: "catch-up", output: mp4 }]);
    await agent.stop();
  }
  expect(arr.violations).toEqual([]);
});

test("the history's newest import stays undone once its job has been pruned", async () => {
  const { box, arr, mkv, importFilm, serve } = await arrScene(RADARR);
  const args = "--device any --title name";
  await (await serve(args)).stop();
  const date = new Date(Date.now() + 2000);
  await importFilm({ silent: true, date, sidecars: [] });
  const [original, first] = [sha(mkv), await serve(args)];
  const { id } = await first.settled(await until(async () => (await first.jobs())[0]?.id ?? false));
  await first.act("undo", id);
  await first.settled(id);
  await first.stop();
  const db = new Sqlite(join(box.home, "playfit.db"));
  db.exec("DELETE FROM jobs");
  db.close();

  // It comes later in the history, but in the same second.
  const other = arr.addTitle({ title: "Other" });
  const path = await putFilm(join(other.dir, "film.mkv"));
  await arr.importFile(other, "film.mkv", { silent: true, date });
  const agent = await serve(args);
  await until(async () => (await agent.jobs()).some((job) => job.path === path));
  expect([(await agent.idle()).length, sha(mkv)]).toEqual([1, original]);
});

test("Jellyfin and Emby are refreshed by their own paths, and a check says what is wrong", async () => {
  const box = agentBox();
  const libraries = [{ path: "/data" }];
  const servers = { jellyfin: await fakeJellyfin({ version: "12.0", libraries }), emby: await fakeEmby({ libraries }) };
  const radarr = await fakeRadarr({ root: box.dir });
  const table = ([name, { url, token }]) =>
    `[media_servers.${name}]\nurl = "${url}"\ntoken = "${token}"\npath_map = "/data=${box.dir}"\n`;
  const arrs = `[arr.sonarr]\nurl = "${radarr.url}"\napi_key = "${radarr.apiKey}"\n[arr.radarr]\nurl = "${radarr.url}"\napi_key = "wrong"`;
  box.configure(Object.entries(servers).map(table).join("") + arrs);
  const agent = await box.serve();
  const check = (name) => agent.api.checkService({ params: { name } });
  expect(await Promise.all(["jellyfin", "emby", "sonarr", "radarr"].map(check))).toMatchObject([
    { ok: true },
    { ok: true },
    { ok: false, message: expect.stringMatching(/is Radarr, not Sonarr/) },
    { ok: false, message: expect.stringMatching(/refused the key/) },
  ]);
  await agent.add(await putFilm(box.path("R&D #1/in.mkv")));
  for (const server of Object.values(servers)) {
    await until(() => server.refreshes.length > 0);
    expect([server.refreshes[0].path, server.violations]).toEqual(["/data/R&D #1", []]);
  }
});
