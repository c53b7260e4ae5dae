import { isInside, nameOf } from "../paths.ts";
import { addQueueItem } from "./queue.ts";

/** Names that an Arr leaves out of a listing of folders. */
const HIDDEN = /^(boot|cache|caches|recovery|recycler|trash|windows|\$recycle\.bin|@eadir|#recycle)$/i;

const CLIENTS = {
  qBittorrent: { implementation: "QBittorrent", protocol: "torrent", host: "qbittorrent", port: 8080 },
  SABnzbd: { implementation: "Sabnzbd", protocol: "usenet", host: "sabnzbd", port: 8080 },
};

/** `disk` is what the Arr sees beside its library: whole paths, those of folders with their last separator. */
function stateOf(arr) {
  arr.paths ??= { disk: [arr.remoteRoot + arr.native("/")], clients: [] };
  return arr.paths;
}

export const hasFolder = (arr, path) =>
  stateOf(arr).disk.some((each) => each !== path.replace(/[\\/]$/, "") && isInside(path, each));

function listing(arr, { path = "", includeFiles }) {
  const separator = arr.native("/");
  // What follows the last separator is a name that the user is still typing.
  const folder = path ? path.slice(0, path.lastIndexOf(separator) + 1) : arr.isWindows ? "" : "/";
  if (path && !folder) return { directories: [], files: [] };
  const below = stateOf(arr).disk.filter((each) => each.startsWith(folder) && each !== folder);
  const paths = [
    ...new Set(below.map((each) => each.slice(0, each.indexOf(separator, folder.length) + 1 || undefined))),
  ];
  const entries = paths.sort().map((each) => {
    const isFolder = each.endsWith(separator);
    return { type: isFolder ? "folder" : "file", name: nameOf(isFolder ? each.slice(0, -1) : each), path: each };
  });
  return {
    directories: entries.filter(({ type, name }) => type === "folder" && !HIDDEN.test(name)),
    files: includeFiles === "true" ? entries.filter(({ type }) => type === "file") : [],
  };
}

export const pathRoutes = (arr) => ({
  "GET /downloadclient": () => stateOf(arr).clients,
  "GET /filesystem": ({ query }) => listing(arr, query),
});

export const pathControls = (arr) => ({
  /** The live list, so that a test can add to it and take from it. */
  disk: stateOf(arr).disk,

  addDownloadClient(app = "qBittorrent", given = {}) {
    const { clients } = stateOf(arr);
    const {
      name = app,
      enable = true,
      category = arr.isSonarr ? "tv" : "movies",
      host,
      port,
      ...rest
    } = { ...CLIENTS[app], ...given };
    const values = { host, port, password: "********", [arr.isSonarr ? "tvCategory" : "movieCategory"]: category };
    const fields = Object.entries(values).map(([name, value], order) => ({ order, name, value }));
    clients.push({ id: clients.length + 1, name, enable, ...rest, fields, tags: [] });
    return clients.at(-1);
  },

  /** A finished download that the Arr could not import. `outputPath` has been through its mappings. */
  addStuckImport: (
    outputPath,
    { message = `No files found are eligible for import in ${outputPath}`, ...fields } = {},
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
