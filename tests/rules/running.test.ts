import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { everyRow } from "../../agent/integrations/services/read-lists.ts";
import { withLock } from "../../agent/stack/lock.ts";
import { listSchedules } from "../../agent/stack/schedules.ts";
import { fakeRadarr } from "../fakes/arr.ts";
import { tempFolder } from "../support/cli.ts";
import { any, fileOf, films, seasons } from "./files.ts";
import { daysAgo, fates, ownScene, serviceLine } from "./scene.ts";

const OLD = films("delete", "radarr.added older_than 1y");
const APPLY = { apply: true };

const foundFor = ({ items }, title) =>
  items
    .find((item) => item.title.includes(title))
    .rules.flatMap(({ conditions }) => conditions.flatMap(({ found }) => found ?? []));

test("films are judged by every page of Jellyfin and Seerr, previewed without a write, and then acted on", async () => {
  const { jellyfin, seerr, radarr, addFilm, write, run, writes, audit } = await ownScene();
  const titles = ["Seen", "Wanted", "Half seen", "Unseen", "Stranger"];
  const [seen, wanted, half, unseen, stranger] = await Promise.all(titles.map((title) => addFilm(title)));
  const tagged = await addFilm("Tagged", { tags: ["Keep"] });
  seerr.addRequest({ tmdbId: wanted.tmdbId, by: "ann" });
  seerr.addRequest({ tmdbId: seen.tmdbId, tvdbId: 5, by: "ann" });
  for (let id = 1; id <= 220; id++) seerr.addRequest({ tmdbId: id, by: "bob" });
  for (let id = 1; id <= 2100; id++) jellyfin.addMovie(id);
  const [ann, bob] = ["ann", "bob"].map((name) => jellyfin.addUser(name));
  jellyfin.addUser("gone", { disabled: true });
  for (const [film, users] of [
    [seen, [ann, bob]],
    [wanted, [ann, bob]],
    [tagged, [ann, bob]],
    [half, [ann]],
    [unseen, []],
  ]) {
    const item = jellyfin.addMovie(film.tmdbId);
    for (const user of users) jellyfin.markWatched(user, item, { at: "2020-02-03" });
  }
  write([
    films("delete", "jellyfin.last_played older_than 90d"),
    films("delete", "jellyfin.in_library equals false"),
    films("unmonitor", "jellyfin.watched_by_all equals false", "jellyfin.play_count equals 1"),
    films(
      "keep",
      any("radarr.tags includes keep", "radarr.tags includes favourite", "jellyfin.watched_by includes cy"),
    ),
    films("keep", "jellyseerr.requested equals true", "jellyseerr.requested_by equals ann"),
  ]);

  const preview = await run();
  expect(fates(preview)).toEqual({
    Seen: "delete planned",
    "Half seen": "unmonitor planned",
    Unseen: "delete held",
    Wanted: "keep unchanged",
    Tagged: "keep unchanged",
    Stranger: "keep unchanged",
  });
  expect(preview.items[0].rules[0].conditions).toEqual([
    { depth: 0, text: "jellyfin.last_played older_than 90d", outcome: "yes", found: "2020-02-03" },
  ]);
  expect(preview.notes).toEqual([
    expect.stringMatching(/line 5: Radarr has no tag "favourite"/),
    expect.stringMatching(/user "cy"/),
  ]);
  expect([writes(), audit(), jellyfin.reads().length, seerr.reads().length]).toEqual([[], [], 7, 3]);

  expect(fates(await run(APPLY))).toMatchObject({ Seen: "delete done", "Half seen": "unmonitor done" });
  expect([seen, wanted, half, unseen, stranger, tagged].filter(({ file }) => !existsSync(file))).toEqual([seen]);
  expect([radarr.isMonitored(half), radarr.isMonitored(unseen)]).toEqual([false, true]);
  expect(audit()).toHaveLength(2);
  expect(audit().find(({ action }) => action === "delete")).toMatchObject({
    tool: "rules",
    subject: "Seen (2001)",
    outcome: "done",
    details: { tmdbId: seen.tmdbId, file: "/films/Seen (2001)/Film.mkv", rules: ["delete rule"] },
  });

  await run(APPLY);
  expect(writes()).toHaveLength(2);
  expect(fates(await run(APPLY, { rulesDeleteOnNull: true })).Unseen).toBe("delete done");
});

