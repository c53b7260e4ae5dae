import { labelOf } from "../../../shared/plan/settings/services.ts";
import type { Movie, Series, TagNames } from "../../../shared/stack/rules/arr-facts.ts";
import { listFrom } from "../services/read-lists.ts";
import { fetchJson, orMissing, type RequestLimits } from "../services/request.ts";
import type { LibraryArr } from "./arr-api.ts";
import { arrService } from "./client.ts";

export type MovieOrSeries = Movie | Series;

const ROUTES = { radarr: "movie", sonarr: "series" };

// Not through `arrClient`, which would write and parse a whole library's JSON a second time.
const get = <Reply>(arr: LibraryArr, route: string, limits: RequestLimits): Promise<Reply> =>
  fetchJson<Reply>(arrService(arr), { path: `/api/v3/${route}` }, limits);

export const readList = async <Row>(arr: LibraryArr, route: string, limits: RequestLimits): Promise<Row[]> =>
  listFrom(labelOf(arr), await get<Row[]>(arr, route, limits));

export const readTitles = (arr: LibraryArr, limits: RequestLimits): Promise<MovieOrSeries[]> =>
  readList(arr, ROUTES[arr.kind], limits);

export const readTitle = (arr: LibraryArr, id: number, limits: RequestLimits): Promise<MovieOrSeries | undefined> =>
  orMissing(get<MovieOrSeries>(arr, `${ROUTES[arr.kind]}/${id}`, limits));

export async function readTags(arr: LibraryArr, limits: RequestLimits): Promise<TagNames> {
  const tags = await readList<{ id: number; label: string }>(arr, "tag", limits);
  return new Map(tags.map(({ id, label }) => [id, label.toLowerCase()]));
}

export type ArrFile = { id: number; path?: string | null; size?: number; seasonNumber?: number };

export const readEpisodeFiles = (arr: LibraryArr, seriesId: number, limits: RequestLimits): Promise<ArrFile[]> =>
  readList(arr, `episodefile?seriesId=${seriesId}`, limits);
