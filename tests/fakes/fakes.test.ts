import { existsSync, readdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { tempFolder } from "../support/cli.ts";
import { fakeRadarr, fakeSonarr } from "./arr.ts";
import { fakeEmby, fakeJellyfin } from "./jellyfin.ts";
import { fakePlex } from "./plex.ts";
import { fakeProwlarr } from "./prowlarr.ts";
import { reply, serve } from "./server.ts";
import { hasSpecs } from "./spec.ts";

const SCENE = "Harbor.Watch.2024.S01E01.1080p.WEB-DL.H.264-GRP";
const APPS = [
  { app: "Sonarr", fake: fakeSonarr, files: "episodefile", rescan: "RescanSeries", idName: "seriesId" },
  { app: "Radarr", fake: fakeRadarr, files: "moviefile", rescan: "RescanMovie", idName: "movieId" },
];
const [SONARR, RADARR] = APPS;

function client(base, headers) {
  return async (line, body?) => {
    const [method, path] = line.split(" ");
    const init = { method, headers: { "content-type": "application/json", ...headers }, body: JSON.stringify(body) };
    const response = await fetch(`${base}/${path}`, init);
    const text = await response.text();
    return { status: response.status, body: /^[[{]/.test(text) ? JSON.parse(text) : text };
  };
}

/** One title with one imported file and its subtitle. */
async function library({ fake, rescan, idName }, options = {}) {
  const root = tempFolder();
  const arr = await fake({ root, commandDelayMs: 2, ...options });
  const title = arr.addTitle();
  const at = (name) => join(title.dir, name);
  for (const name of ["S01E01.mkv", "S01E01.en.srt"]) writeFileSync(at(name), "old");
  const file = await arr.importFile(title, "S01E01.mkv", { sceneName: SCENE, quality: "WEBDL-1080p" });
  const call = client(`${arr.url}/api/v3`, { "x-api-key": arr.apiKey });
  async function command(body = { name: rescan, [idName]: title.id }) {
    const { id } = (await call("POST command", body)).body;
    await vi.waitUntil(async () => (await call(`GET command/${id}`)).body.ended, { interval: 5, timeout: 10_000 });
  }
  const swap = () => renameSync(at("S01E01.mkv"), at("S01E01.mp4"));
  return { root, arr, title, at, file, call, command, swap };
}

const expectViolation = (fake, pattern) => expect(fake.violations).toContainEqual(expect.stringMatching(pattern));

describe.each(APPS)("$app", (app) => {
  const { files, rescan, idName } = app;

  test("the same path keeps its record and its sidecars", async () => {
    const { arr, title, at, file, command } = await library(app);
    writeFileSync(at("S01E01.mkv"), "longer");
    await command();
    expect(arr.filesOf(title)).toMatchObject([{ id: file.id, size: 6, sceneName: SCENE }]);
    expect(arr.extrasOf(title)).toHaveLength(1);
    expect(arr.violations).toEqual([]);
  });

  test("a new name loses the record, the score and the sidecars, and only Radarr unmonitors", async () => {
    const { arr, title, at, file, command, swap } = await library(app, { unmonitorDeleted: true });
    arr.addCustomFormat({ name: "Web", score: 50, specifications: [{ implementation: "ReleaseTitle", value: "WEB" }] });
    expect(arr.filesOf(title)[0].customFormatScore).toBe(50);
    swap();
    await command();
    const [record] = arr.filesOf(title);
    expect([record.id === file.id, record.sceneName, record.customFormatScore]).toEqual([false, undefined, 0]);
    expect(arr.isMonitored(title)).toBe(app === SONARR);
    await vi.waitUntil(() => !existsSync(at("S01E01.en.srt")), 10_000);
  });

  test("a rescan with a misspelt id scans the whole library", async () => {
    const { arr, title, command, swap } = await library(app);
    swap();
    await command({ name: rescan, id: 999 });
    expect(arr.filesOf(title)[0].relativePath).toBe("S01E01.mp4");
    expectViolation(arr, /whole library/);
  });

  test("a started scan is given in place of a new one, and misses the swap", async () => {
    const { arr, title, call, swap } = await library(app);
    const held = arr.holdScan(title);
    swap();
    const posted = await call("POST command", { name: rescan, [idName]: title.id });
    expect(posted).toMatchObject({ status: 201, body: { id: held.id, status: "started" } });
    await held.release();
    expect(arr.filesOf(title)[0].relativePath).toBe("S01E01.mkv");
  });

  test("a hidden temp file is imported, and an empty root is not scanned", async () => {
    const { arr, title, at } = await library(app);
    writeFileSync(at(".S01E01.tmp.mkv"), "half");
    await arr.scan(title);
    expectViolation(arr, /second copy/);
    rmSync(title.dir, { recursive: true });
    await arr.scan(title);
    expect(arr.filesOf(title)).toHaveLength(2);
  });

  test("bulk ignores a bad scene name, PUT by id wipes the quality, and DELETE deletes the file", async () => {
    const { arr, title, at, file, call } = await library(app);
    const { quality, languages } = arr.filesOf(title)[0];
    const bulk = await call(`PUT ${files}/bulk`, [{ id: file.id, quality, languages, sceneName: "Has Spaces" }]);
    expect(bulk).toMatchObject({ status: 202, body: [{ sceneName: SCENE }] });
    expect(arr.violations).toEqual([]);
    expect((await call(`PUT ${files}/bulk`, { id: file.id })).status).toBe(400);
    expect((await call(`PUT ${files}/${file.id}`, { id: file.id })).body.quality.quality.name).toBe("Unknown");
    await call(`DELETE ${files}/${file.id}`);
    expect(existsSync(at("S01E01.mkv"))).toBe(false);
    expectViolation(arr, /from disk/);
  });

  test("a connection is tested before it is saved, keeps its secret, and needs both switches", async () => {
    const { arr, title, call, command } = await library(app);
    const listener = await serve(() => reply(200), []);
    const template = (await call("GET notification/schema")).body.find((it) => it.implementation === "Webhook");
    const fields = Object.entries({ url: listener.url, password: "pw" }).map(([name, value]) => ({ name, value }));
    const connection = { ...template, name: "playfit", onDownload: true, onRename: true, fields };
    listener.failNext(1, 401);
    expect((await call("POST notification?forceSave=true", connection)).status).toBe(400);
    const saved = (await call("POST notification", connection)).body;
    expect(saved.fields).toContainEqual(expect.objectContaining({ value: "********" }));
    await call(`PUT notification/${saved.id}?forceSave=true`, saved);

    const upgrade = await arr.importFile(title, "S01E01.mkv");
    arr.setNaming(({ title }) => `${title} S01E01`);
    expect((await call(`GET rename?${idName}=${title.id}`)).body).toHaveLength(1);
    await command({ name: "RenameFiles", [idName]: title.id, files: [upgrade.id] });
    expect(readdirSync(title.dir)).toEqual(["Harbor Watch S01E01.en.srt", "Harbor Watch S01E01.mkv"]);
    expect(listener.requests.map(({ body }) => body.eventType)).toEqual(["Test", "Test", "Rename"]);
    expect(listener.requests.at(-1).headers.authorization).toBe(`Basic ${btoa(":pw")}`);
    expect(arr.violations).toEqual([]);
  });

  test("the queue repeats a page past its end, and one vanished id fails a bulk removal", async () => {
    const { arr, title, call } = await library(app);
    const [first] = [1, 2].map(() => arr.addQueueItem({ [idName]: title.id, downloadId: "PACK" }));
    arr.addQueueItem();
    expect((await call("GET queue?page=5")).body.records).toHaveLength(2);
    expect((await call("DELETE queue/bulk", { ids: [first.id, 999] })).status).toBe(404);
    await call(`DELETE queue/${first.id}`);
    expect(arr.removals).toMatchObject([{ downloadId: "PACK", removeFromClient: true }]);
    expect(arr.queue).toHaveLength(1);
    expectViolation(arr, /removeFromClient/);
  });

  test("a right client can read everything without a violation", async () => {
    const { arr, title, file, call } = await library(app, { urlBase: "/arr" });
    const own = app === SONARR ? ["series", "languageprofile", `episode?episodeIds=501`] : ["movie", "extrafile"];
    const common = "system/status health rootfolder language qualitydefinition qualityprofile customformat tag history";
    for (const path of [...own, ...common.split(" "), `${files}?${idName}=${title.id}`]) {
      expect((await call(`GET ${path}`)).status, path).toBe(200);
    }
    const since = await call("GET history/since?date=2020-01-01T00:00:00.000Z&eventType=downloadFolderImported");
    expect(since.body).toMatchObject([{ data: { fileId: String(file.id) } }]);
    if (app === SONARR) await call("PUT episode/monitor", { episodeIds: [501], monitored: false });
    else await call("PUT movie/editor", { movieIds: [title.id], monitored: false });
    expect([arr.isMonitored(title), arr.violations]).toEqual([false, []]);
  });

  test.runIf(hasSpecs)("departures from the spec are noted", async () => {
    const { arr, file, call } = await library(app);
    await call("GET history?limit=5");
    await call("GET nonsense");
    await call(`PUT ${files}/bulk`, [{ id: file.id, scene: "x" }]);
    expect((await call("GET history?eventType=grabbed")).status).toBe(400);
    for (const pattern of [/limit/, /nonsense: the route/, /\/0\/scene/, /eventType/]) expectViolation(arr, pattern);
  });
});

test("Radarr deletes a sidecar that was put back too early", async () => {
  const { arr, title, at, swap } = await library(RADARR);
  swap();
  await arr.scan(title);
  expect(existsSync(at("S01E01.en.srt"))).toBe(true);
  writeFileSync(at("S01E01.en.srt"), "restored");
  await vi.waitUntil(() => !existsSync(at("S01E01.en.srt")), 10_000);
});

test("an old Radarr has no bulk route, gives the download path, and reads ids as its own", async () => {
  const { arr, file, call } = await library(RADARR, { version: "5.9.1.9070", remoteRoot: "\\\\nas\\films" });
  expect(file.webhook.movieFile.path).toBe(`C:\\Downloads\\${SCENE}.mkv`);
  expect(file.scriptEnv.radarr_moviefile_path).toBe("\\\\nas\\films\\Harbor Watch (2024)\\S01E01.mkv");
  expect((await call("PUT moviefile/bulk", [{ id: file.id }])).status).toBe(405);
  await call("PUT moviefile/editor", { movieFileIds: [file.id], languages: [{ id: 26, name: "Arabic" }] });
  expectViolation(arr, /26 is Hindi/);
});

test("Sonarr 3 has one language for a file and no custom formats", async () => {
  const { arr, file, call } = await library(SONARR, { version: "3.0.10.1567" });
  const { body } = await call("PUT episodefile/bulk", [{ id: file.id, language: { id: 2, name: "French" } }]);
  expect(body).toMatchObject([{ language: { name: "French" } }]);
  expect([(await call("GET customformat")).status, arr.violations]).toEqual([404, []]);
});

test("faults come and go on one port", async () => {
  const prowlarr = await fakeProwlarr();
  const call = client(`${prowlarr.url}/api/v1`, { "x-api-key": prowlarr.apiKey });
  for (let count = 0; count < 11; count++) prowlarr.addHistory();
  expect((await fetch(`${prowlarr.url}/api/v1/health`)).status).toBe(401);
  prowlarr.down();
  await expect(call("GET health")).rejects.toThrow();
  prowlarr.stall();
  await expect(fetch(prowlarr.url, { signal: AbortSignal.timeout(50) })).rejects.toThrow(/timeout/);
  prowlarr.up();
  prowlarr.failNext(1, 503, /history/);
  expect([(await call("GET health")).status, (await call("GET history")).status]).toEqual([200, 503]);
  expect((await call("GET history")).body.records).toHaveLength(10);
});

test("Plex hides the file of a transcoded session and notes wasteful refreshes", async () => {
  const plex = await fakePlex({ sections: [{ path: "/tv" }] });
  const call = client(plex.url, { "x-plex-token": plex.token, accept: "application/json" });
  expect((await client(plex.url, {})("GET library/sections")).status).toBe(401);
  expect((await client(plex.url, { "x-plex-token": plex.token })("GET library/sections")).body).toMatch(/^<\?xml/);
  plex.play("/tv/a.mkv", { transcoding: true });
  const [session] = (await call("GET status/sessions")).body.MediaContainer.Metadata;
  expect(session.Media[0].Part[0].file).toBeUndefined();
  const [item] = (await call(`GET library/metadata/${session.ratingKey}`)).body.MediaContainer.Metadata;
  expect(item.Media[0].Part[0].file).toBe("/tv/a.mkv");
  await call("GET library/sections/1/refresh?path=/tv/Show");
  expect([plex.refreshes, plex.violations]).toEqual([[{ key: "1", path: "/tv/Show" }], []]);
  await call("POST library/sections/1/refresh?path=/tv2/Show");
  await call("GET library/sections/1/refresh?force=1");
  for (const pattern of [/outside/, /force=1/, /no path/]) expectViolation(plex, pattern);
});

test.each([
  { name: "Jellyfin 10.11", start: () => fakeJellyfin(), modern: 204, legacy: 204 },
  { name: "Jellyfin 12.0", start: () => fakeJellyfin({ version: "12.0" }), modern: 204, legacy: 401 },
  { name: "Emby", start: () => fakeEmby(), modern: 401, legacy: 200 },
])("$name answers $modern to Authorization and $legacy to X-Emby-Token", async ({ start, modern, legacy }) => {
  const server = await start();
  const body = { Updates: [{ Path: "/tv/a.mkv", UpdateType: "Modified" }] };
  const send = async (headers) => (await client(server.url, headers)("POST Library/Media/Updated", body)).status;
  expect(await send({ authorization: `MediaBrowser Token="${server.token}"` })).toBe(modern);
  expect(await send({ "x-emby-token": server.token })).toBe(legacy);
  expect([server.refreshes[0].path, server.violations]).toEqual(["/tv/a.mkv", []]);
});
