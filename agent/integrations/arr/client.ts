import createClient, { type Client } from "openapi-fetch";
import { type ArrKind, labelOf } from "../../../shared/plan/settings/services.ts";
import type { paths as ProwlarrPaths } from "../../../shared/stack/arr/generated/prowlarr-v1.d.ts";
import type { paths as RadarrPaths } from "../../../shared/stack/arr/generated/radarr-v3.d.ts";
import type { paths as SonarrPaths } from "../../../shared/stack/arr/generated/sonarr-v3.d.ts";
import { BACKGROUND, fetchJson, orMissing, type RequestLimits, type Service } from "../services/request.ts";

type PathsOf = { sonarr: SonarrPaths; radarr: RadarrPaths; prowlarr: ProwlarrPaths };

export type ArrClient<Kind extends ArrKind> = Client<PathsOf[Kind], "application/json">;
export type ArrAddress = { name: string; kind: ArrKind; url: string; apiKey: string };

export const arrService = (address: ArrAddress): Service => ({
  name: labelOf(address),
  url: address.url,
  headers: { "x-api-key": address.apiKey },
});

/** Every route of an Arr, typed from its OpenAPI file. Any answer but a 2xx is thrown as a `ServiceError`. */
export function arrClient<Kind extends ArrKind>(
  address: ArrAddress,
  limits: RequestLimits = BACKGROUND,
): ArrClient<Kind> {
  const service = arrService(address);
  return createClient<PathsOf[Kind], "application/json">({
    // Only the path is taken from the request; `service` has the address and the URL base.
    baseUrl: "http://arr.invalid",
    async fetch(request) {
      const { pathname, search } = new URL(request.url);
      const call = { method: request.method, path: pathname + search, body: (await request.text()) || undefined };
      return Response.json(await fetchJson(service, call, limits));
    },
  });
}

export async function replyList<Item>(reply: Promise<{ data?: Item[] }>): Promise<Item[]> {
  const { data } = await reply;
  return Array.isArray(data) ? data : [];
}

type Page<Item> = { data?: { totalRecords?: number; records?: Item[] | null } };

/** Every record of a paged route. It stops by the total, since a queue page past the end repeats an earlier one. */
export async function allPages<Item>(
  get: (query: { page: number; pageSize: number }) => Promise<Page<Item>>,
  pageSize = 250,
): Promise<Item[]> {
  const items: Item[] = [];
  for (let page = 1; ; page++) {
    const { records, totalRecords = 0 } = (await get({ page, pageSize })).data ?? {};
    items.push(...(records ?? []).slice(0, Math.max(totalRecords - items.length, 0)));
    if (!records?.length || items.length >= totalRecords) return items;
  }
}

/** The specs make every field optional, though a stored record always has its id. */
const hasId = <Item extends { id?: number }>(item: Item | undefined): item is Item & { id: number } =>
  item?.id !== undefined;

export async function recordsOf<Item extends { id?: number }>(
  reply: Promise<{ data?: Item[] }>,
): Promise<(Item & { id: number })[]> {
  return (await replyList(reply)).filter(hasId);
}

/** Nothing for a 404. */
export async function recordOf<Item extends { id?: number }>(
  reply: Promise<{ data?: Item }>,
): Promise<(Item & { id: number }) | undefined> {
  const item = (await orMissing(reply))?.data;
  return hasId(item) ? item : undefined;
}
