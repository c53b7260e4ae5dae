import { byId, pagedByDate, remove, timestamp } from "./api.ts";
import { addLog, logRoutes } from "./logs.ts";
import { addListing, lookupRoutes } from "./lookup.ts";
import { addGrab, addRelease, releaseRoutes } from "./releases.ts";
import { addWanted, wantedRoutes } from "./wanted.ts";

function tablesOf(arr) {
  const disks = [{ path: arr.remoteRoot, label: "", freeSpace: 2e12, totalSpace: 4e12 }];
  arr.upkeep ??= { blocklist: [], logs: [], listings: [], releases: [], disks };
  return arr.upkeep;
}

export function workflowRoutes(arr) {
  const { blocklist, logs, listings, releases, disks } = tablesOf(arr);
  return {
    ...wantedRoutes(arr),
    ...lookupRoutes(arr, listings),
    ...releaseRoutes(arr, releases),
    ...logRoutes(logs),
    "GET /diskspace": () => disks,
    "GET /blocklist": ({ query }) => pagedByDate(blocklist, query),
    "DELETE /blocklist/:id": ({ id }) => remove(blocklist, byId(blocklist, id)),
  };
}

export function workflowControls(arr) {
  const { blocklist, logs, listings, releases, disks } = tablesOf(arr);
  const rowOf = (title) => byId(arr.titles, title.id ?? title);
  return {
    blocklist,
    disks,
    addLog: (fields?) => addLog(logs, fields),
    addListing: (fields?) => addListing(arr, listings, fields),
    addWanted: (title, fields?) => addWanted(arr, rowOf(title), fields),
    /** What the indexers offer for a title. `name` is the release's. */
    addRelease: (title, fields) => addRelease(releases, rowOf(title), fields),
    addGrab: (title, fields) => addGrab(arr, rowOf(title), fields),
    addBlocked(fields = {}) {
      const id = arr.nextId("blocklist");
      const usual = { sourceTitle: `Blocked.${id}.1080p.WEB-DL-GRP`, protocol: "torrent", indexer: "Open Indexer" };
      blocklist.push({ id, date: timestamp(), message: "Manually marked as failed", ...usual, ...fields });
      return blocklist.at(-1);
    },
  };
}
