import type { Backlog, Wanted } from "../../../shared/stack/workflows/backfill.ts";
import type { LibraryArr } from "../../integrations/arr/arr-api.ts";
import { allPages, arrClient, replyList } from "../../integrations/arr/client.ts";
import type { StackContext } from "../context.ts";
import { requestLimits } from "./arrs.ts";
import { readQueue } from "./queue.ts";

/** The audit log is the memory of what was searched for. */
function searchedIn({ db }: StackContext, { name }: LibraryArr): Backlog["searched"] {
  const sql = `SELECT item.value AS id, max(time) AS time FROM audit, json_each(details, '$.ids') AS item
    WHERE tool = 'backfill' AND instance = ? AND outcome != 'failed' GROUP BY item.value`;
  return new Map(db.all<{ id: number; time: string }>(sql, name).map(({ id, time }) => [id, time]));
}

export async function readBacklog(stack: StackContext, instance: LibraryArr, upgrades = false): Promise<Backlog> {
  const limits = requestLimits(stack);
  const api = arrClient<"sonarr">(instance, limits);
  const path = upgrades ? "/api/v3/wanted/cutoff" : "/api/v3/wanted/missing";
  const includeSeries = instance.kind === "sonarr" || undefined;
  const [wanted, queue, indexers] = await Promise.all([
    allPages<Wanted>((page) => api.GET(path, { params: { query: { ...page, monitored: true, includeSeries } } })),
    readQueue(instance, limits),
    replyList(api.GET("/api/v3/indexer")),
  ]);
  return {
    instance: instance.name,
    wanted,
    downloading: new Set(queue.flatMap(({ episodeId, movieId }) => episodeId ?? movieId ?? [])),
    searched: searchedIn(stack, instance),
    indexers: indexers.filter(({ enableAutomaticSearch }) => enableAutomaticSearch !== false).length,
  };
}
