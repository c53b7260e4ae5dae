import type { QueryParams, Routes } from "../server.ts";
import { byId, idsOf, isTrue, listOf, oldestFirst, pagedByDate, timestamp } from "./api.ts";
import { showEpisode, showTitle } from "./resources.ts";
import type { DatedRow, DateLike, Fields, HistoryRow, MediaFileRow } from "./rows.ts";
import { type ArrState, episodesOf } from "./state.ts";

/** Sonarr writes a row for each episode, so one file can appear several times. */
export function addHistory(arr: ArrState, file: MediaFileRow, eventType: string, data: Fields, date?: DateLike): void {
  for (const episode of arr.isSonarr ? episodesOf(arr, file) : [undefined]) {
    arr.history.push({
      id: arr.nextId("history"),
      [`${arr.words.title}Id`]: file.titleId,
      episodeId: episode?.id,
      sourceTitle: file.sceneName ?? file.relativePath,
      quality: file.quality,
      date: timestamp(date),
      eventType,
      data,
    });
  }
}

export function historyRoutes(arr: ArrState): Routes {
  const { title, Title } = arr.words;
  const eventNumbers: Record<string, number> = arr.words.historyEvents;

  function rowsFor(query: QueryParams): DatedRow[] {
    const types = listOf(query.eventType);
    const titleIds = idsOf(query[`${title}Ids`]);
    const isType = ({ eventType }: HistoryRow) =>
      types.includes(eventType) || types.includes(String(eventNumbers[eventType]));
    return arr.history
      .filter((row) => types.length === 0 || isType(row))
      .filter((row) => titleIds.length === 0 || titleIds.some((id) => id === row[`${title}Id`]))
      .filter((row) => !query.episodeId || row.episodeId === Number(query.episodeId))
      .map((row) => ({
        ...row,
        [title]: isTrue(query[`include${Title}`]) ? showTitle(arr, byId(arr.titles, row[`${title}Id`])) : null,
        episode: arr.isSonarr && isTrue(query.includeEpisode) ? showEpisode(byId(arr.episodes, row.episodeId)) : null,
      }));
  }

  return {
    "GET /history": ({ query }) =>
      pagedByDate(
        rowsFor(query).filter((row) => !query.downloadId || row.downloadId === query.downloadId),
        query,
      ),
    "GET /history/since": ({ query }) =>
      oldestFirst(rowsFor(query)).filter(({ date }) => new Date(date) >= new Date(query.date?.toString() ?? 0)),
  };
}
