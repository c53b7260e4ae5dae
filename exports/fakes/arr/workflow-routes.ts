import type { Routes } from "../server.ts";
import { byId, insert, pagedByDate, remove, timestamp } from "./api.ts";
import { addLog, logPage } from "./logs.ts";
import { addListing, lookupRoutes, type NewListing } from "./lookup.ts";
import { addGrab, addRelease, type NewGrab, type NewRelease, releaseRoutes } from "./releases.ts";
import type { DatedRow, Fields } from "./rows.ts";
import { type ArrState, storedTitle, type TitleOrId } from "./state.ts";
import { addWanted, type NewWanted, wantedRoutes } from "./wanted.ts";

export function workflowRoutes(arr: ArrState): Routes {
  const { blocklist, logs, disks } = arr;
  return {
    ...wantedRoutes(arr),
    ...lookupRoutes(arr),
    ...releaseRoutes(arr),
    "GET /log": ({ query }) => logPage(logs, query),
    "GET /diskspace": () => disks,
    "GET /blocklist": ({ query }) => pagedByDate(blocklist, query),
    "DELETE /blocklist/:id": ({ id }) => remove(blocklist, byId(blocklist, id)),
  };
}

export function workflowControls(arr: ArrState) {
  const { blocklist, logs, disks } = arr;
  return {
    blocklist,
    disks,
    addLog: (fields?: Fields) => addLog(logs, fields),
    addListing: (fields?: NewListing) => addListing(arr, fields),
    addWanted: (title: TitleOrId, fields?: NewWanted) => addWanted(arr, storedTitle(arr, title), fields),
    /** What the indexers offer for a title. `name` is the release's. */
    addRelease: (title: TitleOrId, fields: NewRelease) => addRelease(arr, storedTitle(arr, title), fields),
    addGrab: (title: TitleOrId, fields: NewGrab) => addGrab(arr, storedTitle(arr, title), fields),
    addBlocked(fields?: Fields): DatedRow {
      const id = arr.nextId("blocklist");
      const usual = { sourceTitle: `Blocked.${id}.1080p.WEB-DL-GRP`, protocol: "torrent", indexer: "Open Indexer" };
      return insert(blocklist, { id, date: timestamp(), message: "Manually marked as failed", ...usual, ...fields });
    },
  };
}
