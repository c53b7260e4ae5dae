import type { components as Radarr } from "../arr/generated/radarr-v3.d.ts";
import type { components as Sonarr } from "../arr/generated/sonarr-v3.d.ts";
import { dateFact, type Item } from "./model.ts";

export type Movie = Radarr["schemas"]["MovieResource"] & { id: number };
export type Series = Sonarr["schemas"]["SeriesResource"] & { id: number };
export type TagNames = ReadonlyMap<number, string>;

/** A tag without a name could be the one that protects the item, so then its tags are unknown. */
function tagsOf({ tags }: Movie | Series, names: TagNames): string[] | undefined {
  const labels = tags?.map((id) => names.get(id));
  return labels?.every((label) => label !== undefined) ? labels : undefined;
}

const titleOf = ({ title, year }: Movie | Series): string => (year ? `${title} (${year})` : (title ?? ""));

export function movieItem(instance: string, movie: Movie, tags: TagNames): Item {
  const bytes = movie.sizeOnDisk ?? movie.statistics?.sizeOnDisk ?? movie.movieFile?.size ?? 0;
  return {
    target: "radarr",
    instance,
    id: movie.id,
    catalogueId: movie.tmdbId,
    title: titleOf(movie),
    bytes,
    facts: {
      "radarr.added": dateFact(movie.added),
      "radarr.digital_release": dateFact(movie.digitalRelease),
      "radarr.physical_release": dateFact(movie.physicalRelease),
      "radarr.size_on_disk": bytes,
      "radarr.has_file": movie.hasFile ?? Boolean(movie.movieFileId),
      "radarr.monitored": movie.monitored,
      "radarr.tags": tagsOf(movie, tags),
      "radarr.genres": movie.genres ?? null,
      "radarr.status": movie.status ?? null,
      // An unknown year is sent as 0, which is less than any other.
      "radarr.year": movie.year || null,
      "radarr.path": movie.path ?? null,
    },
  };
}

/** Without the specials. */
export function seasonItems(instance: string, series: Series, tags: TagNames): Item[] {
  const seasons = (series.seasons ?? []).filter(({ seasonNumber }) => seasonNumber);
  return seasons.map(({ seasonNumber, monitored, statistics }) => ({
    target: "sonarr",
    instance,
    id: series.id,
    season: seasonNumber,
    catalogueId: series.tvdbId,
    title: `${titleOf(series)}, season ${seasonNumber}`,
    bytes: statistics?.sizeOnDisk ?? 0,
    facts: {
      "sonarr.tags": tagsOf(series, tags),
      "sonarr.genres": series.genres ?? null,
      "sonarr.status": series.status ?? null,
      "sonarr.year": series.year || null,
      "sonarr.path": series.path ?? null,
      "sonarr.season.monitored": monitored,
      "sonarr.season.season_number": seasonNumber,
      "sonarr.season.episode_count": statistics?.episodeCount,
      "sonarr.season.episode_file_count": statistics?.episodeFileCount,
      "sonarr.season.has_file": statistics && Boolean(statistics.episodeFileCount),
      "sonarr.season.size_on_disk": statistics?.sizeOnDisk,
      "sonarr.season.next_airing": statistics && dateFact(statistics.nextAiring),
      "sonarr.season.previous_airing": statistics && dateFact(statistics.previousAiring),
    },
  }));
}
