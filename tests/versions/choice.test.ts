import { rmSync } from "node:fs";
import { basename, join } from "node:path";
import { range, sumBy } from "es-toolkit";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Database } from "../../agent/base/storage/database.ts";
import { TitleChooser } from "../../agent/integrations/versions/title-choice.ts";
import { choiceOf, versionSchema } from "../../shared/plan/settings/versions.ts";
import { chooseTitles } from "../../shared/stack/versions/choose.ts";
import { titleFacts } from "../../shared/stack/versions/title-facts.ts";
import { fakeRadarr, fakeSonarr } from "../fakes/arr.ts";
import { fakeEmby, fakeJellyfin } from "../fakes/jellyfin.ts";
import { fakePlex } from "../fakes/plex.ts";
import { arrTable, household, PARENTS, put, serverTable } from "./household.ts";

const NOW = Date.now();
const daysAgo = (days) => NOW - days * 86_400_000;
const choice = (values) => choiceOf(versionSchema.parse(values));
const entry = (path, more?) => ({ path, bytes: 100, addedAt: daysAgo(400), isMade: false, ...more });

const NO_SERVICES = { arrs: [], mediaServers: [], libraries: [] };
const SHELF = [
  entry("old"),
  entry("seen", { isWatched: true }),
  entry("new", { addedAt: daysAgo(3), isWatched: true }),
  entry("tagged", { hasTag: true, isWatched: true }),
  entry("second", { ahead: 1 }),
  entry("first", { ahead: 0 }),
  entry("third", { ahead: 2, isWatched: true }),
  entry("asked", { isAsked: true, isWatched: true }),
  entry("tonight", { isWatched: true, isMade: true, playedAt: daysAgo(0.5) }),
  entry("plays", { bytes: 0, hasTag: true, isWatched: true }),
  entry("plays-unchosen", { bytes: 0, isWatched: true }),
];
const EVERYTHING = { tags: "x", unwatched: true, addedDays: 7, nextEpisodes: 2 };

test.each([
  [EVERYTHING, "asked first second plays tagged new old tonight"],
  [{ ...EVERYTHING, maxSize: 310 }, "asked first second plays"],
  [{ tags: "x", nextEpisodes: 1 }, "asked first plays tagged tonight"],
  [{ tags: "x", maxSize: 0 }, "plays"],
])("with %j the wanted are: %s", (values, wanted) => {
  const chosen = chooseTitles(SHELF, choice(values), NOW);
  expect([chosen.wanted.join(" "), chosen.leftOut.size]).toEqual([wanted, SHELF.length - chosen.wanted.length]);
});

test("each title that is left out has its reason", () => {
  const shelf = [...SHELF, entry("epic", { bytes: 9e9, hasTag: true })];
  const { leftOut } = chooseTitles(shelf, choice({ tags: "x", unwatched: true, maxSize: 110 }), NOW);
  expect(["seen", "epic", "old"].map((path) => leftOut.get(path).message)).toEqual([
    'It has no tag "x", and has been watched.',
    "It alone would take more than the 1 kB of max_size.",
    "More wanted titles fill the 1 kB of max_size.",
  ]);
});

test("a version that is made gives way to a much newer title, and not to a slightly newer one", () => {
  const winner = (days) => {
    const shelf = [entry("made", { isMade: true, addedAt: daysAgo(50) }), entry("newer", { addedAt: daysAgo(days) })];
    return chooseTitles(shelf, choice({ maxSize: 150 }), NOW).wanted;
  };
  expect([winner(40), winner(5)]).toEqual([["made"], ["newer"]]);
});

test("however wrong the predictions, a budget is met, comes to rest, and no title is made over and over", async () => {
  const size = fc.integer({ min: 1, max: 100 });
  const titles = fc.array(fc.record({ predicted: size, real: size, age: fc.nat(90) }), { maxLength: 12 });
  const db = Database.inMemory();
  const settles = fc.asyncProperty(titles, fc.nat(400), async (shelf, maxSize) => {
    db.run("DELETE FROM meta");
    const [made, makings] = [new Set(), []];
    for (let isAtRest = false; !isAtRest; ) {
      const candidates = shelf.map(({ predicted, real, age }, at) => ({
        path: `${at}`,
        modified: daysAgo(age),
        predictedBytes: predicted,
        madeBytes: made.has(`${at}`) ? real : undefined,
      }));
      const { wanted, leftOut } = await new TitleChooser(db).choose(
        NO_SERVICES,
        { name: "a", choice: choice({ maxSize }) },
        candidates,
      );
      const removed = [...leftOut.keys()].filter((path) => made.delete(path));
      const next = wanted.find((path) => !made.has(path));
      if (next) makings.push(next) && made.add(next);
      expect(makings.length).toBeLessThanOrEqual(2 * shelf.length);
      isAtRest = !next && removed.length === 0;
    }
    expect(sumBy([...made], (path) => shelf[path].real)).toBeLessThanOrEqual(maxSize);
  });
  await fc.assert(settles, { seed: 16, numRuns: 200 });
});