test("a series is judged by season, without its specials, and a deleted season is not downloaded again", async () => {
  const { jellyfin, seerr, sonarr, addSeries, write, run } = await ownScene();
  const series = await addSeries("Show", ["S00E01", "S01E01", "S01E02", "S02E01", "S02E02", "S03E01", "S04E01"], {
    genres: ["Drama"],
    seasons: { 3: { nextAiring: "2099-01-01T00:00:00Z" }, 4: { monitored: false } },
  });
  seerr.addRequest({ tvdbId: series.tvdbId, at: "2020-01-01" });
  const [ann, listed] = [jellyfin.addUser("ann"), jellyfin.addSeries(series.tvdbId)];
  for (const { season, number } of sonarr.episodesOf(series)) {
    jellyfin.markWatched(ann, jellyfin.addEpisode(listed, season, number), { finished: season !== 2 || number === 1 });
  }
  jellyfin.addEpisode(listed, 1, 3, { missing: true });
  write(
    seasons(
      "delete",
      "sonarr.genres includes Drama",
      "jellyfin.watched_by includes ann",
      "jellyseerr.requested_at older_than 1y",
    ),
  );

  expect(fates(await run(APPLY))).toEqual({
    "Show, season 1": "delete done",
    "Show, season 3": "delete held",
    "Show, season 4": "delete done",
  });
  const left = [true, false, false, true, true, true, false];
  expect([series.files.map(existsSync), sonarr.episodesOf(series).map(({ monitored }) => monitored)]).toEqual([
    left,
    left,
  ]);
  expect(fates(await run(APPLY))["Show, season 1"]).toBe("delete unchanged");
  expect(foundFor(await run({ explain: "season 2" }), "season 2")).toEqual(["Drama", "empty", "2020-01-01"]);
});

test("a season that cannot be unmonitored keeps its files", async () => {
  const { sonarr, addSeries, write, run } = await ownScene();
  const series = await addSeries("Show", ["S01E01"]);
  write(seasons("delete", "sonarr.season.has_file equals true"));
  sonarr.failWrite(1);
  expect([fates(await run(APPLY)), existsSync(series.files[0])]).toEqual([{ "Show, season 1": "delete failed" }, true]);
});

test("a film is remembered to have been on an import list", async () => {
  const { radarr, addFilm, write, run } = await ownScene();
  const [left, listed] = [await addFilm("Left"), await addFilm("Listed"), await addFilm("Never")];
  const list = radarr.addImportList({ tmdbIds: [left.tmdbId, listed.tmdbId, 5] });
  write(films("delete", "state.ever_on_import_list equals true", "radarr.on_import_list equals false"));
  expect((await run()).items).toEqual([]);
  list.tmdbIds = [];
  expect(await run()).toMatchObject({ items: [], notes: [expect.stringContaining("fell from 2 to 0")] });
  list.tmdbIds = [listed.tmdbId];
  expect(fates(await run())).toEqual({ Left: "delete planned" });
});

test.each([
  ["Jellyfin is down", ({ jellyfin }) => jellyfin.down(), /Jellyfin cannot be reached/],
  ["Jellyfin fails after its users", ({ jellyfin }) => jellyfin.failNext(1, 401, "/Items"), /Jellyfin refused/],
  ["Seerr fails", ({ seerr }) => seerr.failNext(1, 403), /Seerr refused/],
  ["Sonarr fails", ({ sonarr }) => sonarr.failNext(1, 404), /Sonarr has no such/],
  ["Radarr's tags are no list", ({ radarr }) => radarr.failNext(1, 200, "/tag"), /Radarr did not answer with the list/],
  ["Jellyfin hangs", ({ jellyfin }) => jellyfin.stall(), /evaluation_timeout/, "safety: { evaluation_timeout: 0.3s }"],
])("when %s, the run aborts with no write", async (_, fail, message, more) => {
  const scene = await ownScene();
  await scene.addFilm("Old");
  scene.jellyfin.addUser("ann");
  const kept = ["radarr.year equals 1", "jellyfin.play_count equals 1", "jellyseerr.requested equals true"];
  scene.write([OLD, films("keep", ...kept), seasons("keep", "sonarr.year equals 1")], more);
  fail(scene);
  await expect(scene.run(APPLY)).rejects.toThrow(message);
  expect(scene.writes()).toEqual([]);
});

