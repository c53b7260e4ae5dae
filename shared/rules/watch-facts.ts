import { remembered } from "../text/remember.ts";
import { dateFact, type Facts, type Item } from "./model.ts";

export type JellyfinItem = {
  Id: string;
  Type: string;
  ProviderIds?: Record<string, string>;
  SeriesId?: string;
  ParentIndexNumber?: number;
  IndexNumber?: number;
  UserData?: { Played?: boolean; PlayCount?: number; LastPlayedDate?: string };
};

type Viewing = { played: boolean; count: number };
/** For each user, the film or each episode. */
type Viewings = { byUser: Map<string, Map<number | string, Viewing>>; lastPlayed: number | null };

const idAt = (provider: string, { ProviderIds = {} }: JellyfinItem): string | undefined =>
  Object.entries(ProviderIds).find(([name]) => name.toLowerCase() === provider)?.[1];

/** Who has watched what. Two copies of a film or an episode count as one. */
export class Watching {
  readonly users = new Set<string>();
  private readonly titles = new Map<string, Viewings>();

  /** All the films, series and episodes that the user can see. */
  add(user: string, library: readonly JellyfinItem[]): void {
    this.users.add(user);
    const series = new Map(
      library.filter(({ Type }) => Type === "Series").map((each) => [each.Id, idAt("tvdb", each)]),
    );
    for (const item of library) {
      const isFilm = item.Type === "Movie";
      const id = isFilm ? idAt("tmdb", item) : series.get(item.SeriesId ?? "");
      if (!id) continue;
      const key = isFilm ? `radarr ${id}` : `sonarr ${id} ${item.ParentIndexNumber}`;
      const title = remembered(this.titles, key, (): Viewings => ({ byUser: new Map(), lastPlayed: null }));
      const parts = remembered(title.byUser, user, () => new Map<number | string, Viewing>());
      const part = isFilm ? 0 : (item.IndexNumber ?? item.Id);
      const viewing = remembered(parts, part, () => ({ played: false, count: 0 }));
      viewing.played ||= item.UserData?.Played === true;
      viewing.count += item.UserData?.PlayCount ?? 0;
      const time = dateFact(item.UserData?.LastPlayedDate);
      if (time !== null) title.lastPlayed = Math.max(time, title.lastPlayed ?? time);
    }
  }

  factsOf({ target, catalogueId, season }: Item): Facts {
    const title = this.titles.get(`${target} ${catalogueId}${season === undefined ? "" : ` ${season}`}`);
    if (!title) return { "jellyfin.in_library": false };
    const watchers: string[] = [];
    let plays = 0;
    for (const [user, parts] of title.byUser) {
      const viewings = [...parts.values()];
      if (viewings.every(({ played }) => played)) watchers.push(user);
      plays += Math.min(...viewings.map(({ count }) => count));
    }
    return {
      "jellyfin.in_library": true,
      "jellyfin.watched_by": watchers,
      "jellyfin.watched_by_all": watchers.length === this.users.size,
      "jellyfin.last_played": title.lastPlayed,
      "jellyfin.play_count": plays,
    };
  }
}