test("a version is not removed just because the services have yet to learn its film's new name", async () => {
  const chooser = new TitleChooser(Database.inMemory());
  const made = (path, days) => ({ path, modified: daysAgo(days), predictedBytes: 1, madeBytes: 1 });
  const version = { name: "a", choice: choice({ addedDays: 7 }) };
  const wantedOf = async (...films) => (await chooser.choose(NO_SERVICES, version, films)).wanted;
  expect(await wantedOf(made("new", 1), made("old", 50))).toEqual(["new"]);
  for (const _ of range(2)) expect(await wantedOf(made("renamed", 50), made("old", 50))).toEqual(["renamed"]);
});

const episode = (number, season = 1) => `/tv/Show/Season ${season}/Show S0${season}E0${number}.mkv`;
const seen = (path, days, more?) => ({
  viewer: "ann",
  path,
  isFinished: true,
  isEpisode: true,
  at: daysAgo(days),
  ...more,
});
const ANIME = ["Tide - 9", "Tide - 10", "Tide - 11"].map((name) => `/tv/Tide/${name}.mkv`);

test.each([
  ["across a season's end", [seen(episode(2), 1)], [episode(3), episode(1, 2)]],
  ["from one that is half watched", [seen(episode(2), 1, { isFinished: false })], [episode(2), episode(3)]],
  [
    "from the latest play, when it is watched again",
    [seen(episode(3), 9), seen(episode(1), 1)],
    [episode(2), episode(3)],
  ],
  ["from the last of those marked at once", [seen(episode(3), 1), seen(episode(1), 1)], [episode(1, 2), episode(2, 2)]],
  ["by name, where there are no seasons", [seen(ANIME[0], 1)], ANIME.slice(1)],
  ["not for a series that was given up", [seen(episode(1), 90)], []],
  ["not for another viewer", [seen(episode(1), 1, { viewer: "bob" })], []],
])("the next episodes are counted %s", (_, watches, next) => {
  const paths = [1, 2].flatMap((season) => [3, 1, 2].map((number) => episode(number, season))).concat(ANIME);
  const films = paths.map((path) => ({ path, modified: 0 }));
  const facts = titleFacts(films, { tagged: [], added: [], watches }, { viewers: ["ann"], nextEpisodes: 2 }, NOW);
  expect([0, 1].flatMap((ahead) => paths.filter((_, at) => facts[at].ahead === ahead))).toEqual(next);
});

/** Asks as the agent does, but never from answers that were kept. */
function chooserFor({ load }, tables, paths) {
  const chooser = new TitleChooser(Database.inMemory());
  const candidates = paths.map((path) => ({ path, modified: daysAgo(400), predictedBytes: 100 }));
  return async (lines) => {
    const config = await load(`${tables}${PARENTS}${lines}`);
    const { wanted, message } = await chooser.choose(config, config.libraries[0].versions[0], candidates);
    return wanted?.map((path) => basename(path, ".mkv")).join() ?? message;
  };
}

const EPISODES = range(1, 5).map((number) => `Show/Season 1/S01E0${number}`);

test.each([
  ["jellyfin", (options) => fakeJellyfin({ ...options, version: "12.0" })],
  ["emby", fakeEmby],
])("%s tells what is tagged, new and watched, also in the mirror and once that file is gone", async (kind, start) => {
  const home = household();
  const paths = EPISODES.map((name) => put(home.at(`films/${name}.mkv`)));
  const version = put(home.at(`parents/films/${EPISODES[1]}.mp4`));
  const server = await start({
    libraries: ["films", "parents/films"].map((name) => ({
      path: `/data/${name}`,
      dir: home.at(name),
      type: "tvshows",
    })),
  });
  server.setReadDelay(0);
  await server.scan();
  const choose = chooserFor(home, `${serverTable(kind, server)}path_map = "/data=DISK"\n`, paths);
  const [gran, ann] = ["Gran", "Ann"].map((name) => server.addUser(name));
  for (const path of paths.slice(0, 3)) server.itemAt(path).DateCreated = new Date(daysAgo(30)).toISOString();
  server.markWatched(ann, server.itemAt(paths[0]), { at: daysAgo(3) });
  server.markWatched(gran, server.itemAt(version), { at: daysAgo(2) });

  expect(await choose("added_days = 7")).toBe("S01E04");
  expect(await choose('tags = "Small"')).toMatch(/has the tag "small"; check tags/);
  server.itemAt(home.at("films/Show")).Tags = ["small"];
  expect(await choose('tags = "Small"\nmax_size = 210')).toBe("S01E04,S01E03");
  expect(await choose('unwatched = true\nviewers = "Gran, Ann"')).toBe("S01E01,S01E02,S01E03,S01E04");
  expect(await choose('unwatched = true\nviewers = "Grann"')).toMatch(/Unknown viewer "grann". Did you mean "gran"/);
  expect(await choose('next_episodes = 1\nviewers = "gran"')).toBe("S01E03");

  rmSync(version);
  await server.scan();
  expect([await choose('next_episodes = 1\nviewers = "gran"'), await choose("unwatched = true")]).toEqual([
    "S01E03",
    "S01E03,S01E04",
  ]);
  await server.down();
  expect(await choose("max_size = 1000")).toBe("S01E01,S01E02,S01E03,S01E04");
  expect([await choose("unwatched = true"), server.violations]).toEqual([
    expect.stringMatching(/cannot be reached/),
    [],
  ]);
});

