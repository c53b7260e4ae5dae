import { remembered } from "../../base/text/remember.ts";
import { dateFact, type Item, type ItemFacts } from "./model.ts";

export type JellyfinItem = {
  Id: string;
  Type: string;
  ProviderIds?: { Tmdb?: string; Tvdb?: string };
  SeriesId?: string;
  ParentIndexNumber?: number;
  IndexNumber?: number;
  /** Of a file with several episodes. */
  IndexNumberEnd?: number;
  UserData?: { Played?: boolean; PlayCount?: number; LastPlayedDate?: string };
};

/** A film or a season. */
type Watched = { by: string[]; plays: number; lastPlayed: number | null; episodes?: Set<number | string> };
/** One user's, of a film or an episode. */
type Viewing = { of: Watched; played: boolean; count: number };

const keyOf = (id: string | number | undefined, season?: number): string =>
  season === undefined ? `${id}` : `${id}/${season}`;

/** More than this in one file is a misread name, such as a year. */
const MOST_IN_A_FILE = 100;

function addEpisodes(season: Watched, { Id, IndexNumber: first, IndexNumberEnd: last = 0 }: JellyfinItem): void {
  season.episodes ??= new Set();
  season.episodes.add(first ?? Id);
  if (first === undefined || last - first >= MOST_IN_A_FILE) return;
  for (let number = first + 1; number <= last; number++) season.episodes.add(number);
}

/** Who has watched what. Two copies of a film or an episode count as one. */
export class Watching {
  readonly users = new Set<string>();
  private readonly titles = new Map<string, Watched>();

  /** Once for each user, with all the films, series and episodes that they can see. */
  add(user: string, library: readonly JellyfinItem[]): void {
    this.users.add(user);
    const wholes = new Map<Watched, Viewing>();
    for (const viewing of this.viewingsIn(library)) {
      const whole = remembered(wholes, viewing.of, () => viewing);
      whole.played &&= viewing.played;
      whole.count = Math.min(whole.count, viewing.count);
    }
    for (const { of: title, played, count } of wholes.values()) {
      if (played) title.by.push(user);
      title.plays += count;
    }
  }

  private viewingsIn(library: readonly JellyfinItem[]): Iterable<Viewing> {
    const series = new Map<string | undefined, string | undefined>();
    for (const { Type, Id, ProviderIds } of library) if (Type === "Series") series.set(Id, ProviderIds?.Tvdb);
    const viewings = new Map<string, Viewing>();
    for (const item of library) {
      const { Type, Id, ProviderIds, SeriesId, ParentIndexNumber = 0, IndexNumber, UserData } = item;
      const isFilm = Type === "Movie";
      const id = isFilm ? ProviderIds?.Tmdb : series.get(SeriesId);
      if (!id) continue;
      const key = isFilm ? id : keyOf(id, ParentIndexNumber);
      const title = remembered(this.titles, key, (): Watched => ({ by: [], plays: 0, lastPlayed: null }));
      if (!isFilm) addEpisodes(title, item);
      const time = dateFact(UserData?.LastPlayedDate);
      if (time !== null) title.lastPlayed = Math.max(time, title.lastPlayed ?? time);

      const part = isFilm ? key : `${key}/${IndexNumber ?? Id}`;
      const viewing = remembered(viewings, part, (): Viewing => ({ of: title, played: false, count: 0 }));
      viewing.played ||= UserData?.Played === true;
      viewing.count += UserData?.PlayCount ?? 0;
    }
    return viewings.values();
  }

  factsOf({ catalogueId, season, facts }: Item): ItemFacts {
    const title = this.titles.get(keyOf(catalogueId, season));
    if (!title) return { "jellyfin.in_library": false };
    // Episodes that Jellyfin has yet to scan, or files under another season, would count as watched.
    if (title.episodes && title.episodes.size < Number(facts["sonarr.season.episode_file_count"]))
      return { "jellyfin.in_library": true };
    return {
      "jellyfin.in_library": true,
      "jellyfin.watched_by": title.by,
      "jellyfin.watched_by_all": title.by.length === this.users.size,
      "jellyfin.last_played": title.lastPlayed,
      "jellyfin.play_count": title.plays,
    };
  }
}
