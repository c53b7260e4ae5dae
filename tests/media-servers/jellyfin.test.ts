import { renameSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { expect, test } from "vitest";
import { Database } from "../../agent/base/storage/database.ts";
import { mediaServer } from "../../agent/integrations/media-servers/media-server.ts";
import { BACKGROUND } from "../../agent/integrations/services/request.ts";
import { arrScene } from "../agent/arr-scene.ts";
import { jellyfinId } from "../fakes/jellyfin-scan.ts";
import { until } from "../support/agent.ts";
import { thorough } from "../support/depth.ts";
import { ADDED, CAST, filmScene, liveWith, mp4Of, putOldFilm, startServer } from "./scene.ts";

const DUBBED = { audio: [{ language: "eng" }, { language: "ger" }] };
const DROP_DUB = ["--device", "any", "--keep-audio", "eng"];

/** Converts the film while Jellyfin takes no request to scan, and then kills the agent. */
async function swapUnheard({ box, server, mkv }) {
  const agent = await box.serve();
  server.failNext(1000, 503, "/Refresh");
  const { id } = await agent.add(mkv);
  await agent.jobWhen(id, ({ services }) => services[0]?.error);
  await agent.stop("SIGKILL");
  return id;
}

test("the fake makes ids as Jellyfin does, and by itself loses all that is known of a renamed film", async () => {
  // Every real server has this id for a library named Movies.
  expect(jellyfinId("CollectionFolder", "root\\default\\Movies")).toBe("f137a2dd21bbc1b99aa5c0f6bf02a805");
  const { server, mkv, mp4, standingOf, libraryScans } = await filmScene();
  renameSync(mkv, mp4);
  await fetch(`${server.url}/Library/Media/Updated?ApiKey=${server.token}`, {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify({ Updates: [{ Path: `/data/${basename(dirname(mkv))}` }] }),
  });
  await until(() => server.itemAt(mp4)?.RunTimeTicks > 0);
  const unwatched = { Played: false, PlaybackPositionTicks: 0 };
  expect(standingOf(mp4)).toMatchObject({ viewings: [unwatched, unwatched], place: -1, inCollection: -1, Tags: [] });
  expect([standingOf(mp4).DateCreated === ADDED, libraryScans()]).toEqual([false, 1]);
});

test.each([
  { name: "Jellyfin 10.11", options: { version: "10.11.5" }, libraryScans: 2 },
  { name: "Jellyfin 12", options: { version: "12.0", idKey: (path) => path.toLowerCase() }, libraryScans: 2 },
  { name: "Emby", options: { emby: true }, libraryScans: 0 },
])("in $name a film keeps its standing through a new extension and an undo", async ({ options, libraryScans }) => {
  const scene = await filmScene(options);
  const { box, mkv, mp4, expectKept } = scene;
  const converted = await box.succeed(["convert", "--in-place", mkv, ...CAST]);
  expectKept(mp4);
  const undone = await box.succeed(["undo", mp4]);
  expectKept(mkv);
  expect([converted.warnings, undone.warnings, scene.libraryScans()]).toEqual([[], [], libraryScans]);
});

test("a film that keeps its name is read again by itself, and keeps its date added", async () => {
  // Under its own data folder, Jellyfin makes ids from a part of the path.
  const { box, server, mkv, expectKept } = await filmScene({ idKey: (path) => path.slice(3) }, { film: DUBBED });
  for (const command of [
    ["convert", "--in-place", mkv, ...DROP_DUB],
    ["undo", mkv],
  ]) {
    await box.succeed(command);
    expectKept(mkv);
    expect(server.itemAt(mkv).probedSize).toBe(statSync(mkv).size);
  }
  const { Path: path } = server.itemAt(mkv);
  expect(server.scans).toEqual([path, path].map((path) => ({ path, isWholeLibrary: false })));
});

test.each(["command", "agent"])("films that the %s renames share one scan, and keep their order", async (by) => {
  const { box, files, mp4, playlist, namesIn, expectKept, libraryScans } = await filmScene();
  if (by === "command") await box.succeed(["convert", "--in-place", ...files.toReversed(), ...CAST]);
  else {
    const agent = await box.serve();
    const jobs = await Promise.all(files.toReversed().map((file) => agent.add(file)));
    for (const { id } of jobs) expect(await agent.settled(id)).toMatchObject({ status: "done", warnings: [] });
  }
  expectKept(mp4);
  expect([namesIn(playlist), libraryScans()]).toEqual([files.map((file) => basename(mp4Of(file))), 1]);
  if (by === "agent") return;
  await box.succeed(["undo", ...files]);
  expect([namesIn(playlist), libraryScans()]).toEqual([files.map((file) => basename(file)), 2]);
});

test("an episode keeps its standing through Sonarr's rename and an undo, and only its season is scanned", async () => {
  const { box, arr, title, mkv, importFilm } = await arrScene();
  arr.setNaming(() => "Season 01/Harbor Watch - S01E01 - Pilot");
  await importFilm({ sidecars: [] });
  const others = [];
  for (const name of ["Tides S01E01.mkv", "Tides S01E02.mkv"]) others.push(await putOldFilm(box.path("Tides", name)));
  const server = await startServer(box, { type: "tvshows" });
  const { expectKept } = liveWith(server, mkv, [others[0], mkv, others[1]]);
  box.configure(`${server.config}[arr.sonarr]\nurl = "${arr.url}"\napi_key = "${arr.apiKey}"\nrename = true\n`);
  const agent = await box.serve();
  const { id } = await agent.add(mkv);
  const { output, warnings } = await agent.settled(id);
  expect([output === mp4Of(mkv), arr.filesOf(title)[0].path, warnings]).toEqual([false, output, []]);
  expectKept(output);

  await agent.act("undo", id);
  await agent.settled(id);
  expectKept(arr.filesOf(title)[0].path);
  expect(new Set(server.scans.map(({ path }) => basename(path)))).toEqual(new Set(["Season 01"]));
});

test("the record outlasts a crash and the server's own scan, and yields to what viewers have done since", async () => {
  const name = (title) => `${title}/${title} [tmdbid-7].mkv`.replace("7", title.length);
  const { box, server, mkv, mp4, ann, bob, before, standingOf } = await filmScene({ version: "10.11.5" }, { name });
  const id = await swapUnheard({ box, server, mkv });
  await server.scan();
  server.markWatched(bob, server.itemAt(mp4), { finished: false, PlaybackPositionTicks: 50_000_000 });
  server.up();
  // After the date, Ann's state is written, and the reply is lost.
  server.failWrite(2, { applied: true });
  server.failNext(1, 503, "/Collections");
  const { warnings } = await (await box.serve()).settled(id);
  expect(standingOf(mp4)).toEqual({
    ...before,
    viewings: [before.viewings[0], expect.objectContaining({ PlaybackPositionTicks: 50_000_000, PlayCount: 2 })],
  });
  expect([warnings, server.viewingOf(ann, server.itemAt(mp4)).PlayCount]).toEqual([[], 3]);
});

test("the links that Jellyfin purges as it starts are put back", async () => {
  const scene = await filmScene();
  const id = await swapUnheard(scene);
  scene.server.restart();
  expect((await (await scene.box.serve()).settled(id)).warnings).toEqual([]);
  scene.expectKept(scene.mp4);
});

thorough("what viewers do with the old item until it is dropped is what counts", async () => {
  const scene = await filmScene();
  const { box, server, mkv, mp4, bob, playlist, standingOf } = scene;
  const id = await swapUnheard(scene);
  playlist.links.splice(1, 1);
  server.markWatched(bob, server.itemAt(mkv));
  server.up();
  await (await box.serve()).settled(id);
  expect(standingOf(mp4)).toMatchObject({ place: -1, inCollection: 0, viewings: [{}, { Played: true }] });
});

test("a move in a playlist that is cut short loses no other film", async () => {
  const { box, server, mkv, mp4, expectKept } = await filmScene();
  // The first try to add again what was just removed.
  server.failWrite(11, { status: 503 });
  await box.succeed(["convert", "--in-place", mkv, ...CAST]);
  expect(server.writes()[9].method).toBe("DELETE");
  expectKept(mp4);
});

test("a stop in the middle of a move in a playlist lets the move end", async () => {
  const { server, mkv, playlist, namesIn } = await filmScene();
  const [before, stop] = [namesIn(playlist), new AbortController()];
  const instance = { name: "jellyfin", kind: "jellyfin", url: server.url, token: server.token, pathMap: {} };
  const { api } = mediaServer(instance, { ...BACKGROUND, signal: stop.signal });
  const [list] = await api.playlists();
  async function moveLastToFront() {
    const entries = await api.entriesOf(list);
    await api.moveInPlaylist(list, { entry: entries.at(-1), others: entries.slice(0, -1), index: 0 }, async () =>
      stop.abort(),
    );
    return namesIn(playlist);
  }
  // Jellyfin would add a repeat only once, so such a playlist is left as it is.
  playlist.links.unshift({ ...playlist.links[1] });
  expect(await moveLastToFront()).toEqual([basename(mkv), ...before]);
  playlist.links.shift();
  expect(await moveLastToFront()).toEqual([before[2], before[0], before[1]]);
});

test("a server that refuses the look-ups, or has the film in no library, is still asked to refresh it", async () => {
  const { box, server, files } = await filmScene();
  const faults = [
    [() => server.failNext(1000, 404, "/Items"), /did not say what it had on .*Anchor.mp4/],
    [() => server.failNext(1000, 401, "/VirtualFolders"), /key is an administrator's/],
    [() => box.configure(server.config.replace("/data=", "/other=")), /No library of Jellyfin holds/],
  ];
  for (const [at, [cause, said]] of faults.entries()) {
    server.up();
    cause();
    const { warnings } = await box.succeed(["convert", "--in-place", files[at], ...CAST]);
    expect(warnings).toEqual([{ code: "media-server-lost", message: expect.stringMatching(said) }]);
  }
  expect(server.refreshes.map(({ path }) => path)).toEqual(
    files.map((file, at) => mp4Of(file).replace(box.dir, at < 2 ? "/data" : "/other")),
  );
});

thorough("a server that is down is read once it is back, even after a second change", async () => {
  const { box, server, mkv, mp4, expectKept } = await filmScene({}, { film: DUBBED });
  const agent = await box.serve();
  server.down();
  const first = await agent.finished((await agent.add(mkv)).id);
  await box.succeed(["convert", "--in-place", mp4, ...DROP_DUB]);
  server.up();
  await until(async () => (await agent.api.services({ query: {} })).items[0].waiting === 0);
  expectKept(mp4);
  expect((await agent.job(first.id)).warnings).toEqual([]);
});

test("what could not be kept is named in a warning and an alert", async () => {
  // This version lets an API key add to a playlist, but not remove from it.
  const { box, server, mkv, mp4, before, standingOf } = await filmScene({ version: "10.10" });
  server.failNext(1000, 400, "/Collections");
  const agent = await box.serve();
  const { warnings } = await agent.settled((await agent.add(mkv)).id);
  const said = /has lost the collection "Harbours" and its place in the playlist "Friday"/;
  expect(warnings).toEqual([{ code: "media-server-lost", message: expect.stringMatching(said) }]);
  expect(standingOf(mp4)).toEqual({ ...before, place: 2, inCollection: -1 });
  await until(() => expect(agent.text.stderr).toMatch(said));
});

thorough.each([
  ["scans", (server) => server.scan().then(server.up), /before playfit could ask/],
  ["purges its links", (server) => server.restart(), /check its playlists and collections/],
])("a server that is down at the swap, and %s before it can be asked, is warned of", async (_, comeBack, said) => {
  const { box, server, mkv } = await filmScene();
  const agent = await box.serve();
  server.down();
  const { id } = await agent.finished((await agent.add(mkv)).id);
  await comeBack(server);
  const { warnings } = await agent.settled(id);
  expect(warnings).toEqual([{ code: "media-server-lost", message: expect.stringMatching(said) }]);
});

thorough("a message that names only a folder, as version 0.1 stored them, is still delivered", async () => {
  const { box, server, mkv } = await filmScene();
  await box.serve();
  const db = await Database.open(join(box.home, "playfit.db"));
  const sql = "INSERT INTO outbox (service, job_id, state, due_at, data) VALUES ('media:jellyfin', 'old', 'due', 0, ?)";
  db.run(sql, JSON.stringify({ folder: dirname(mkv), fingerprint: "1-a" }));
  db.close();
  await until(() => expect(server.refreshes).toMatchObject([{ path: "/data/Buoy & Co, #2" }]));
});