test("Plex tells of its owner by its items, of others by its history, and of a show's labels", async () => {
  const home = household();
  const paths = EPISODES.map((name) => put(home.at(`films/${name}.mkv`)));
  const plex = await fakePlex({ sections: [{ path: home.at("films"), type: "show" }] });
  plex.scan();
  const choose = chooserFor(home, serverTable("plex", plex), paths);
  const [first, second, third, fourth] = paths.map(plex.itemAt);
  Object.assign(first, { viewOffset: 60_000, lastViewedAt: Math.floor(daysAgo(1) / 1000), addedAt: 1000 });
  plex.addHistory("Gran", third);
  second.showLabel = fourth.showLabel = [{ tag: "Small" }];
  expect(await choose("next_episodes = 2")).toBe("S01E01,S01E04,S01E02");
  expect(await choose('unwatched = true\nviewers = "Gran"')).toBe("S01E01,S01E02,S01E04");
  expect([await choose('tags = "small"'), await choose("added_days = 7")]).toEqual([
    "S01E02,S01E04",
    "S01E02,S01E03,S01E04",
  ]);
  expect(plex.violations).toEqual([]);
});

test("Sonarr and Radarr tell tags and dates, and a wrong path map is never taken for an empty choice", async () => {
  const home = household();
  const [radarr, sonarr] = await Promise.all([
    fakeRadarr({ root: home.at("films/movies"), remoteRoot: "/movies" }),
    fakeSonarr({ root: home.at("films/tv") }),
  ]);
  const paths = [];
  for (const [arr, name, tags, days] of [
    [radarr, "Anchor", ["gran"], 50],
    [radarr, "Buoy", [], 1],
    [sonarr, "S01E01", ["gran"], 2],
    [sonarr, "S02E01", [], 50],
  ]) {
    const title = arr.addTitle({ title: name, tags });
    paths.push(put(join(title.dir, `${name}.mkv`)));
    await arr.importFile(title, `${name}.mkv`, { date: daysAgo(days) });
  }
  const mapped = `${arrTable("radarr", radarr)}path_map = "/movies=DISK/films/movies"\n`;
  const choose = chooserFor(home, mapped + arrTable("sonarr", sonarr), paths);
  expect([await choose('tags = "gran"'), await choose("added_days = 7")]).toEqual(["Anchor,S01E01", "Buoy,S01E01"]);
  expect(await choose("unwatched = true")).toMatch(/No media server has these libraries/);
  expect(await chooserFor(home, arrTable("radarr", radarr), paths)('tags = "gran"')).toMatch(
    /in Radarr is here.*path_map/,
  );
  expect([radarr.violations, sonarr.violations]).toEqual([[], []]);
});

test("a large library is read in a few pages, and its budget is shared among the series", async () => {
  const home = household();
  const plex = await fakePlex({ sections: [{ path: home.at("films"), type: "show" }] });
  const paths = range(50_000).map((at) =>
    home.at(`films/Show ${Math.floor(at / 50)}/Season 1/S01E${(at % 50) + 10}.mkv`),
  );
  const lastViewedAt = Math.floor(daysAgo(1) / 1000);
  plex.addItems(
    paths.map((file, at) => ({ file, type: "episode", ...(at % 50 === 7 && { viewCount: 1, lastViewedAt }) })),
  );
  const config = await home.load(`${serverTable("plex", plex)}${PARENTS}next_episodes = 3\nmax_size = 250_050`);
  const chooser = new TitleChooser(Database.inMemory());
  const candidates = paths.map((path) => ({ path, modified: 0, predictedBytes: 100 }));
  const { wanted } = await chooser.choose(config, config.libraries[0].versions[0], candidates);
  // Every series has its next two episodes before any has its third.
  expect(["E18", "E19", "E20"].map((name) => wanted.filter((path) => path.includes(name)).length)).toEqual([
    1000, 1000, 500,
  ]);
  expect(plex.requests).toHaveLength(28);
});
