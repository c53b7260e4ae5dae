const COMMON_LANGUAGES =
  "Unknown,English,French,Spanish,German,Italian,Danish,Dutch,Japanese,Icelandic,Chinese,Russian,Polish,Vietnamese," +
  "Swedish,Norwegian,Finnish,Turkish,Portuguese,Flemish,Greek,Korean,Hungarian,Hebrew,Lithuanian,Czech";
const LATER_LANGUAGES = {
  sonarr: "Arabic,Hindi,Bulgarian,Malayalam,Ukrainian,Slovak,Thai,Portuguese (Brazil),Spanish (Latino),Romanian",
  radarr:
    "Hindi,Romanian,Thai,Bulgarian,Portuguese (Brazil),Arabic,Ukrainian,Persian,Bengali,Slovak,Latvian,Spanish (Latino)",
};

export function languagesOf(app, isV3) {
  const real = `${COMMON_LANGUAGES},${LATER_LANGUAGES[app]}`.split(",").map((name, id) => ({ id, name }));
  if (isV3) return real.slice(0, 31);
  return [{ id: -2, name: "Original" }, ...(app === "radarr" ? [{ id: -1, name: "Any" }] : []), ...real];
}

// Name, Sonarr's id and source, Radarr's id and source. Worst first.
const QUALITIES = [
  ["Unknown", 0, "unknown", 0, "unknown"],
  ["SDTV", 1, "television", 1, "tv"],
  ["DVD", 2, "dvd", 2, "dvd"],
  ["WEBDL-480p", 8, "web", 8, "webdl"],
  ["Bluray-480p", 13, "bluray", 20, "bluray"],
  ["HDTV-720p", 4, "television", 4, "tv"],
  ["WEBRip-720p", 14, "webRip", 14, "webrip"],
  ["WEBDL-720p", 5, "web", 5, "webdl"],
  ["Bluray-720p", 6, "bluray", 6, "bluray"],
  ["HDTV-1080p", 9, "television", 9, "tv"],
  ["WEBRip-1080p", 15, "webRip", 15, "webrip"],
  ["WEBDL-1080p", 3, "web", 3, "webdl"],
  ["Bluray-1080p", 7, "bluray", 7, "bluray"],
  ["Remux-1080p", 20, "blurayRaw", 30, "bluray"],
  ["HDTV-2160p", 16, "television", 16, "tv"],
  ["WEBRip-2160p", 17, "webRip", 17, "webrip"],
  ["WEBDL-2160p", 18, "web", 18, "webdl"],
  ["Bluray-2160p", 19, "bluray", 19, "bluray"],
  ["Remux-2160p", 21, "blurayRaw", 31, "bluray"],
];

export const sonarrQualityName = (name) => name.replace(/^Remux-(\d+p)$/, "Bluray-$1 Remux");

export const qualitiesOf = (app) =>
  QUALITIES.map(([name, sonarrId, sonarrSource, id, source]) => {
    const resolution = Number(/(\d+)p/.exec(name)?.[1] ?? (name === "Unknown" ? 0 : 480));
    if (app === "sonarr") return { id: sonarrId, name: sonarrQualityName(name), source: sonarrSource, resolution };
    const modifier = name.startsWith("Remux") ? "remux" : "none";
    return { id, name, source, resolution: name === "DVD" ? 0 : resolution, modifier };
  });

export const VIDEO_EXTENSION =
  /\.(3gp|asf|avi|bin|dat|divx|flv|ifo|img|iso|m2ts|m2v|m3u|m4v|mkv|mov|mp4|mpeg|mpg|ogm|ogv|rmvb|strm|ts|vob|webm|wmv|wtv)$/i;
export const SUBTITLE_EXTENSION = /\.(aqt|ass|idx|jss|psb|rt|smi|srt|ssa|sub|sup|txt|utf|utf8|vtt)$/i;
export const SKIPPED_FILE =
  /^(\._|\.unmanic|\.DS_Store$|Thumbs\.db$)|-(trailer|other|behindthescenes|deleted|featurette|interview|scene|short)\.[^.]+$/i;
export const SKIPPED_FOLDER =
  /^(\..*|@eaDir|Plex Versions|extras|extrafanart|behind the scenes|deleted scenes|featurettes|interviews|other|scenes|samples|shorts|trailers)$/i;

/** What the two apps call the same things, and the versions in which their behaviour changed. */
export const APPS = {
  sonarr: {
    name: "Sonarr",
    latest: "4.0.19.2979",
    title: "series",
    Title: "Series",
    file: "episodeFile",
    File: "EpisodeFile",
    libraryPathSince: "4.0.9.2257",
    headersSince: "4.0.10.2656",
    historyEvents: { grabbed: 1, downloadFolderImported: 3, episodeFileDeleted: 5, episodeFileRenamed: 6 },
  },
  radarr: {
    name: "Radarr",
    latest: "6.0.4.10291",
    title: "movie",
    Title: "Movie",
    file: "movieFile",
    File: "MovieFile",
    libraryPathSince: "5.10.1.9125",
    headersSince: "5.16.0.9485",
    historyEvents: { grabbed: 1, downloadFolderImported: 3, movieFileDeleted: 6, movieFileRenamed: 8 },
  },
};
