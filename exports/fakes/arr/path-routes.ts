import { isInside, nameOf } from "../paths.ts";
import type { QueryParams, Routes } from "../server.ts";
import { insert } from "./api.ts";
import { addQueueItem } from "./queue.ts";
import type { Fields, OpenRow } from "./rows.ts";
import type { ArrState } from "./state.ts";

/** Names that an Arr leaves out of a listing of folders. */
const HIDDEN = /^(boot|cache|caches|recovery|recycler|trash|windows|\$recycle\.bin|@eadir|#recycle)$/i;

const CLIENTS = {
  qBittorrent: { implementation: "QBittorrent", protocol: "torrent", host: "qbittorrent", port: 8080 },
  SABnzbd: { implementation: "Sabnzbd", protocol: "usenet", host: "sabnzbd", port: 8080 },
};

export const hasFolder = (arr: ArrState, path: string): boolean =>
  arr.disk.some((each) => each !== path.replace(/[\\/]$/, "") && isInside(path, each));

function listing(arr: ArrState, query: QueryParams): object {
  const path = String(query.path ?? "");
  const separator = arr.native("/");
  // What follows the last separator is a name that the user is still typing.
  const folder = path ? path.slice(0, path.lastIndexOf(separator) + 1) : arr.isWindows ? "" : "/";
  if (path && !folder) return { directories: [], files: [] };
  const below = arr.disk.filter((each) => each.startsWith(folder) && each !== folder);
  const paths = [
    ...new Set(below.map((each) => each.slice(0, each.indexOf(separator, folder.length) + 1 || undefined))),
  ];
  const entries = paths.sort().map((each) => {
    const isFolder = each.endsWith(separator);
    return { type: isFolder ? "folder" : "file", name: nameOf(isFolder ? each.slice(0, -1) : each), path: each };
  });
  return {
    directories: entries.filter(({ type, name }) => type === "folder" && !HIDDEN.test(name)),
    files: query.includeFiles === "true" ? entries.filter(({ type }) => type === "file") : [],
  };
}

export const pathRoutes = (arr: ArrState): Routes => ({
  "GET /downloadclient": () => arr.downloadClients,
  "GET /filesystem": ({ query }) => listing(arr, query),
});

export const pathControls = (arr: ArrState) => ({
  /** The live list, so that a test can add to it and take from it. */
  disk: arr.disk,

  addDownloadClient(app: keyof typeof CLIENTS = "qBittorrent", given: Fields = {}): OpenRow {
    const client: Fields = { ...CLIENTS[app], ...given };
    const { name = app, enable = true, category = arr.isSonarr ? "tv" : "movies", host, port, ...rest } = client;
    const values = { host, port, password: "********", [arr.isSonarr ? "tvCategory" : "movieCategory"]: category };
    const fields = Object.entries(values).map(([name, value], order) => ({ order, name, value }));
    return insert(arr.downloadClients, { id: arr.downloadClients.length + 1, name, enable, ...rest, fields, tags: [] });
  },

  /** A finished download that the Arr could not import. `outputPath` has been through its mappings. */
  addStuckImport: (
    outputPath: string,
    { message = `No files found are eligible for import in ${outputPath}`, ...fields }: Fields = {},
  ) =>
    addQueueItem(arr, {
      [`${arr.words.title}Id`]: 1,
      title: nameOf(outputPath),
      outputPath,
      sizeleft: 0,
      status: "completed",
      trackedDownloadStatus: "warning",
      trackedDownloadState: "importPending",
      statusMessages: [{ title: nameOf(outputPath), messages: [message] }],
      ...fields,
    }),
});
