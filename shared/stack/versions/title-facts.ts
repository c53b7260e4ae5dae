import { groupBy } from "es-toolkit";
import { extensionOf, folderOf } from "../../base/paths/names.ts";
import { DAY_MS } from "../../base/text/units.ts";
import { episodeOf, episodesAfter, isSameSeries, seriesFolderOf } from "../arr/episode-order.ts";
import type { TitleFacts } from "./choose.ts";

/** A file that a viewer has finished, or is in the middle of. `at` is when they last played it, in ms. */
export type Watch = { viewer: string; path: string; isFinished: boolean; isEpisode: boolean; at?: number };

/** What the services know. Each path stands for an original, and its extension does not count. */
export type Evidence = {
  /** Files, and the folders of titles. */
  tagged: readonly string[];
  added: readonly (readonly [path: string, at: number])[];
  watches: readonly Watch[];
};

/** A series that someone has left alone for this long is no longer being watched. */
const WATCHING_LASTS_MS = 60 * DAY_MS;

/** A version may have another container than its original. */
export const titleKey = (path: string): string => path.slice(0, -extensionOf(path).length - 1).normalize();

const byName = new Intl.Collator("en", { numeric: true }).compare;

/** Whole seasons are marked as watched at one stroke, so within a minute the later episode counts as the later play. */
const latestFirst = (a: Watch, b: Watch): number =>
  Math.floor((b.at ?? 0) / 60_000) - Math.floor((a.at ?? 0) / 60_000) ||
  byName(b.path, a.path) ||
  Number(a.isFinished) - Number(b.isFinished);

/** Episodes with no season in their names, as in anime, are one series to a folder and go by those names. */
const isOfSeries = (one: string, other: string): boolean =>
  episodeOf(one) ? isSameSeries(one, other) : !episodeOf(other) && folderOf(one) === folderOf(other);

function following(path: string, others: readonly string[], count: number): string[] {
  if (episodeOf(path)) return episodesAfter(path, others, count);
  const later = others.filter((other) => isOfSeries(path, other) && byName(other, path) > 0);
  return later.sort(byName).slice(0, count);
}

/** For each viewer and series, counts on from the episode that was played last. */
function episodesAhead(paths: readonly string[], watches: Watch[], count: number, now: number): Map<string, number> {
  const ahead = new Map<string, number>();
  const recent = watches.filter(({ path, isEpisode, at = 0 }) => {
    return isEpisode && now - at < WATCHING_LASTS_MS && episodeOf(path)?.season !== 0;
  });
  if (count === 0 || recent.length === 0) return ahead;
  const inFolder = groupBy(paths, (path) => `${seriesFolderOf(path)}/`);
  for (const own of Object.values(groupBy(recent, ({ viewer, path }) => `${viewer}\0${seriesFolderOf(path)}`))) {
    const places: Watch[] = [];
    for (const watch of own.sort(latestFirst))
      if (!places.some(({ path }) => isOfSeries(path, watch.path))) places.push(watch);
    for (const { path, isFinished } of places) {
      const next = [
        ...(isFinished ? [] : [path]),
        ...following(path, inFolder[`${seriesFolderOf(path)}/`] ?? [], count),
      ];
      for (const [at, each] of next.entries()) ahead.set(each, Math.min(at, ahead.get(each) ?? at));
    }
  }
  return ahead;
}

function tagTest(tagged: readonly string[]): (path: string) => boolean {
  const folders = new Set(tagged.map((path) => path.normalize()));
  const files = new Set(tagged.map(titleKey));
  return (path) => {
    for (let above = path.normalize(); /[/\\]/.test(above); above = folderOf(above))
      if (folders.has(above)) return true;
    return files.has(titleKey(path));
  };
}

/**
 * With `viewers`, a title is watched once each of them has finished it. With none named, it is once anyone has, since
 * some accounts never watch anything. Their names are in lower case, as are those in the evidence.
 */
export function titleFacts(
  films: readonly { path: string; modified: number }[],
  { tagged, added, watches }: Evidence,
  { viewers, nextEpisodes = 0 }: { viewers: readonly string[]; nextEpisodes?: number },
  now: number,
): TitleFacts[] {
  const paths = films.map(({ path }) => path);
  const originals = new Map(paths.map((path) => [titleKey(path), path]));
  const counted = watches
    .filter(({ viewer }) => viewers.length === 0 || viewers.includes(viewer))
    .map((watch) => ({ ...watch, path: originals.get(titleKey(watch.path)) ?? watch.path }));
  const watchesOf = groupBy(counted, ({ path }) => `${path}/`);
  const ahead = episodesAhead(paths, counted, nextEpisodes, now);
  const dates = new Map(added.toReversed().map(([path, at]) => [titleKey(path), at]));
  const hasTag = tagTest(tagged);
  return films.map(({ path, modified }) => {
    const own = watchesOf[`${path}/`] ?? [];
    const finishers = new Set(own.flatMap(({ viewer, isFinished }) => (isFinished ? viewer : [])));
    return {
      addedAt: dates.get(titleKey(path)) ?? modified,
      hasTag: tagged.length > 0 && hasTag(path),
      isWatched: finishers.size >= Math.max(new Set(viewers).size, 1),
      playedAt: own.length > 0 ? Math.max(...own.map(({ at = 0 }) => at)) : undefined,
      ahead: ahead.get(path),
    };
  });
}
