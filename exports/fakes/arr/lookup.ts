import { reply } from "../server.ts";
import { invalid } from "./api.ts";
import { addTitle } from "./library.ts";
import { showTitle } from "./resources.ts";

const wordsOf = (text) => text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];

/** Something that the metadata service knows. Its ids follow from the id that it gets once it is added. */
export function addListing(arr, listings, { title = "Harbor Watch", year = 2024, overview = "" } = {}) {
  const id = arr.nextId("title");
  const [external, imdbId] = [{ [arr.isSonarr ? "tvdbId" : "tmdbId"]: 900000 + id }, `tt${9000000 + id}`];
  const shown = { title, year, overview, ...external, imdbId, titleSlug: wordsOf(title).join("-"), images: [] };
  listings.push({ id, shown });
  return shown;
}

export function lookupRoutes(arr, listings) {
  const { title, Title } = arr.words;
  const [idName, IdName] = arr.isSonarr ? ["tvdbId", "TvdbId"] : ["tmdbId", "TmdbId"];
  const isAdded = ({ id }) => arr.titles.some((row) => row.id === id);
  const known = () => [
    ...arr.titles.map((row) => showTitle(arr, row)),
    ...listings.filter((each) => !isAdded(each)).map(({ shown }) => shown),
  ];

  function lookup({ query: { term = "" } }) {
    const [, site, id] = /^(tvdb|tmdb|imdb):(.+)$/.exec(term) ?? [];
    const hasWords = (each) => wordsOf(term).every((word) => wordsOf(`${each.title} ${each.year}`).includes(word));
    return known().filter((each) => (site ? String(each[`${site}Id`]) === id : hasWords(each)));
  }

  function add({ body }) {
    if (arr.titles.some((row) => showTitle(arr, row)[idName] === body[idName]))
      return invalid(IdName, `This ${title} has already been added`);
    const listing = listings.find(({ shown }) => shown[idName] === body[idName]);
    if (!listing) return invalid(IdName, `A ${title} with this ID was not found`);
    if (!body.rootFolderPath && !body.path) return invalid("Path", `${Title} needs a path or a root folder`);
    if (!arr.qualityProfiles.some(({ id }) => id === body.qualityProfileId))
      return invalid("QualityProfileId", "Quality Profile does not exist");
    if (arr.isV3 && !arr.languageProfiles.some(({ id }) => id === body.languageProfileId))
      return invalid("LanguageProfileId", "Language profile does not exist");
    const { qualityProfileId, languageProfileId, monitored = false } = body;
    const { id, shown } = listing;
    const row = addTitle(arr, {
      id,
      title: shown.title,
      year: shown.year,
      qualityProfileId,
      languageProfileId,
      monitored,
    });
    return reply(201, showTitle(arr, row));
  }

  return { [`GET /${title}/lookup`]: lookup, [`POST /${title}`]: add };
}
