import type { LanguageRow } from "./rows.ts";

const COMMON_LANGUAGES =
  "Unknown,English,French,Spanish,German,Italian,Danish,Dutch,Japanese,Icelandic,Chinese,Russian,Polish,Vietnamese," +
  "Swedish,Norwegian,Finnish,Turkish,Portuguese,Flemish,Greek,Korean,Hungarian,Hebrew,Lithuanian,Czech";
const LATER_LANGUAGES = {
  sonarr:
    "Arabic,Hindi,Bulgarian,Malayalam,Ukrainian,Slovak,Thai,Portuguese (Brazil),Spanish (Latino),Romanian,Latvian," +
    "Persian,Catalan,Croatian,Serbian,Bosnian,Estonian,Tamil,Indonesian,Macedonian,Slovenian",
  radarr:
    "Hindi,Romanian,Thai,Bulgarian,Portuguese (Brazil),Arabic,Ukrainian,Persian,Bengali,Slovak,Latvian," +
    "Spanish (Latino),Catalan,Croatian,Serbian,Bosnian,Estonian,Tamil,Indonesian,Telugu,Macedonian,Slovenian," +
    "Malayalam,Kannada,Albanian,Afrikaans,Marathi,Tagalog,Urdu,Romansh,Mongolian,Georgian",
};

export function languagesOf(app: ArrApp, isV3: boolean): LanguageRow[] {
  const real = `${COMMON_LANGUAGES},${LATER_LANGUAGES[app]}`.split(",").map((name, id) => ({ id, name }));
  if (isV3) return real.slice(0, 31);
  return [{ id: -2, name: "Original" }, ...(app === "radarr" ? [{ id: -1, name: "Any" }] : []), ...real];
}

export const VIDEO_EXTENSION =
  /\.(3gp|asf|avi|bin|dat|divx|flv|ifo|img|iso|m2ts|m2v|m3u|m4v|mkv|mov|mp4|mpeg|mpg|ogm|ogv|rmvb|strm|ts|vob|webm|wmv|wtv)$/i;
export const SUBTITLE_EXTENSION = /\.(aqt|ass|idx|jss|psb|rt|smi|srt|ssa|sub|sup|txt|utf|utf8|vtt)$/i;
export const SKIPPED_FILE =
  /^(\._|\.unmanic|\.DS_Store$|Thumbs\.db$)|-(trailer|other|behindthescenes|deleted|featurette|interview|scene|short)\.[^.]+$/i;
export const SKIPPED_FOLDER =
  /^(\..*|@eaDir|Plex Versions|extras|extrafanart|behind the scenes|deleted scenes|featurettes|interviews|other|scenes|samples|shorts|trailers)$/i;

export type ArrApp = keyof typeof ARR_TERMS;

/** What the two apps call the same things, and the versions in which their behaviour changed. */
export const ARR_TERMS = {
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
} as const;
