import type { components } from "../../../shared/stack/arr/generated/sonarr-v3.d.ts";
import type { ArrApi } from "../../integrations/arr/arr-api.ts";

export type HistoryEvent = components["schemas"]["HistoryResource"] & { movieId?: number };

type HistoryFilter = { downloadId: string } | { eventType: number[] };

export const LATEST_EVENTS = 1000;

/** The latest first. Their links can hold an indexer's key, so they stay out of every report. */
export async function historyOf({ api }: ArrApi, filter: HistoryFilter): Promise<HistoryEvent[]> {
  const query = { ...filter, pageSize: LATEST_EVENTS, sortKey: "date", sortDirection: "descending" } as const;
  const { data } = await api.GET("/api/v3/history", { params: { query } });
  // A version that does not know a filter sends everything.
  return (data?.records ?? []).filter((event) => !("downloadId" in filter) || event.downloadId === filter.downloadId);
}
