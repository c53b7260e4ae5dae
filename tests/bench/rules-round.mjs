import { movieItem } from "../../shared/stack/rules/arr-facts.ts";
import { limit } from "../../shared/stack/rules/caps.ts";
import { decide } from "../../shared/stack/rules/decide.ts";
import { reportOf } from "../../shared/stack/rules/report.ts";
import { requestFacts } from "../../shared/stack/rules/request-facts.ts";
import { Watching } from "../../shared/stack/rules/watch-facts.ts";
import { any, DAY, fileOf, films, read } from "../rules/files.ts";

const ITEMS = 20_000;
const now = Date.now();
const ago = (days) => new Date(now - days * DAY).toISOString();
const ids = Array.from({ length: ITEMS }, (_, at) => at + 1);
const tags = new Map(Array.from({ length: 40 }, (_, id) => [id, `tag${id}`]));

const movies = ids.map((id) => ({
  id,
  tmdbId: id,
  title: `Film ${id}`,
  year: 1950 + (id % 75),
  tags: [id % 40],
  genres: ["Drama", `Genre${id % 9}`],
  added: ago(id % 1500),
  digitalRelease: id % 7 ? ago(id % 3000) : undefined,
  hasFile: true,
  monitored: id % 3 > 0,
  sizeOnDisk: (id % 60) * 1e9,
}));
const libraries = [2, 3].map((every) =>
  ids.slice(500).map((id) => ({
    Id: `${id}`,
    Type: "Movie",
    ProviderIds: { Tmdb: `${id}` },
    UserData:
      id % every ? { Played: false, PlayCount: 0 } : { Played: true, PlayCount: 1, LastPlayedDate: ago(id % 700) },
  })),
);
const requests = ids
  .filter((id) => id % 4 === 0)
  .map((id) => ({
    status: 2,
    createdAt: ago(id % 900),
    media: { tmdbId: id },
    requestedBy: { username: `user${id % 5}` },
  }));

// All are for one app, so that each meets every item.
const text = fileOf(
  [0, 1, 2, 3, 4].flatMap((at) => [
    films("keep", any(`radarr.tags includes tag${at}`, `radarr.added newer_than ${at + 1}w`)),
    films("unmonitor", `radarr.genres includes Genre${at}`, "jellyfin.watched_by_all equals true"),
    films(
      "delete",
      `radarr.year less_than ${1955 + at * 5}`,
      any("jellyfin.last_played older_than 1y", "radarr.size_on_disk greater_than 5e10"),
    ),
    films(
      "delete",
      `jellyseerr.requested_by equals user${at}`,
      "radarr.digital_release older_than 5y",
      "jellyfin.watched_by is_not_empty",
    ),
  ]),
);

/** The CPU of every thread, without that of collecting what came before. */
function measured(work) {
  globalThis.gc();
  const started = process.cpuUsage();
  const result = work();
  const { user, system } = process.cpuUsage(started);
  return [result, (user + system) / 1e6];
}

const [items, joining] = measured(() => {
  const [watching, requested] = [new Watching(), requestFacts(requests)];
  for (const [user, library] of libraries.entries()) watching.add(`user${user}`, library);
  const all = movies.map((movie) => movieItem("radarr", movie, tags));
  for (const item of all) Object.assign(item.facts, watching.factsOf(item), requested(item));
  return all;
});
const [preview, cpu] = measured(() => {
  const { rules, safety } = read(text);
  const judge = { rules, now, ...safety, deletesOnNull: false };
  const decisions = items.map((item) => decide(item, judge));
  return reportOf(limit(decisions, safety).decisions, judge);
});
const counts = { rules: preview.rules.length, examined: preview.examined, listed: preview.items.length };
console.log(JSON.stringify({ cpu, joining, ...counts }));
