import type { RouteRequest, Routes } from "../server.ts";
import { byId, insert, timestamp } from "./api.ts";
import { guess } from "./names.ts";
import { formatsOf } from "./profiles.ts";
import { showTitle } from "./resources.ts";
import type { DateLike, Fields, FileQuality, HistoryRow, TitleRow } from "./rows.ts";
import type { ArrState } from "./state.ts";

export type NewRelease = Fields & { name: string; rejections?: string[] };
export type NewGrab = Fields & { name: string; eventType?: string; date?: DateLike; data?: Fields };

const plain = (text: string) => text.toLowerCase().replace(/[^a-z0-9]/g, "");

function qualityIn(arr: ArrState, name: string): FileQuality {
  return arr.quality(guess(`${name}.nzb`).quality);
}

/** What the Arr works out from a release's name, for one of its titles. */
function graded(arr: ArrState, title: TitleRow, name: string): Fields {
  const { releaseGroup, edition } = guess(`${name}.nzb`);
  const quality = qualityIn(arr, name);
  const file = { titleId: title.id, sceneName: name, relativePath: name, languages: [title.originalLanguage] };
  return { quality, ...(!arr.isV3 && formatsOf(arr, { ...file, quality, releaseGroup, edition })) };
}

/** Its download link holds a key, as a real indexer's does. */
export function addRelease(
  { releases }: ArrState,
  title: TitleRow,
  { name, rejections = [], ...fields }: NewRelease,
): void {
  const guid = `https://indexer.example/details/${releases.length + 1}`;
  const shown = { title: name, guid, indexer: "Open Indexer", protocol: "torrent", size: 4e9, rejections };
  const decision = { approved: rejections.length === 0, rejected: rejections.length > 0, temporarilyRejected: false };
  releases.push({ title, shown: { ...shown, ...decision, downloadUrl: `${guid}?passkey=indexer-secret`, ...fields } });
}

export function addGrab(
  arr: ArrState,
  title: TitleRow,
  { name, eventType = "grabbed", date, data, ...fields }: NewGrab,
): HistoryRow {
  const id = arr.nextId("history");
  const episodeId = arr.episodes.find(({ titleId }) => titleId === title.id)?.id;
  return insert(arr.history, {
    id,
    [`${arr.words.title}Id`]: title.id,
    episodeId,
    sourceTitle: name,
    downloadId: `GRAB${id}`,
    eventType,
    date: timestamp(date),
    ...graded(arr, title, name),
    ...fields,
    data: { indexer: "Open Indexer", downloadUrl: "https://indexer.example/get?passkey=indexer-secret", ...data },
  });
}

export function releaseRoutes(arr: ArrState): Routes {
  function parse({ query }: RouteRequest): Fields {
    const name = String(query.title ?? "");
    const title = arr.titles.find((row) => plain(name).startsWith(plain(row.title)));
    const info = { [arr.isSonarr ? "parsedEpisodeInfo" : "parsedMovieInfo"]: { quality: qualityIn(arr, name) } };
    if (!title) return { title: name, ...info };
    return {
      title: name,
      ...info,
      [arr.words.title]: showTitle(arr, title),
      ...graded(arr, title, name),
      quality: null,
    };
  }

  function search({ query }: RouteRequest) {
    if (!query.episodeId && !query.movieId) arr.violations.push("GET /release without an id reads every RSS feed");
    const titleId = arr.isSonarr ? byId(arr.episodes, Number(query.episodeId)).titleId : Number(query.movieId);
    return arr.releases
      .filter(({ title }) => title.id === titleId)
      .map(({ title, shown }) => ({ ...graded(arr, title, shown.title), ...shown }));
  }

  return {
    "GET /parse": parse,
    "GET /release": search,
  };
}
