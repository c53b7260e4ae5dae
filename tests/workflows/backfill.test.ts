import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { backfill, startBackfill } from "../../agent/stack/workflows/backfill.ts";
import { lastBackfill, stopBackfill } from "../../agent/stack/workflows/backfill-state.ts";
import { until } from "../support/agent.ts";
import { scene, statusesOf } from "./scene.ts";

const daysAgo = (days) => new Date(Date.now() - days * 86_400_000).toISOString();
const numbers = (count) => Array.from({ length: count }, (_, at) => at + 1);

test("the estimate covers every page, sets aside what needs no search, and writes nothing", async () => {
  const { stack, sonarr, radarr, series } = await scene({ backfill_pause: 30, backfill_limit: 3 });
  for (const name of ["One", "Two"]) sonarr.addIndexer({ name });
  sonarr.addWanted(series, { episodes: numbers(260), lastSearchTime: daysAgo(8) });
  const [, coming] = sonarr.addWanted(series, { season: 2, episodes: [1, 2] });
  sonarr.addQueueItem({ seriesId: series.id, episodeId: coming.id });
  sonarr.addWanted(series, { season: 3, lastSearchTime: daysAgo(6) });
  sonarr.addWanted(series, { season: 4, lastSearchTime: daysAgo(9) });
  radarr.addWanted(radarr.addTitle({ title: "Next Year" }), { date: daysAgo(-300) });
  radarr.addTitle({ title: "Unwanted", monitored: false });

  const report = await backfill(stack, { pause: 1 });
  expect(report.searches.map(({ name }) => name)).toEqual([
    "Harbor Watch 02x01 - Episode 1",
    "Night Ferry (2021)",
    "Harbor Watch 04x01 - Episode 1",
  ]);
  expect(report.estimate).toEqual({
    wanted: 266,
    downloading: 1,
    unreleased: 1,
    resting: 1,
    later: 260,
    queries: 4,
    pause: 30,
    seconds: 60,
  });
  expect(report.notes).toEqual([
    expect.stringContaining("backfill_pause"),
    expect.stringContaining('"radarr" has no indexer'),
  ]);
  expect([sonarr.writes(), radarr.writes(), lastBackfill(stack)]).toEqual([[], [], undefined]);
});

test("capped runs work through the backlog, even where the Arr keeps no time of search", async () => {
  const { stack, sonarr, series, audit } = await scene({}, {}, { version: "3.0.10.1567" });
  sonarr.addWanted(series, { episodes: [1, 2] });
  const specials = sonarr.addWanted(series, { season: 0, episodes: [1, 2] });
  const counts = [];
  for (let run = 0; run < 3; run++)
    counts.push((await backfill(stack, { instance: "sonarr", limit: 2, apply: true })).searches.length);
  expect([counts, audit().map(({ outcome }) => outcome)]).toEqual([
    [2, 1, 0],
    ["done", "done", "done"],
  ]);
  expect(sonarr.commands).toEqual([
    { name: "SeasonSearch", seriesId: series.id, seasonNumber: 1 },
    ...specials.map(({ id }) => ({ name: "EpisodeSearch", episodeIds: [id] })),
  ]);
});

test("upgrades are a backlog of their own, and only what was previewed is searched for", async () => {
  const { stack, radarr, film } = await scene();
  async function own(title) {
    writeFileSync(join(title.dir, "Film.720p.HDTV.mkv"), "");
    await radarr.importFile(title, "Film.720p.HDTV.mkv");
  }
  await own(film);
  radarr.addTitle({ title: "Missing" });
  const only = (await backfill(stack, { upgrades: true })).searches.map(({ key }) => key);
  await own(radarr.addTitle({ title: "Newer" }));
  await backfill(stack, { upgrades: true, only, apply: true });
  expect(radarr.commands).toEqual([{ name: "MoviesSearch", movieIds: [film.id] }]);
});

test("an Arr that goes away in mid-run is left, and its items are due again next time", async () => {
  const { stack, sonarr, radarr, series } = await scene();
  for (const season of numbers(4)) sonarr.addWanted(series, { season });
  for (const title of ["Second", "Third"]) radarr.addTitle({ title });
  sonarr.failWrite(2, { status: 503 });
  radarr.failNextCommand();
  const { searches, ok, failures } = await backfill(stack, { apply: true });
  const of = (name) => statusesOf(searches.filter(({ instance }) => instance === name));
  expect([of("sonarr"), of("radarr")]).toEqual([
    ["done", "failed", "skipped", "skipped"],
    ["failed", "done", "done"],
  ]);
  expect([ok, failures]).toMatchObject([false, [{ instance: "sonarr" }]]);
  expect((await backfill(stack, {})).searches).toHaveLength(4);
});

test("a slow run answers at once, keeps its pause and a second run out, and can be stopped", async () => {
  const { stack, radarr } = await scene({ backfill_pause: 3600 });
  radarr.addTitle({ title: "Second" });
  expect((await startBackfill(stack, { apply: true })).state).toBe("running");
  await until(() => lastBackfill(stack).searches[0].status === "done");
  await expect(startBackfill(stack, { apply: true })).rejects.toThrow("under way");
  stopBackfill(stack);
  await until(() => lastBackfill(stack).state === "stopped");
  expect([statusesOf(lastBackfill(stack).searches), radarr.commands.length]).toEqual([["done", "skipped"], 1]);
});
