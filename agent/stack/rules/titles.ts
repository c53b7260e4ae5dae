import { labelOf } from "../../../shared/plan/settings/services.ts";
import {
  type Movie,
  movieItem,
  type Series,
  seasonItems,
  type TagNames,
} from "../../../shared/stack/rules/arr-facts.ts";
import type { Item } from "../../../shared/stack/rules/model.ts";
import { arrService } from "../../integrations/arr/client.ts";
import { fetchJson, orMissing, type RequestLimits } from "../../integrations/services/request.ts";
import { listFrom } from "./reading.ts";
import type { Arr } from "./services.ts";

export type MovieOrSeries = Movie | Series;

const ROUTES = { radarr: "movie", sonarr: "series" };

// Not through `arrClient`, which would write and parse a whole library's JSON a second time.
const get = <Reply>(arr: Arr, route: string, limits: RequestLimits): Promise<Reply> =>
  fetchJson<Reply>(arrService(arr), { path: `/api/v3/${route}` }, limits);

export const readList = async <Row>(arr: Arr, route: string, limits: RequestLimits): Promise<Row[]> =>
  listFrom(labelOf(arr), await get<Row[]>(arr, route, limits));

export const readTitles = (arr: Arr, limits: RequestLimits): Promise<MovieOrSeries[]> =>
  readList(arr, ROUTES[arr.kind], limits);

export const readTitle = (arr: Arr, id: number, limits: RequestLimits): Promise<MovieOrSeries | undefined> =>
  orMissing(get<MovieOrSeries>(arr, `${ROUTES[arr.kind]}/${id}`, limits));

export async function readTags(arr: Arr, limits: RequestLimits): Promise<TagNames> {
  const tags = await readList<{ id: number; label: string }>(arr, "tag", limits);
  return new Map(tags.map(({ id, label }) => [id, label.toLowerCase()]));
}

export const itemsOf = ({ kind, name }: Arr, title: MovieOrSeries, tags: TagNames): Item[] =>
  kind === "radarr" ? [movieItem(name, title as Movie, tags)] : seasonItems(name, title as Series, tags);

export type ArrFile = { id: number; path?: string | null; size?: number; seasonNumber?: number };

export const readEpisodeFiles = (arr: Arr, seriesId: number, limits: RequestLimits): Promise<ArrFile[]> =>
  readList(arr, `episodefile?seriesId=${seriesId}`, limits);
