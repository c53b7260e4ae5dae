import { admit, idsOf, isTrue, pagedByDate, readRoutes, timestamp } from "./arr/api.ts";
import { route, serve } from "./server.ts";
import { specCheck } from "./spec.ts";

const EVENTS = ["unknown", "releaseGrabbed", "indexerQuery", "indexerRss", "indexerAuth", "indexerInfo"];

function adder(rows, defaults) {
  return (fields = {}) => {
    rows.push({ id: rows.length + 1, ...defaults(), ...fields });
    return rows.at(-1);
  };
}

export async function fakeProwlarr({ urlBase = "", version = "2.3.0.5236", apiKey = "prowlarr-key" } = {}) {
  const [violations, health, indexers, statuses, applications, tags, history] = [[], [], [], [], [], [], []];

  function historyPage({ query }) {
    const [types, indexerIds] = [idsOf(query.eventType), idsOf(query.indexerIds)];
    const rows = history
      .filter((row) => types.length === 0 || types.includes(EVENTS.indexOf(row.eventType)))
      .filter((row) => indexerIds.length === 0 || indexerIds.includes(row.indexerId))
      .filter((row) => query.successful === undefined || row.successful === isTrue(query.successful));
    return pagedByDate(rows, query);
  }

  const routes = {
    "GET /api/v1/system/status": () => ({ appName: "Prowlarr", instanceName: "Prowlarr", version, urlBase }),
    "GET /api/v1/health": () => health,
    "GET /api/v1/indexerstatus": () => statuses,
    "GET /api/v1/history": historyPage,
    ...readRoutes("api/v1/indexer", indexers),
    ...readRoutes("api/v1/applications", applications),
    ...readRoutes("api/v1/tag", tags),
  };
  const check = specCheck("prowlarr-v1.json", violations, /^apikey$/);
  const server = await serve((sent) => {
    const request = admit(sent, { urlBase, apiKey, violations });
    check(request);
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
    addTag: (label) => addTag({ label }),
    failIndexer: ({ id }, until = Date.now() + 3_600_000) =>
      addStatus({ indexerId: id, disabledTill: timestamp(until) }),
  };
}
