import { rmSync } from "node:fs";
import { type RouteRequest, type Routes, reply } from "../server.ts";
import { byId, insert, isTrue, remove } from "./api.ts";
import { showTitle } from "./resources.ts";
import type { ImportListRow, SonarrApi, TitleRow } from "./rows.ts";
import { type ArrState, filesOf } from "./state.ts";

function movieRoutes(arr: ArrState): Routes {
  function listedMovies() {
    const lists = arr.importLists.filter(({ enabled }) => enabled);
    return [...new Set(lists.flatMap(({ tmdbIds }) => tmdbIds))].map((tmdbId) => ({
      tmdbId,
      isExisting: arr.titles.some((title) => showTitle(arr, title).tmdbId === tmdbId),
      lists: lists.filter(({ tmdbIds }) => tmdbIds.includes(tmdbId)).map(({ id }) => id),
    }));
  }

  return {
    "GET /importlist": () => arr.importLists.map(({ tmdbIds, ...list }) => list),
    "GET /importlist/movie": listedMovies,
    "DELETE /movie/:id": ({ id, query }) => {
      const movie = byId(arr.titles, id);
      if (!arr.expectsDeletes) arr.violations.push(`DELETE of movie ${id} removed "${movie.title}"`);
      if (isTrue(query.deleteFiles)) rmSync(arr.localPath(movie), { recursive: true, force: true });
      for (const file of filesOf(arr, movie)) remove(arr.files, file);
      remove(arr.titles, movie);
      return reply(200);
    },
  };
}

type SentSeries = Omit<SonarrApi["SeriesResource"], "seasons"> & {
  seasons?: { seasonNumber: number; monitored: boolean }[];
};

function seriesRoutes(arr: ArrState): Routes {
  return {
    "PUT /series/:id": ({ id, body }: RouteRequest<SentSeries>) => {
      const series = byId(arr.titles, id);
      const before = showTitle(arr, series);
      const lost = ["path", "qualityProfileId", "tags", "monitored", "seasons"].filter((name) => !(name in body));
      if (lost.length > 0) arr.violations.push(`PUT /series/${id} wiped ${lost.join(", ")}`);
      for (const { seasonNumber, monitored } of body.seasons ?? []) {
        // The episodes follow their season only when its own flag changes.
        if (before.seasons?.find((each) => each.seasonNumber === seasonNumber)?.monitored === monitored) continue;
        series.seasons[seasonNumber] = { ...series.seasons[seasonNumber], monitored };
        for (const episode of arr.episodes) {
          if (episode.titleId === id && episode.season === seasonNumber) episode.monitored = monitored;
        }
      }
      Object.assign(series, { monitored: body.monitored ?? false, tags: body.tags ?? [] });
      return reply(202, showTitle(arr, series));
    },
  };
}

/** A delete counts as a violation unless the fake was made with `expectsDeletes`. */
export const ruleRoutes = (arr: ArrState): Routes => (arr.isSonarr ? seriesRoutes(arr) : movieRoutes(arr));

export const ruleControls = (arr: ArrState) => ({
  /** Gives the live row, so that a test can change its `tmdbIds`. */
  addImportList(fields?: Partial<ImportListRow>): ImportListRow {
    return insert(arr.importLists, {
      id: arr.nextId("importList"),
      name: "Trakt",
      enabled: true,
      tmdbIds: [],
      ...fields,
    });
  },
  /** Its id at TMDB or TVDB. */
  catalogueIdOf(title: TitleRow): number | undefined {
    const { tmdbId, tvdbId } = showTitle(arr, title);
    return tvdbId ?? tmdbId;
  },
});