test.each([
  ["fails", () => Promise.reject(new Error("down")), /down/],
  ["is empty", async () => ({ rows: [], total: 4 }), /changed its list/],
  ["has shifted", async () => ({ rows: [4], total: 3 }), /changed its list/],
])("a list whose second page %s is not taken for a whole one", async (_, second, message) => {
  await expect(everyRow("Seerr", async (offset) => (offset ? second() : { rows: [1, 2], total: 4 }))).rejects.toThrow(
    message,
  );
});

test("a failed write stops the run, and the next run does the rest", async () => {
  const { radarr, addFilm, write, run, audit } = await ownScene();
  for (const title of "ABC") await addFilm(title);
  write(OLD);
  radarr.failWrite(2, { status: 503 });
  const report = await run(APPLY);
  expect(fates(report)).toEqual({ A: "delete done", B: "delete failed", C: "delete skipped" });
  expect([report.error, audit().map(({ outcome }) => outcome)]).toEqual([
    expect.stringContaining("503"),
    ["done", "failed"],
  ]);
  expect(fates(await run(APPLY))).toEqual({ B: "delete done", C: "delete done" });
});

test("a delete whose reply is lost is looked up, and the run goes on", async () => {
  const { radarr, sonarr, addFilm, addSeries, write, run, audit } = await ownScene();
  for (const title of "AB") await addFilm(title);
  await addSeries("Show", ["S01E01"]);
  write([OLD, seasons("delete", "sonarr.season.has_file equals true")]);
  radarr.failWrite(1, { applied: true });
  sonarr.failWrite(3, { applied: true, status: 504 });
  expect(fates(await run(APPLY))).toEqual({ A: "delete done", B: "delete done", "Show, season 1": "delete done" });
  expect([audit().map(({ outcome }) => outcome), sonarr.writes()[2].method]).toEqual([
    ["done", "done", "done"],
    "DELETE",
  ]);
});

test("a film that is tagged to keep during the run is not deleted", async () => {
  const { radarr, addFilm, write, run } = await ownScene();
  const [, late] = [await addFilm("A"), await addFilm("Late")];
  const tag = radarr.addTag("keep");
  Object.defineProperty(late, "tags", { get: () => (radarr.writes().length > 0 ? [tag.id] : []) });
  write([OLD, films("keep", "radarr.tags includes keep")]);
  expect([fates(await run(APPLY)), existsSync(late.file)]).toEqual([
    { A: "delete done", Late: "delete skipped" },
    true,
  ]);
});

test("over the cap of 50 nothing is done, and chosen items are done alone", async () => {
  const { radarr, write, run, writes, audit } = await ownScene();
  for (let at = 0; at < 51; at++) radarr.addTitle({ title: `Film ${at}`, added: daysAgo(400) });
  radarr.addTitle({ title: "New", year: 1 });
  write([OLD, films("unmonitor", "radarr.year equals 1")]);
  const { applied, refusal, items } = await run(APPLY);
  expect([applied, refusal, writes()]).toEqual([false, expect.stringMatching(/51 items .* cap is 50/), []]);
  expect(audit()).toMatchObject([{ outcome: "refused" }]);
  expect((await run({ only: items.slice(1).map(({ key }) => key) })).refusal).toBeUndefined();

  await run({ apply: true, only: [] });
  const otherAction = items.at(-1).key.replace("unmonitor", "delete");
  const { notes } = await run({ apply: true, only: [items[3].key, otherAction] });
  expect([writes().length, audit().at(-1).subject]).toEqual([1, "Film 3 (2024)"]);
  expect(notes).toEqual([expect.stringContaining(otherAction)]);
});

