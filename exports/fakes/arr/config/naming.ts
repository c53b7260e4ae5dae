import type { Routes } from "../../server.ts";
import type { Fields, NamingSettings } from "../rows.ts";
import type { ArrState } from "../state.ts";
import { atLeast, atMost, filled, notEmpty, putRoutes, type Validation, validate } from "./rest.ts";

const ORIGINAL = /\{original[- ._](title|filename)\}/i;
const EPISODE = /\{season(:0+)?\}[- ._]?[ex]\{episode(:0+)?\}/i;
const ABSOLUTE = /\{absolute(:0+)?\}/i;
const AIR_DATE = /\{air[\W_]date\}/i;
const SEASON = /\{season(:\d+)?\}/i;
const SERIES = /\{series[- ._](clean)?title(the)?(without)?(year)?(:[\d-]+)?\}/i;
const MOVIE = /\{movie[- ._](clean)?(originaltitle|title(the)?)(:[\w|-]+)?\}/i;
const YEAR = /\{[-{ ._[(]*release[- ._]year[-} ._)\]]*\}/i;
const OF_ONE_FILE =
  /\{[- ._[(]?(original[- ._](title|filename)|release[- ._]group|edition[- ._]tags|(quality|mediainfo)[- ._]\w+)[- ._\])]?\}/i;
const CUSTOM_COLON = 5;

/** Sonarr 3 works these out from the standard format, and ignores them in a request. */
export const DERIVED_IN_V3 = {
  includeSeriesTitle: true,
  includeEpisodeTitle: true,
  includeQuality: true,
  replaceSpaces: false,
  separator: " - ",
  numberStyle: "S{season:00}E{episode:00}",
};

export function defaultNaming({ isSonarr, isV3 }: ArrState): NamingSettings {
  if (!isSonarr) {
    return {
      renameMovies: false,
      replaceIllegalCharacters: true,
      colonReplacementFormat: "smart",
      standardMovieFormat: "{Movie Title} ({Release Year}) {Quality Full}",
      movieFolderFormat: "{Movie Title} ({Release Year})",
    };
  }
  const numbered = "{Series Title} - S{season:00}E{episode:00} - {Episode Title} {Quality Full}";
  return {
    renameEpisodes: false,
    replaceIllegalCharacters: true,
    ...(!isV3 && { colonReplacementFormat: 4, customColonReplacementFormat: "" }),
    multiEpisodeStyle: isV3 ? 0 : 5,
    standardEpisodeFormat: numbered,
    dailyEpisodeFormat: "{Series Title} - {Air-Date} - {Episode Title} {Quality Full}",
    animeEpisodeFormat: numbered,
    seriesFolderFormat: "{Series Title}",
    seasonFolderFormat: "Season {season}",
    specialsFolderFormat: "Specials",
  };
}

/** One of the patterns must match. Formats are checked even while renaming is off. */
function formatRules(
  sent: Fields,
  property: string,
  needs?: string,
  ...patterns: Pick<RegExp, "test">[]
): Validation[] {
  const format = String(sent[property.charAt(0).toLowerCase() + property.slice(1)] ?? "");
  const lacks = needs && !patterns.some((pattern) => pattern.test(format));
  return [notEmpty(property, format), [lacks, property, `Must contain ${needs}`]];
}

function sonarrRules(sent: NamingSettings): Validation[] {
  const other = "Season and Episode OR Original Title";
  const hasBadColon =
    sent.colonReplacementFormat === CUSTOM_COLON && /[:\\/]/.test(sent.customColonReplacementFormat ?? "");
  return [
    atLeast("MultiEpisodeStyle", sent.multiEpisodeStyle ?? 0, 0),
    atMost("MultiEpisodeStyle", sent.multiEpisodeStyle ?? 0, 5),
    ...formatRules(sent, "StandardEpisodeFormat", "season and episode numbers OR Original Title", EPISODE, ORIGINAL),
    ...formatRules(sent, "DailyEpisodeFormat", `Air Date OR ${other}`, AIR_DATE, EPISODE, ORIGINAL),
    ...formatRules(sent, "AnimeEpisodeFormat", `Absolute Episode number OR ${other}`, ABSOLUTE, EPISODE, ORIGINAL),
    ...formatRules(sent, "SeriesFolderFormat", "series title", SERIES),
    ...formatRules(sent, "SeasonFolderFormat", "season number", SEASON),
    ...formatRules(sent, "SpecialsFolderFormat"),
    [hasBadColon, "CustomColonReplacementFormat", "Contains illegal characters"],
  ];
}

function radarrRules(arr: ArrState, sent: NamingSettings): Validation[] {
  const titleAndYear = { test: (format: string) => MOVIE.test(format) && YEAR.test(format) };
  const namesFile = arr.atLeast("6") && OF_ONE_FILE.test(sent.movieFolderFormat ?? "");
  return [
    ...formatRules(
      sent,
      "StandardMovieFormat",
      "movie title and release year OR Original Title",
      titleAndYear,
      ORIGINAL,
    ),
    ...formatRules(sent, "MovieFolderFormat", "movie title", MOVIE, ORIGINAL),
    [namesFile, "MovieFolderFormat", "Must not contain deprecated tokens derived from file properties"],
  ];
}

export function namingRoutes(arr: ArrState): Routes {
  const show = () => ({ ...arr.settings.naming, ...(arr.isV3 && DERIVED_IN_V3), id: 1 });
  return {
    "GET /config/naming": show,
    "GET /config/naming/:id": show,
    ...putRoutes("config/naming", (body: NamingSettings) => {
      const sent = filled(body, defaultNaming(arr), arr.isSonarr ? {} : { colonReplacementFormat: "delete" });
      validate(arr.isSonarr ? sonarrRules(sent) : radarrRules(arr, sent));
      arr.settings.naming = sent;
      return show();
    }),
  };
}
