import { type QueryParams, type RouteRequest, type Routes, reply } from "../server.ts";
import { allById, byId, idsOf, isTrue, readRoutes } from "./api.ts";
import { pendingRenames, showRename } from "./rename.ts";
import { showEpisode, showExtra, showFile, showTitle } from "./resources.ts";
import type { EpisodeRow, RadarrApi, SonarrApi } from "./rows.ts";
import type { ArrState } from "./state.ts";

function episodeRoutes(arr: ArrState): Routes {
  function find({ seriesId, seasonNumber, episodeIds, episodeFileId }: QueryParams): EpisodeRow[] {
    const inSeason = ({ season }: EpisodeRow) => seasonNumber === undefined || season === Number(seasonNumber);
    if (seriesId) return arr.episodes.filter(({ titleId }) => titleId === Number(seriesId)).filter(inSeason);
    if (episodeIds) return allById(arr.episodes, idsOf(episodeIds));
    if (episodeFileId) return arr.episodes.filter(({ fileId }) => fileId === Number(episodeFileId));
    arr.violations.push("GET /episode needs seriesId, episodeIds or episodeFileId");
    throw reply(400, { message: "seriesId or episodeIds must be provided" });
  }

  return {
    "GET /episode": ({ query }) =>
      find(query).map((row) => ({
        ...showEpisode(row),
        series: isTrue(query.includeSeries) ? showTitle(arr, byId(arr.titles, row.titleId)) : null,
        episodeFile: isTrue(query.includeEpisodeFile) && row.fileId ? showFile(arr, byId(arr.files, row.fileId)) : null,
      })),
    "GET /episode/:id": ({ id }) => showEpisode(byId(arr.episodes, id)),
    "PUT /episode/monitor": ({ body }: RouteRequest<SonarrApi["EpisodesMonitoredResource"]>) => {
      const episodes = allById(arr.episodes, idsOf(body.episodeIds));
      for (const episode of episodes) episode.monitored = body.monitored ?? false;
      return reply(202, episodes.map(showEpisode));
    },
  };
}

function movieRoutes(arr: ArrState): Routes {
  return {
    "GET /extrafile": ({ query }) =>
      arr.extras.filter(({ titleId }) => titleId === Number(query.movieId)).map((extra) => showExtra(arr, extra)),
    "PUT /movie/editor": ({ body }: RouteRequest<RadarrApi["MovieEditorResource"]>) => {
      const edited = allById(arr.titles, idsOf(body.movieIds)).map((movie) => {
        movie.monitored = body.monitored ?? movie.monitored;
        movie.qualityProfileId = body.qualityProfileId ?? movie.qualityProfileId;
        const others = body.applyTags === "replace" ? [] : movie.tags.filter((tag) => !body.tags?.includes(tag));
        if (body.tags) movie.tags = body.applyTags === "remove" ? others : [...others, ...body.tags];
        return showTitle(arr, movie);
      });
      return reply(202, edited);
    },
  };
}

export function titleRoutes(arr: ArrState): Routes {
  return {
    ...readRoutes(arr.words.title, arr.titles, (title) => showTitle(arr, title)),
    ...(arr.isSonarr ? episodeRoutes(arr) : movieRoutes(arr)),
    "GET /rename": ({ query }) =>
      idsOf(query[`${arr.words.title}Id`] ?? 0)
        .flatMap((id) => pendingRenames(arr, byId(arr.titles, id)))
        .filter(({ file }) => query.seasonNumber === undefined || file.season === Number(query.seasonNumber))
        .map((rename) => showRename(arr, rename)),
  };
}
