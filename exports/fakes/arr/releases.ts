import { byId, timestamp } from "./api.ts";
import { historyRoutes } from "./history.ts";
import { guess } from "./names.ts";
import { formatsOf } from "./profiles.ts";
import { showTitle } from "./resources.ts";

const plain = (text) => text.toLowerCase().replace(/[^a-z0-9]/g, "");

function qualityIn(arr, name) {
  return arr.quality(guess(`${name}.nzb`).quality);
}

/** What the Arr works out from a release's name, for one of its titles. */
function graded(arr, title, name) {
  const { releaseGroup, edition } = guess(`${name}.nzb`);
  const quality = qualityIn(arr, name);
  const file = { titleId: title.id, sceneName: name, relativePath: name, languages: [title.originalLanguage] };
  return { quality, ...(!arr.isV3 && formatsOf(arr, { ...file, quality, releaseGroup, edition })) };
}

/** Its download link holds a key, as a real indexer's does. */
export function addRelease(releases, title, { name, rejections = [], ...fields }) {
  const guid = `https://indexer.example/details/${releases.length + 1}`;
  const shown = { title: name, guid, indexer: "Open Indexer", protocol: "torrent", size: 4e9, rejections };
  const decision = { approved: rejections.length === 0, rejected: rejections.length > 0, temporarilyRejected: false };
  releases.push({ title, shown: { ...shown, ...decision, downloadUrl: `${guid}?passkey=indexer-secret`, ...fields } });
}

export function addGrab(arr, title, { name, eventType = "grabbed", date, data, ...fields }) {
  const id = arr.nextId("history");
  const episodeId = arr.episodes.find(({ titleId }) => titleId === title.id)?.id;
  arr.history.push({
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
  return arr.history.at(-1);
}

export function releaseRoutes(arr, releases) {
  function parse({ query: { title: name = "" } }) {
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

  function search({ query }) {
    if (!query.episodeId && !query.movieId) arr.violations.push("GET /release without an id reads every RSS feed");
    const titleId = arr.isSonarr ? byId(arr.episodes, Number(query.episodeId)).titleId : Number(query.movieId);
    return releases
      .filter(({ title }) => title.id === titleId)
      .map(({ title, shown }) => ({ ...graded(arr, title, shown.title), ...shown }));
  }

  return {
    "GET /parse": parse,
    "GET /release": search,
    "GET /history": (request) => {
      const { downloadId } = request.query;
      const history = arr.history.filter((row) => !downloadId || row.downloadId === downloadId);
      return historyRoutes({ ...arr, history })["GET /history"](request);
    },
  };
}
