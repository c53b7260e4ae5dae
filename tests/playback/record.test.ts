import { readdirSync, readFileSync, renameSync, utimesSync } from "node:fs";
import { join } from "node:path";
import Sqlite from "libsql";
import { expect, test } from "vitest";
import { fakeEmby, fakeJellyfin } from "../fakes/jellyfin.ts";
import { fakePlex } from "../fakes/plex.ts";
import { fakeTautulli } from "../fakes/tautulli.ts";
import { agentBox, putFilm, until } from "../support/agent.ts";

const FLAGS = "--device chromecast_3rd_gen --playback-poll-seconds 1";
const HOUR = 3_600_000;
const ODD_NAME = `<img src=x onerror="alert(1)">'; DROP TABLE plays; --\u001b[31m\u0000${"x".repeat(5000)}`;

const tablesFor = (servers) =>
  Object.entries(servers)
    .map(([name, { url, token }]) => `[media_servers.${name}]\nurl = "${url}"\ntoken = "${token}"\n`)
    .join("");
const playsOf = async (agent, query = {}) =>
  (await agent.api.playback({ query: { limit: 1000, ...query } })).items.reverse();
const on = (plays, playerName) => plays.filter((play) => play.playerName === playerName);

function inDatabase({ home }, sql) {
  const db = new Sqlite(join(home, "playfit.db"));
  try {
    return db.prepare(sql).raw().all().flat();
  } finally {
    db.close();
  }
}

