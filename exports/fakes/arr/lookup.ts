import { type FakeReply, type RouteRequest, type Routes, reply } from "../server.ts";
import { invalid } from "./api.ts";
import { addTitle } from "./library.ts";
import { showTitle } from "./resources.ts";
import type { LookupRow, RadarrApi, ShownTitle, SonarrApi } from "./rows.ts";
import type { ArrState } from "./state.ts";

const wordsOf = (text: string): string[] => text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];

export type NewListing = { title?: string; year?: number; overview?: string };
type SentTitle = SonarrApi["SeriesResource"] & Pick<RadarrApi["MovieResource"], "tmdbId">;

/** Its ids follow from the id that it gets once it is added. */
export function addListing(
  arr: ArrState,
  { title = "Harbor Watch", year = 2024, overview = "" }: NewListing = {},
): ShownTitle {
  const id = arr.nextId("title");
  const external = { [arr.isSonarr ? "tvdbId" : "tmdbId"]: 900000 + id, imdbId: `tt${9000000 + id}` };
  const shown = { title, year, overview, ...external, titleSlug: wordsOf(title).join("-"), images: [] };
  arr.listings.push({ id, shown });
  return shown;
}

export function lookupRoutes(arr: ArrState): Routes {
  const { title, Title } = arr.words;
  const idName = arr.isSonarr ? "tvdbId" : "tmdbId";
  const IdName = arr.isSonarr ? "TvdbId" : "TmdbId";
  const isAdded = ({ id }: LookupRow) => arr.titles.some((row) => row.id === id);
  const known = () => [
    ...arr.titles.map((row) => showTitle(arr, row)),
    ...arr.listings.filter((each) => !isAdded(each)).map(({ shown }) => shown),
  ];

  function lookup({ query }: RouteRequest): ShownTitle[] {
    const term = String(query.term ?? "");
    const [, site, id] = /^(tvdb|tmdb|imdb):(.+)$/.exec(term) ?? [];
    const hasWords = (each: ShownTitle) =>
      wordsOf(term).every((word) => wordsOf(`${each.title} ${each.year}`).includes(word));
    return known().filter((each) => (site ? String(each[`${site}Id`]) === id : hasWords(each)));
  }

  function add({ body }: RouteRequest<SentTitle>): FakeReply {
    if (arr.titles.some((row) => showTitle(arr, row)[idName] === body[idName]))
      return invalid(IdName, `This ${title} has already been added`);
    const listing = arr.listings.find(({ shown }) => shown[idName] === body[idName]);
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
