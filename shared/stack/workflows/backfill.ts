import { DAY_MS } from "../../base/text/units.ts";
import { displayName } from "../arr/records.ts";
import type { BackfillReport, BackfillSearch } from "./schemas.ts";

/** A film, or with `seriesId` an episode. */
export type Wanted = {
  id?: number;
  title?: string | null;
  year?: number;
  isAvailable?: boolean;
  lastSearchTime?: string | null;
  seriesId?: number;
  seasonNumber?: number;
  episodeNumber?: number;
  series?: { title?: string | null };
};

export type Backlog = {
  instance: string;
  wanted: Wanted[];
  downloading: Set<number>;
  /** By id, when playfit last searched for it. Older versions of the Arr keep no such time. */
  searched: Map<number, string>;
  indexers: number;
};

export type PlannedSearch = BackfillSearch & { ids: number[]; command: { name: string } & Record<string, unknown> };

type Due = Wanted & { id: number; lastSearched: string };
type Terms = { limit: number; pause: number; restDays: number; now: number; only?: string[] };

/** Like Sonarr's own search for missing episodes, it asks for the season where several are wanted. */
function searchFor(instance: string, first: Due, items: Due[]): PlannedSearch {
  const { id, seriesId, seasonNumber, series = {} } = first;
  const ids = items.map((item) => item.id);
  const lastSearched = items.map((item) => item.lastSearched).sort()[0] || undefined;
  const search = (key: string, name = `number ${id}`, command: PlannedSearch["command"]): PlannedSearch => ({
    key: `${instance}/${key}`,
    instance,
    name,
    items: ids.length,
    lastSearched,
    status: "planned",
    ids,
    command,
  });
  if (seriesId === undefined)
    return search(`film/${id}`, displayName(first, []), { name: "MoviesSearch", movieIds: ids });
  if (items.length === 1)
    return search(`episode/${id}`, displayName(series, [first]), { name: "EpisodeSearch", episodeIds: ids });
  const command = { name: "SeasonSearch", seriesId, seasonNumber };
  return search(`season/${seriesId}/${seasonNumber}`, `${series.title}, season ${seasonNumber}`, command);
}

function searchesFor(instance: string, due: readonly Due[]): PlannedSearch[] {
  const groups = new Map<string, [Due, ...Due[]]>();
  for (const item of due) {
    // Specials come in no packs.
    const key = item.seasonNumber ? `${item.seriesId}/${item.seasonNumber}` : String(item.id);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return [...groups.values()].map((items) => searchFor(instance, items[0], items));
}

/** What has waited longest goes first, and the instances take turns, so that runs work through the whole backlog. */
export function planBackfill(
  backlogs: readonly Backlog[],
  { limit, pause, restDays, now, only }: Terms,
): { searches: PlannedSearch[]; estimate: BackfillReport["estimate"] } {
  const counts = { wanted: 0, downloading: 0, unreleased: 0, resting: 0 };
  const ranked = backlogs.flatMap(({ instance, wanted, downloading, searched, indexers }) => {
    const due: Due[] = [];
    for (const [id, item] of new Map(wanted.map((each) => [each.id ?? 0, each]))) {
      const lastSearched = [item.lastSearchTime ?? "", searched.get(id) ?? ""].sort()[1] ?? "";
      counts.wanted++;
      if (downloading.has(id)) counts.downloading++;
      else if (item.isAvailable === false) counts.unreleased++;
      else if (now - Date.parse(lastSearched) < restDays * DAY_MS) counts.resting++;
      else due.push({ ...item, id, lastSearched });
    }
    return searchesFor(instance, due)
      .sort((a, b) => (a.lastSearched ?? "").localeCompare(b.lastSearched ?? ""))
      .map((search, turn) => ({ search, turn, indexers }));
  });
  const chosen = ranked
    .filter(({ search }) => only?.includes(search.key) ?? true)
    .sort((a, b) => a.turn - b.turn)
    .slice(0, limit);
  const itemsIn = (some: typeof ranked): number => some.reduce((sum, { search }) => sum + search.items, 0);
  return {
    searches: chosen.map(({ search }) => search),
    estimate: {
      ...counts,
      later: itemsIn(ranked) - itemsIn(chosen),
      pause,
      queries: chosen.reduce((sum, { indexers }) => sum + indexers, 0),
      seconds: Math.max(chosen.length - 1, 0) * pause,
    },
  };
}
