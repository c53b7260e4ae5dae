import type { QueryParams, RouteRequest, Routes } from "../server.ts";
import { byId, idsOf, isTrue, paged, remove, timestamp } from "./api.ts";
import type { Fields, OpenRow, SonarrApi } from "./rows.ts";
import type { ArrState } from "./state.ts";

const DEFAULTS = { removeFromClient: true, blocklist: false, skipRedownload: false, changeCategory: false };

/** A row without a seriesId or movieId is an unmatched download. Rows that share a downloadId are one pack. */
export function addQueueItem(arr: ArrState, fields: Fields = {}): OpenRow {
  const id = arr.nextId("queue");
  const row = {
    id,
    title: `Download.${id}.1080p.WEB-DL-GRP`,
    downloadId: `DOWNLOAD${id}`,
    status: "downloading",
    trackedDownloadStatus: "ok",
    trackedDownloadState: "downloading",
    statusMessages: [],
    protocol: "torrent",
    downloadClient: "qBittorrent",
    indexer: fields.seriesId || fields.movieId ? "Open Indexer" : undefined,
    added: timestamp(),
    size: 1000,
    sizeleft: 500,
    timeleft: "00:10:00",
    ...fields,
  };
  arr.queue.push(row);
  return row;
}

export function queueRoutes(arr: ArrState): Routes {
  const { title, Title } = arr.words;

  function list({ query }: RouteRequest) {
    const rows = arr.queue.filter((row) => row[`${title}Id`] || isTrue(query[`includeUnknown${Title}Items`]));
    const page = paged(rows, query);
    if (page.records.length > 0 || page.page <= 1) return page;
    return paged(rows, { ...query, page: String(Math.max(1, Math.floor(rows.length / page.pageSize))) });
  }

  function drop(ids: number[], query: QueryParams) {
    const omitted = Object.keys(DEFAULTS).filter((name) => query[name] === undefined);
    if (omitted.length > 0) arr.violations.push(`DELETE /queue left ${omitted.join(", ")} to the default`);
    const flags = Object.fromEntries(
      Object.entries(DEFAULTS).map(([name, usual]) => [name, isTrue(query[name] ?? usual)]),
    );
    for (const downloadId of new Set(ids.map((id) => byId(arr.queue, id).downloadId))) {
      const rows = arr.queue.filter((row) => row.downloadId === downloadId);
      const isOnlyIgnored = !flags.removeFromClient && !flags.blocklist && !flags.changeCategory;
      // It cannot ignore a download that matches no title, and answers 200 all the same.
      if (isOnlyIgnored && !rows[0]?.[`${title}Id`]) continue;
      for (const row of rows) remove(arr.queue, row);
      arr.removals.push({ downloadId, ...flags });
    }
    return {};
  }

  return {
    "GET /queue": list,
    "DELETE /queue/:id": ({ id, query }) => drop([id], query),
    "DELETE /queue/bulk": ({ body, query }: RouteRequest<SonarrApi["QueueBulkResource"]>) =>
      drop(idsOf(body.ids), query),
  };
}
