import { authorize, type Instance, idsOf, insert, isTrue, pagedByDate, readRoutes, timestamp } from "./arr/api.ts";
import { addLog, logPage } from "./arr/logs.ts";
import type { DateLike, Fields, HealthRow, LogRow, OpenRow, WithId } from "./arr/rows.ts";
import type { FakeOptions } from "./arr/state.ts";
import { type FakeRequest, type RouteRequest, type Routes, requireJson, route, serve } from "./server.ts";

const EVENTS = ["unknown", "releaseGrabbed", "indexerQuery", "indexerRss", "indexerAuth", "indexerInfo"];

type ProwlarrEvent = WithId & { date: string; indexerId: number; eventType: string; successful: boolean };
type ProwlarrRelease = WithId & { title: string; indexerId: number };

const adder =
  <Usual extends Fields>(rows: (WithId & Usual)[], defaults: () => NoInfer<Usual> & Fields) =>
  (fields?: Fields) =>
    insert(rows, { id: rows.length + 1, ...defaults(), ...fields });

/** `check` sees each request that has the right key, and may throw a reply. */
export async function startProwlarr(
  options: Pick<FakeOptions, "version" | "apiKey" | "urlBase">,
  check?: (request: FakeRequest, app: Instance) => void,
) {
  const { urlBase = "", version = "2.3.0.5236", apiKey = "prowlarr-key" } = options;
  const violations: string[] = [];
  const health: HealthRow[] = [];
  const logs: LogRow[] = [];
  const releases: ProwlarrRelease[] = [];
  const history: ProwlarrEvent[] = [];
  const indexers: OpenRow[] = [];
  const statuses: OpenRow[] = [];
  const applications: OpenRow[] = [];
  const tags: OpenRow[] = [];

  function historyPage({ query }: RouteRequest) {
    const types = idsOf(query.eventType);
    const indexerIds = idsOf(query.indexerIds);
    const rows = history
      .filter((row) => types.length === 0 || types.includes(EVENTS.indexOf(row.eventType)))
      .filter((row) => indexerIds.length === 0 || indexerIds.includes(row.indexerId))
      .filter((row) => query.successful === undefined || row.successful === isTrue(query.successful));
    return pagedByDate(rows, query);
  }

  function statsOf({ id, name }: OpenRow): Fields {
    const count = (type: string, failed = false) =>
      history.filter((row) => row.indexerId === id && row.eventType === type && !(failed && row.successful)).length;
    const kinds = {
      Queries: "indexerQuery",
      Grabs: "releaseGrabbed",
      RssQueries: "indexerRss",
      AuthQueries: "indexerAuth",
    };
    const counts = Object.entries(kinds).flatMap(([word, type]) => [
      [`numberOf${word}`, count(type)],
      [`numberOfFailed${word}`, count(type, true)],
    ]);
    return { indexerId: id, indexerName: name, averageResponseTime: 0, ...Object.fromEntries(counts) };
  }

  function search({ query }: RouteRequest) {
    const words = String(query.query ?? "")
      .toLowerCase()
      .split(/\W+/);
    const indexerIds = idsOf(query.indexerIds);
    return releases
      .filter(({ title }) => words.every((word) => title.toLowerCase().includes(word)))
      .filter(({ indexerId }) => indexerIds.length === 0 || indexerIds.includes(indexerId))
      .slice(Number(query.offset ?? 0))
      .slice(0, Number(query.limit ?? 100));
  }

  const routes: Routes = {
    "GET /api/v1/indexerstats": () => ({
      indexers: indexers.filter(({ id }) => history.some((row) => row.indexerId === id)).map(statsOf),
      userAgents: [],
      hosts: [],
    }),
    "GET /api/v1/search": search,
    "GET /api/v1/log": ({ query }) => logPage(logs, query),
    "GET /api/v1/system/status": () => ({ appName: "Prowlarr", instanceName: "Prowlarr", version, urlBase }),
    "GET /api/v1/health": () => health,
    "GET /api/v1/indexerstatus": () => statuses,
    "GET /api/v1/history": historyPage,
    ...readRoutes("api/v1/indexer", indexers),
    ...readRoutes("api/v1/applications", applications),
    ...readRoutes("api/v1/tag", tags),
  };
  const instance = { urlBase, apiKey, violations };
  const server = await serve((sent) => {
    const request = authorize(sent, instance);
    requireJson(request, violations);
    check?.(request, instance);
    return route(routes, request, violations);
  }, violations);

  const addStatus = adder(statuses, () => ({ initialFailure: timestamp(), mostRecentFailure: timestamp() }));
  const addTag = adder(tags, () => ({}));
  return {
    ...server,
    url: server.url + urlBase,
    apiKey,
    health,
    addIndexer: adder(indexers, () => ({ name: "Indexer", enable: true, protocol: "torrent", priority: 25, tags: [] })),
    addApplication: adder(applications, () => ({
      name: "Sonarr",
      implementation: "Sonarr",
      syncLevel: "fullSync",
      fields: [],
      tags: [],
    })),
    addHistory: adder(history, () => ({
      indexerId: 1,
      date: timestamp(),
      eventType: "indexerQuery",
      successful: true,
      data: {},
    })),
    addLog: (fields?: Fields) => addLog(logs, fields),
    /** As in the real app, its download link holds the API key. */
    addRelease: adder(releases, () => ({
      title: "Harbor.Watch.2024.1080p.WEB-DL-GRP",
      guid: `release-${releases.length + 1}`,
      size: 4e9,
      indexerId: 1,
      indexer: "Indexer",
      protocol: "torrent",
      seeders: 10,
      publishDate: timestamp(),
      downloadUrl: `${server.url}${urlBase}/1/download?apikey=${apiKey}&link=${releases.length + 1}`,
    })),
    addTag: (label: string) => addTag({ label }),
    failIndexer: ({ id }: WithId, until: DateLike = Date.now() + 3_600_000) =>
      addStatus({ indexerId: id, disabledTill: timestamp(until) }),
  };
}
