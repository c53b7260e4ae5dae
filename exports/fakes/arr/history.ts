import { byId, idsOf, isTrue, oldestFirst, pagedByDate, timestamp } from "./api.ts";
import { showEpisode, showTitle } from "./resources.ts";
import { episodesOf } from "./state.ts";

/** Sonarr writes a row for each episode, so one file can appear several times. */
export function addHistory(arr, file, eventType, data, date?) {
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

export function historyRoutes(arr) {
  const { title, Title, historyEvents } = arr.words;

  function rowsFor(query) {
    const [types, titleIds] = [[query.eventType ?? []].flat(), idsOf(query[`${title}Ids`])];
    const isType = ({ eventType }) => types.includes(eventType) || types.includes(String(historyEvents[eventType]));
    return arr.history
      .filter((row) => types.length === 0 || isType(row))
      .filter((row) => titleIds.length === 0 || titleIds.includes(row[`${title}Id`]))
      .filter((row) => !query.episodeId || row.episodeId === Number(query.episodeId))
      .map((row) => ({
        ...row,
        [title]: isTrue(query[`include${Title}`]) ? showTitle(arr, byId(arr.titles, row[`${title}Id`])) : null,
        episode: arr.isSonarr && isTrue(query.includeEpisode) ? showEpisode(byId(arr.episodes, row.episodeId)) : null,
      }));
  }

  return {
    "GET /history": ({ query }) => pagedByDate(rowsFor(query), query),
    "GET /history/since": ({ query }) =>
      oldestFirst(rowsFor(query)).filter(({ date }) => new Date(date) >= new Date(query.date ?? 0)),
  };
}