test("each viewing is one record, through a pause, an outage and a restart, and follows its film", async () => {
  const box = agentBox();
  const path = await putFilm(join(box.dir, "Film.mkv"));
  const other = await putFilm(join(box.dir, "playfit test clips", "Other.mp4"));
  const servers = { jellyfin: await fakeJellyfin(), emby: await fakeEmby(), plex: await fakePlex() };
  const { jellyfin, emby, plex } = servers;
  const all = Object.values(servers);
  const seen = () => Promise.all(all.map((server) => server.seen()));
  box.configure(tablesFor(servers));
  jellyfin.network.LocalNetworkSubnets.push("100.64.0.0/10", "192.168.0.0/16", "!192.168.9.0/24");

  const as = (name, options = {}) => ({ player: { name }, ...options });
  const long = all.map((server) => server.play(path, as("Sofa", { position: 1200, beside: 2, subtitleStream: 3 })));
  for (const server of all) {
    server.play(other, as("Phone", { versionOf: path, remote: true, reasons: ["ContainerBitrateExceedsLimit"] }));
    server.play(path, as("Stick", { reasons: ["AudioCodecNotSupported"] }));
    server.play("/music/song.flac", as("Speaker", { type: server === plex ? "track" : "Audio" }));
    server.play("/elsewhere/\u0000.mkv", { player: { id: "../__proto__,", name: ODD_NAME }, user: ODD_NAME });
  }
  jellyfin.play(path, as("Tunnel", { method: "remux", address: "::ffff:100.64.1.2" }));
  jellyfin.play(
    path,
    as("Guest", { address: "192.168.9.4", raw: { PlayState: "?", TranscodingInfo: 7, UserName: {} } }),
  );
  const failing = jellyfin.play(path, as("Failing", { position: 2 }));
  const seeking = jellyfin.play(path, as("Seeking", { reasons: ["VideoCodecNotSupported"] }));
  emby.play(path, as("HDR", { reasons: ["VideoRangeNotSupported"] }));

  let agent = await box.serve(FLAGS);
  await until(async () => (await playsOf(agent)).length === 17);
  for (const viewing of long) viewing.advance(10);
  failing.change({ method: "transcode", reasons: ["DirectPlayError"] });
  seeking.change({ hasNoJob: true, paused: true });
  await seen();
  for (const viewing of long) viewing.change({ paused: true });
  plex.down();
  await until(() => agent.text.stderr.includes('"plex" cannot be read'));
  expect((await agent.finished((await agent.add(await putFilm(join(box.dir, "Free.mp4")))).id)).status).toBe("done");
  await agent.stop("SIGKILL");
  plex.up();
  for (const viewing of long) viewing.advance(5);
  agent = await box.serve(FLAGS);
  await seen();

  const plays = await playsOf(agent);
  expect(plays).toHaveLength(18);
  const thrice = (play) => Array(3).fill(play);
  const sofa = { path, method: "direct", user: "Ann", remote: false, audioStream: 1, subtitleStream: 3, seconds: 15 };
  expect(on(plays, "Sofa")).toMatchObject(thrice(sofa));
  expect(on(plays, "Phone")).toMatchObject(thrice({ path: other, remote: true, rateLimited: true, video: "convert" }));
  const stick = { method: "transcode", video: "copy", audio: "convert", reasons: ["AudioCodecNotSupported"] };
  expect(on(plays, "Stick")).toMatchObject(thrice({ ...stick, audioStream: 1, rateLimited: false }));
  expect(on(plays, "Tunnel")).toMatchObject([{ method: "remux", remote: false }]);
  expect(on(plays, "Guest")).toMatchObject([{ remote: true, user: null }]);
  expect(on(plays, "Failing")).toMatchObject([{ method: "direct", seconds: 2 }, { reasons: ["DirectPlayError"] }]);
  expect(on(plays, "Seeking")).toMatchObject([{ method: "transcode" }]);
  expect(on(plays, "HDR")).toMatchObject([{ reasons: ["VideoRangeTypeNotSupported"] }]);
  const name = expect.stringMatching(/^<img src=x onerror="alert\(1\)">'; DROP TABLE plays; -- \[31m x{100,200}$/);
  const odd = { player: expect.stringMatching(/^[\da-f]{12}$/), playerName: name, user: name };
  expect(plays.filter((play) => play.path.startsWith("/elsewhere"))).toMatchObject(thrice(odd));
  // A file that no scan lists is probed, and one outside the libraries is not.
  expect(inDatabase(box, "SELECT count(*) FROM plays WHERE media_key IS NULL")).toEqual([3]);

  for (const server of all) server.stop();
  await agent.scanned();
  const renamed = join(box.dir, "Film (2020).mkv");
  renameSync(path, renamed);
  await until(async () => (await playsOf(agent, { path: renamed })).length === 12);
  const job = await agent.finished((await agent.add(renamed)).id);
  expect(on(await playsOf(agent, { path: job.output }), "Sofa")).toMatchObject(thrice({ path }));
  await agent.act("undo", job.id);
  expect([await playsOf(agent, { path: job.output }), (await playsOf(agent, { path: renamed })).length]).toEqual([
    [],
    12,
  ]);

  expect(await agent.api.forgetPlayback()).toEqual({ removed: 18 });
  expect(inDatabase(box, "SELECT count(*) FROM plays UNION ALL SELECT count(*) FROM played_media")).toEqual([0, 0]);
  expect(all.flatMap(({ violations }) => violations).filter((text) => !/no library/.test(text))).toEqual([]);
});

test("the past is read once from Tautulli and Jellyfin's logs, expires, and stays deleted", async () => {
  const box = agentBox();
  const [film, upgraded] = [await putFilm(join(box.dir, "Film.mkv")), await putFilm(join(box.dir, "Upgraded.mkv"))];
  utimesSync(film, 1e9, 1e9);
  const [jellyfin, plex] = [await fakeJellyfin(), await fakePlex()];
  const tautulli = await fakeTautulli(plex);
  const now = Date.now();
  const as = (name, hoursAgo, options = {}) => ({ player: { name }, at: now - hoursAgo * HOUR, ...options });
  const sound = { reasons: ["AudioCodecNotSupported"] };

  tautulli.played(film, as("Old", 24 * 100));
  tautulli.played(film, as("Lately", 24 * 20, sound));
  tautulli.played(upgraded, as("Far", 30, { remote: true, reasons: ["ContainerBitrateExceedsLimit"] }));
  tautulli.played(film, as("Burnt", 29, { reasons: ["SubtitleCodecNotSupported"] }));
  tautulli.played(film, as("Gone", 28, { raw: { rating_key: 99_999 } }));
  tautulli.played(film, as("Broken", 27, { raw: { row_id: null, title: {} } }));
  for (let song = 0; song < 250; song++) tautulli.played("/music/a.flac", as("Speaker", 1, { type: "track" }));

  jellyfin.logged(film, as("Cleaned", 24 * 5, sound));
  jellyfin.deleteOldLogs();
  jellyfin.logged(film, as("TV", 20, { ...sound, seeks: 3, lines: 100_000 }));
  jellyfin.logged(film, as("Bedroom TV", 15));
  jellyfin.logged(
    film,
    as("居間", 12, {
      method: "remux",
      words: ["{0} は {2}で{1} を再生しています", "{0} は{2}で{1} の再生が終わりました"],
    }),
  );
  jellyfin.logged(upgraded, as("", 10, { reasons: ["VideoCodecNotSupported"], seeks: 2, isReported: false, size: 7 }));
  jellyfin.logged(film, as("Malformed", 8, { ...sound, text: '{"Path":"/cut off' }));
  jellyfin.logged("/music/a.flac", as("", 6, { ...sound, isMusic: true, isReported: false }));
  // These two are still going on when the agent starts.
  jellyfin.logged(film, as("Both", 0.2, { ...sound, isOver: false }));
  jellyfin.play(film, as("Both", 0, sound));
  plex.play(film, as("Both", 0));

  box.configure(tablesFor({ jellyfin, plex }));
  const agent = await box.serve(FLAGS);
  const save = (body) => agent.send("PATCH", "/api/v1/settings", body);
  const importNow = () => agent.api.readPastPlayback();
  await save({ tautulliUrl: tautulli.url, tautulliApiKey: "a-wrong-key-0123456789" });
  expect((await importNow()).sources.at(-1)).toMatchObject({ name: "Tautulli", error: expect.stringMatching(/key/) });
  expect((await save({ tautulliUrl: jellyfin.url })).text).toContain("Type the secret again");
  expect((await save({ tautulliUrl: jellyfin.url, tautulliApiKey: "********" })).status).toBe(400);
  await save({ tautulliUrl: tautulli.url, tautulliApiKey: tautulli.apiKey });
  expect(await agent.api.checkService({ params: { name: "tautulli" } })).toMatchObject({ ok: true });
  await until(async () => (await playsOf(agent)).filter(({ source }) => source !== "log").length === 5);
  tautulli.played(film, as("Both", 0.2, { seconds: 730 }));
  expect(await importNow()).toMatchObject({ added: 0, sources: Array(4).fill({ error: null }) });

  const plays = await playsOf(agent);
  expect(plays).toMatchObject([
    { playerName: "Lately", source: "tautulli", server: "plex", path: film, ...sound, audioStream: 1, seconds: 600 },
    { playerName: "Far", path: upgraded, remote: true, rateLimited: true, bitrate: 4_000_000 },
    { playerName: "Burnt", subtitle: "burn", subtitleStream: 2, reasons: ["SubtitleCodecNotSupported"] },
    { playerName: "TV", source: "log", user: "Ann", ...sound, reasonsInferred: true, audioStream: 1, seconds: 600 },
    { playerName: "Bedroom TV", method: "direct", path: film },
    { playerName: "居間", method: "remux" },
    { player: "", path: upgraded, reasons: ["VideoCodecNotSupported"], rateLimited: false, seconds: null },
    { playerName: "Both", source: "session" },
    { playerName: "Both", source: "session" },
  ]);
  // A file that has changed since is not taken for the one that was played.
  const withStreams = "SELECT data ->> 'playerName' FROM plays WHERE media_key NOT NULL ORDER BY at";
  expect(inDatabase(box, withStreams)).toEqual(["Lately", "Burnt", "TV", "居間", "Both", "Both"]);
  const { plays: counted, logged } = await agent.api.playbackReport({ query: {} });
  expect([counted, logged]).toEqual([8, 1]);

  // What was played while the server was out of reach is read as soon as it is back.
  jellyfin.down();
  await until(() => agent.text.stderr.includes('"jellyfin" cannot be read'));
  jellyfin.logged(upgraded, as("Meanwhile", 0.01, { ...sound, seconds: 30 }));
  jellyfin.up();
  await until(async () => on(await playsOf(agent), "Meanwhile").length === 1);

  await save({ playbackDays: 10 });
  await until(async () => on(await playsOf(agent), "Lately").length === 0);
  await save({ playbackDays: 90 });
  expect((await importNow()).added).toBe(0);
  for (const server of [jellyfin, plex]) server.stop();
  await agent.api.forgetPlayback();
  expect([(await importNow()).added, await playsOf(agent, { days: 90 })]).toEqual([0, []]);

  await save({ recordPlayback: false });
  const asked = () => [jellyfin, plex, tautulli].map(({ requests }) => requests.length);
  const before = asked();
  expect((await agent.send("POST", "/api/v1/playback/import")).status).toBe(409);
  await new Promise((resolve) => setTimeout(resolve, 1200));
  expect(asked()).toEqual(before);

  const { stderr } = await agent.stop();
  const logs = readdirSync(join(box.home, "logs")).map((name) => readFileSync(join(box.home, "logs", name), "utf8"));
  expect([stderr, ...logs].join()).toContain('"Tautulli" cannot be read');
  expect([stderr, ...logs].join()).not.toMatch(new RegExp(`a-wrong-key|${tautulli.apiKey}`));
  expect([jellyfin, plex, tautulli].flatMap(({ violations }) => violations)).toEqual([]);
});
