import { join } from "node:path";
import { definitionsOf, sonarrQualityName } from "./qualities.ts";
import { APPS, languagesOf } from "./tables.ts";

const TABLES = `titles episodes files extras history commands connections deliveries queue removals tags health
  qualityProfiles customFormats languageProfiles releaseProfiles indexers definitions remotePathMappings violations`.split(
  /\s+/,
);

function named(rows, name) {
  const row = rows.find((row) => row.name.toLowerCase() === name.toLowerCase());
  if (!row) throw new Error(`The fake has no "${name}". It has: ${rows.map((row) => row.name).join(", ")}`);
  return row;
}

/** The database of one instance. Relative paths are kept with forward slashes and translated on the way out. */
export function createState(app, options) {
  const { root, remoteRoot = root ?? "/library", version = APPS[app].latest } = options;
  const atLeast = (other) => version.localeCompare(other, "en", { numeric: true }) >= 0;
  const isSonarr = app === "sonarr";
  const isV3 = isSonarr && !atLeast("4");
  const separator = /^([a-z]:|\\\\)/i.test(remoteRoot) ? "\\" : "/";
  const native = (path) => path.replaceAll("/", separator);
  const languages = languagesOf(app, isV3);
  const qualities = definitionsOf(app, isV3).map(({ quality }) => quality);
  const lastIds = { title: 10, file: 100, episode: 500 };
  const closing = new AbortController();

  return {
    urlBase: "",
    apiKey: `${app}-key`.padEnd(32, "0"),
    instanceName: APPS[app].name,
    unmonitorDeleted: false,
    commandDelayMs: 20,
    extrasDelayMs: 100,
    defaultProfiles: false,
    staleSizesMs: 0,
    ...Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined)),
    ...Object.fromEntries(TABLES.map((name) => [name, []])),
    app,
    words: APPS[app],
    version,
    atLeast,
    isSonarr,
    isV3,
    remoteRoot,
    isWindows: separator === "\\",
    languages,
    qualities,
    settings: {},
    lastIds,
    closing,
    nextId(kind) {
      lastIds[kind] = (lastIds[kind] ?? 0) + 1;
      return lastIds[kind];
    },
    /** Never settles once the fake is closed, so no work outlives its folder. */
    sleep: (ms) => new Promise((resolve) => setTimeout(() => closing.signal.aborted || resolve(), ms).unref()),
    native,
    localPath: (title, relativePath = "") => join(root, title.folder, relativePath),
    remotePath: (title, relativePath?) =>
      [remoteRoot.replace(/[\\/]$/, ""), native(title.folder), ...(relativePath ? [native(relativePath)] : [])].join(
        separator,
      ),
    downloadPath: (name) => (separator === "/" ? `/downloads/${name}` : `C:\\Downloads\\${name}`),
    language: (value) => (typeof value === "string" ? named(languages, value) : value),
    quality(value) {
      if (typeof value !== "string") return value;
      const quality = named(qualities, isSonarr ? sonarrQualityName(value) : value);
      return { quality, revision: { version: 1, real: 0, isRepack: false } };
    },
  };
}

export const filesOf = (arr, title) => arr.files.filter((file) => file.titleId === title.id);
export const titleOf = (arr, row) => arr.titles.find((title) => title.id === row.titleId);
export const episodesOf = (arr, file) => arr.episodes.filter((episode) => episode.fileId === file.id);

/** The rows that point at a file and carry its `monitored` flag: its episodes, or its movie. */
export const ownersOf = (arr, file) =>
  (arr.isSonarr ? arr.episodes : arr.titles).filter((owner) => owner.fileId === file.id);
