import type { SeerrRequest } from "../../../shared/stack/rules/request-facts.ts";
import { everyRow, type ReadLimits } from "../../integrations/services/read-lists.ts";
import { fetchJson, type Service } from "../../integrations/services/request.ts";

type Page = { results?: SeerrRequest[]; pageInfo?: { results?: number } };

const PAGE_SIZE = 100;

export const readRequests = (seerr: Service, { limits }: ReadLimits): Promise<SeerrRequest[]> =>
  everyRow(seerr.name, async (offset) => {
    const path = `/api/v1/request?take=${PAGE_SIZE}&skip=${offset}&filter=all&sort=added`;
    const page = await fetchJson<Page>(seerr, { path }, limits);
    return { rows: page.results, total: page.pageInfo?.results };
  });
