import { folderOf, nameOf } from "../../base/paths/names.ts";

/** A daily show's season is its year, and its number the month and day. */
export type Episode = { title: string; season: number; number: number };

const FORMS = [
  /(?<![a-z\d])s(\d{1,4})[ ._]?e(\d{1,4})/i,
  /(?<![a-z\d])(\d{1,2})x(\d{2,3})(?!\d)/i,
  /(?<!\d)((?:19|20)\d\d)[-. ]([01]\d[-. ][0-3]\d)(?!\d)/,
];

/** "Season 2" in any language, which says nothing of the series. */
const PLAIN_SEASON =
  /^(?:(?:season|series|staffel|saison|seizoen|stagione|temporada|s[äæe]song|sæson|sezon|s)[ ._-]*)?\d{1,4}$/iu;
/** Also a release's folder, such as Show.S02.1080p. */
const NAMES_SEASON = /(?<![a-z\d])(?:s|season[ ._-]*)\d{1,4}(?!\d)/i;

/** By the file's name. */
export function episodeOf(path: string): Episode | undefined {
  const name = nameOf(path);
  const match = FORMS.map((form) => form.exec(name)).find(Boolean);
  if (!match) return undefined;
  const [, season = "", number = ""] = match;
  const title = name.slice(0, match.index).replace(/[^\p{L}\d]/gu, "");
  return { title: title.toLowerCase(), season: Number(season), number: Number(number.replace(/\D/g, "")) };
}

const isInPlainSeason = (path: string): boolean => PLAIN_SEASON.test(nameOf(folderOf(path)));

/** The folder under which the other episodes lie. It may hold other series too. */
export function seriesFolderOf(path: string): string {
  const folder = folderOf(path);
  return isInPlainSeason(path) || NAMES_SEASON.test(nameOf(folder)) ? folderOf(folder) : folder;
}

/** In folders of seasons, the files' names may come from different releases. */
export function isSameSeries(one: string, other: string): boolean {
  const [a, b] = [episodeOf(one), episodeOf(other)];
  if (!a || !b || seriesFolderOf(one) !== seriesFolderOf(other)) return false;
  return a.title === b.title || (isInPlainSeason(one) && isInPlainSeason(other));
}

const inOrder = (a: Episode, b: Episode): number => a.season - b.season || a.number - b.number;

/** The first `count` of `others` that follow this episode in its series. Nothing follows a film or a special. */
export function episodesAfter(path: string, others: Iterable<string>, count: number): string[] {
  const own = episodeOf(path);
  if (!own || own.season === 0) return [];
  const later = [...others].flatMap((other) => {
    const episode = episodeOf(other);
    return episode && inOrder(episode, own) > 0 && isSameSeries(path, other) ? { ...episode, path: other } : [];
  });
  return later
    .sort(inOrder)
    .slice(0, count)
    .map((episode) => episode.path);
}
