import { renameSync, rmSync } from "node:fs";
import { basename } from "node:path";
import { expect, test } from "vitest";
import { TEST_CLIP_FOLDER } from "../../shared/plan/playback/test-clips/names.ts";
import { fakeJellyfin } from "../fakes/jellyfin.ts";
import { agentBox, KEY, putFilm, until } from "../support/agent.ts";
import { tempFolder } from "../support/cli.ts";
import { H264, probe, sha } from "../support/films.ts";

const DTS = { audio: [{ codec: "dts" }] };
const FINE = { audio: [{ codec: "aac" }] };
const SOUND = { reasons: ["AudioCodecNotSupported"] };
const env = { PLAYFIT_API_KEY: KEY };
const cast = (id, name = id) => ({ id, name, client: "Chromecast" });

async function household(toml) {
  const [box, server] = [agentBox(), await fakeJellyfin()];
  box.configure(
    `playback_poll_seconds = 1\nlibrary = ["${box.dir}"]\n${toml}\n[media_servers.jellyfin]\nurl = "${server.url}"\ntoken = "${server.token}"\n`,
  );
  async function serve() {
    const agent = await box.serve("", { library: null });
    await agent.scanned();
    const report = () => agent.api.playbackReport({ query: {} });
    /** Plays these at once, and ends them once they are on record. */
    async function play(...viewings) {
      const { total } = await agent.api.playback({ query: {} });
      for (const [path, options] of viewings) server.play(path, options);
      await until(async () => (await agent.api.playback({ query: {} })).total === total + viewings.length);
      server.stop();
    }
    return { ...agent, report, play };
  }
  return { box, server, serve };
}