test("what is over the cap on unmonitoring waits for the next run", async () => {
  const { addFilm, write, run } = await ownScene();
  for (const title of "AB") await addFilm(title);
  write(films("unmonitor", "radarr.year equals 2001"), "safety: { max_unmonitors_per_run: 1 }");
  expect(fates(await run(APPLY))).toEqual({ A: "unmonitor done", B: "unmonitor held" });
  expect(fates(await run(APPLY))).toEqual({ A: "unmonitor unchanged", B: "unmonitor done" });
});

test("dry_run can only switch writing off, and two runs cannot write at once", async () => {
  const { addFilm, write, run, writes, stackWith } = await ownScene();
  const scheduled = async (flags?) => {
    const { cron, applies } = (await listSchedules(await stackWith(flags))).find(({ name }) => name === "rules");
    return { cron, applies };
  };
  await addFilm("Old");
  write(OLD, 'dry_run: false\nschedule: "0 3 * * *"');
  expect([(await run()).applied, await scheduled()]).toEqual([false, { cron: "0 3 * * *", applies: false }]);
  expect(await scheduled({ rulesApply: true, rulesSchedule: "@daily" })).toEqual({ cron: "@daily", applies: true });
  await expect(withLock("rules", () => run(APPLY))).rejects.toThrow(/under way/);
  write(OLD, 'dry_run: true\nschedule: "0 3 * * *"');
  expect((await run(APPLY)).refusal).toMatch(/line 5: With "dry_run: true"/);
  expect([(await scheduled({ rulesApply: true })).applies, writes()]).toEqual([false, []]);
});

test("a service that the file names replaces playfit's own", async () => {
  const { radarr, addFilm, file, run } = await ownScene();
  await addFilm("Ours");
  const theirs = await fakeRadarr({ root: tempFolder() });
  theirs.addTitle({ title: "Theirs", year: 2001, added: daysAgo(400) });
  const name = (service) => writeFileSync(file, fileOf(OLD, `services:\n${serviceLine("radarr", service)}`));
  name(theirs);
  expect([fates(await run()), radarr.requests]).toEqual([{ Theirs: "delete planned" }, []]);

  name({ url: theirs.url, apiKey: "your-radarr-api-key" });
  await expect(run()).rejects.toThrow(/line 4: This service has no "api_key"/);
  writeFileSync(file, fileOf(films("keep", "jellyseerr.requested equals true")));
  await expect(run()).rejects.toThrow(/line 2: jellyseerr.requested needs its service/);
  await expect(run({ instance: "4k" })).rejects.toThrow(/No rule is for an instance named "4k"/);
});

test("a film of which Radarr knows no file leaves its folder behind", async () => {
  const { radarr, write, run } = await ownScene();
  const { dir } = radarr.addTitle({ title: "Lost", year: 2001 });
  mkdirSync(dir, { recursive: true });
  writeFileSync(join(dir, "Lost.mp4"), "the only copy");
  write(films("delete", "radarr.has_file equals false"));
  expect([fates(await run(APPLY)), existsSync(join(dir, "Lost.mp4"))]).toEqual([{ Lost: "delete done" }, true]);
});

test("a genre or a requester in the wrong letter case is noted", async () => {
  const { seerr, addFilm, write, run } = await ownScene();
  const { tmdbId } = await addFilm("Scary", { genres: ["Horror"] });
  for (const by of ["ann", "bob"]) seerr.addRequest({ tmdbId, by });
  write([
    films("keep", "radarr.genres includes_all [Horror, horror]"),
    films("keep", any("jellyseerr.requested_by equals ann", "jellyseerr.requested_by equals Ann")),
  ]);
  expect((await run()).notes).toEqual([expect.stringMatching(/genre "horror"/), expect.stringMatching(/by "Ann"/)]);
});