test("transcodes lead to their fixes in order, one request queues them, and the next plays are noted", async () => {
  const { box, serve } = await household('device = "chromecast_3rd_gen"');
  const [once, twice, gone, fine] = ["Once\u001b[2J\nFixes.mkv", "Twice.mkv", "Gone.mkv", "Fine.mp4"].map((name) =>
    box.path(name),
  );
  for (const path of [once, twice, gone]) await putFilm(path, DTS);
  await putFilm(fine, FINE);
  const agent = await serve();
  const [den, hall] = [cast("den"), cast("hall")];
  await agent.play(
    [once, { player: cast("attic"), ...SOUND }],
    [twice, { player: den, ...SOUND }],
    [twice, { player: hall, ...SOUND }],
    [gone, { player: cast("shed"), ...SOUND }],
    [fine, { player: cast("porch", "p".repeat(300)) }],
    [box.path(TEST_CLIP_FOLDER, "HEVC.mp4"), { player: cast("cellar"), reasons: ["VideoCodecNotSupported"] }],
    [fine, { player: cast("loft"), reasons: ["VideoLevelNotSupported"] }],
  );
  rmSync(gone);
  await agent.api.scan();
  await agent.scanned();

  const report = await agent.report();
  expect(report).toMatchObject({ plays: 6, direct: 1, transcode: 5 });
  expect(report.sources).toMatchObject(["jellyfin", "jellyfin (logs)"].map((name) => ({ name, error: null })));
  expect(report.days).toHaveLength(30);
  expect(report.causes[0]).toEqual({ cause: "DTS sound", plays: 4 });
  expect(report.fixes).toMatchObject([
    { path: twice, version: null, action: "audio", saves: 2, causes: ["DTS sound"], problem: null, job: null },
    { path: once, saves: 1, problem: null },
    { path: fine, saves: 0, problem: { message: expect.stringContaining('"loft"') } },
  ]);
  const { stdout } = await box.run("playback", { env });
  expect(stdout).toContain("1 of 6 plays (16%) were direct");
  expect(stdout).toMatch(/\nFixes\n {2}Twice.mkv\n {4}Would have saved 2 plays: in place, new sound. DTS sound, on /);
  expect(stdout).toMatch(/\n {2}p{31}… {2}#{20} {2}100%/);
  expect(stdout).toContain("Once\ufffd[2J\ufffdFixes.mkv");

  const [limit] = await until(async () => {
    const { lines } = await box.succeed("playback players");
    const { learnedLimits } = lines.find(({ playerName }) => playerName === "loft") ?? { learnedLimits: [] };
    return learnedLimits.length > 0 && learnedLimits;
  });
  expect((await box.run("playback players")).stdout).toContain(`(proposed; "playfit playback apply ${limit.id}")\n`);
  expect((await agent.report()).fixes[2].problem.message).toContain("accept the proposed limit");
  expect(await box.succeed(`playback undo ${limit.id}`, { env })).toMatchObject({ id: limit.id, state: "undone" });

  await agent.api.pause();
  expect(await agent.api.queueFixes({ body: { version: "far" } })).toEqual({ jobs: [], refused: [] });
  const { jobs } = await box.succeed("playback --fix", { env });
  expect(await agent.api.queueFixes()).toEqual({ jobs, refused: [] });
  expect((await agent.report()).fixes.map(({ job }) => job)).toEqual([...jobs, null]);
  expect(await box.json("playback --fix Fine.mp4", { env })).toMatchObject({
    code: 1,
    jobs: [],
    refused: [{ path: fine }],
  });
  await agent.api.resume();
  const done = await agent.idle();
  expect(done.map(({ status, output }) => `${status} ${basename(output)}`)).toEqual([
    "done Twice.mp4",
    "done Once\u001b[2J\nFixes.mp4",
  ]);

  const renamed = box.path("Twice (2020).mp4");
  renameSync(done[0].output, renamed);
  await agent.api.scan();
  await agent.jobWhen(jobs[0], ({ output }) => output === renamed);
  await agent.play(
    [renamed, { player: hall }],
    [done[1].output, { player: cast("attic"), reasons: ["AudioSampleRateNotSupported"] }],
  );
  await agent.jobWhen(jobs[0], ({ nextPlay }) => nextPlay === "direct");
  await agent.stop();

  const later = await box.succeed("playback --days 2", { env });
  expect(later.fixed.sort((a, b) => a.path.localeCompare(b.path))).toMatchObject([
    { job: jobs[1], next: "transcode", player: "attic", causes: ["Audio sample rate"] },
    { job: jobs[0], path: renamed, next: "direct", player: "hall", causes: [] },
  ]);
  expect(later.fixes.map(({ saves }) => saves)).toEqual([0, 0]);
  expect(await box.json("playback --fix", { env })).toMatchObject({ code: 1, errorCode: "service-unreachable" });
  expect(await box.json("playback --days 0", { env })).toMatchObject({
    code: 2,
    error: expect.stringContaining("--days"),
  });
});

test('auto_convert = "played" fixes the episodes that follow first, and never a film under its viewer', async () => {
  const { box, server, serve } = await household(
    'device = "chromecast_3rd_gen"\nauto_convert = "played"\nexclude = ["*S02E02*"]',
  );
  const names = ["S01E08", "S01E09", "S01E10", "S02E01", "S02E02", "S02E03", "S02E04", "S02E05"];
  const episode = (name) => box.path("Show", `Season ${name[2]}`, `Show - ${name}.mp4`);
  for (const name of names) await putFilm(episode(name), name === "S02E01" ? FINE : DTS);
  const agent = await serve();
  const states = async () =>
    (await agent.jobs()).map(({ path, status }) => `${basename(path, ".mp4").slice(7)} ${status}`);
  server.logged(episode("S01E08"), { at: Date.now() - 3_600_000, player: cast("attic"), ...SOUND });
  await agent.api.readPastPlayback();
  expect([(await agent.report()).transcode, await states()]).toEqual([1, []]);

  const [player, before] = [cast("den"), sha(episode("S01E09"))];
  const viewing = server.play(episode("S01E09"), { player, ...SOUND });
  await until(async () => expect(await states()).toEqual(["S01E10 done", "S02E03 done", "S01E09 queued"]));
  const held = (await agent.jobs()).at(-1);
  expect(await agent.jobWhen(held.id, ({ waiting }) => waiting)).toMatchObject({
    origin: "playback",
    waiting: { reason: "playing" },
  });
  expect(sha(episode("S01E09"))).toBe(before);

  // A cancelled job is not queued again, and a direct play of a fixed episode keeps the queue ahead of the viewer.
  await agent.act("cancel", held.id);
  viewing.stop();
  await agent.play([episode("S01E09"), { player: cast("hall"), ...SOUND }], [episode("S01E10"), { player }]);
  await until(async () => expect((await states()).slice(2)).toEqual(["S01E09 cancelled", "S02E04 done"]));
  expect((await probe(episode("S02E04"))).audio[0].codec_name).not.toBe("dts");
  expect((await agent.report()).fixes).toMatchObject([
    { saves: 2, problem: { message: expect.stringContaining("cancelled") } },
  ]);
  expect(await states()).toHaveLength(4);

  await agent.stop();
  server.logged(episode("S02E05"), { at: Date.now(), seconds: 1, player: cast("attic"), ...SOUND });
  const again = await serve();
  await again.api.readPastPlayback();
  await until(async () => (await again.jobs()).at(-1).path === episode("S02E05"));
});

test("a slow line gets a version under its rate, and the report says when the viewer passes it by", async () => {
  const version = (name, rate) =>
    `[versions.${name}]\ndevice = "chromecast"\nmax_total_bitrate = "${rate}"\npath = "${tempFolder()}"\n`;
  const { box, server, serve } = await household(
    `device = "any"\n${version("far", "900k")}auto_convert = "played"\n${version("tiny", "400k")}`,
  );
  const [played, other] = [box.path("Played.mp4"), box.path("Other.mp4")];
  for (const path of [played, other]) await putFilm(path, { ...FINE, video: `${H264} -qp 2` });
  const before = sha(played);
  const agent = await serve();
  const slow = (id, bitrate) => ({
    player: cast(id),
    remote: true,
    reasons: ["ContainerBitrateExceedsLimit"],
    bitrate,
  });
  await agent.play([played, slow("parents", 1e6)], [other, slow("cabin", 400e3)], [other, slow("boat", 100e3)]);
  const { id } = await until(async () => (await agent.jobs())[0] ?? false);
  expect(await agent.finished(id)).toMatchObject({ status: "done", version: "far", path: played, origin: "playback" });
  expect((await agent.report()).fixes).toMatchObject([
    { path: other, version: "tiny", saves: 1, players: ["cabin"], problem: null },
    { path: other, saves: 0, players: ["boat"], causes: ["The viewer's quality or line"] },
  ]);

  const { jobs } = await agent.api.queueFixes();
  // Else it would count as the same viewing.
  await server.seen();
  await agent.play([played, slow("parents", 1e6)]);
  expect(await agent.idle()).toMatchObject([{ id }, { id: jobs[0], status: "done", version: "tiny", path: other }]);
  await until(async () => (await agent.api.versionFiles({ query: { state: "made" } })).total === 2);
  const { fixes, fixed } = await agent.report();
  expect(fixes).toMatchObject([
    { path: played, version: "far", problem: { message: expect.stringContaining("the original was chosen") } },
    { path: other, saves: 0 },
  ]);
  expect(fixed).toMatchObject([
    { path: other, version: "tiny", next: null },
    { path: played, version: "far", next: "transcode", choseOriginal: true },
  ]);

  await server.seen();
  const { output } = await agent.job(id);
  await agent.play([output, { player: cast("parents") }], [output, { ...slow("cabin", 400e3), versionOf: played }]);
  const { items } = await agent.api.playback({ query: { path: played, limit: 2 } });
  expect(items).toMatchObject(Array(2).fill({ path: output, original: played, version: "far" }));
  expect((await agent.report()).fixes).toContainEqual(
    expect.objectContaining({
      players: ["cabin"],
      problem: { message: expect.stringContaining('"far" is more than'), parts: expect.anything() },
    }),
  );
  await agent.play([(await agent.job(jobs[0])).output, { player: cast("cabin") }]);
  await agent.jobWhen(jobs[0], ({ nextPlay }) => nextPlay === "direct");
  expect(sha(played)).toBe(before);
});
