import type { components } from "../../../shared/stack/arr/generated/sonarr-v3.d.ts";
import { arrClient } from "../../integrations/arr/client.ts";
import type { ManagerInstance } from "../../integrations/arr/manager.ts";
import type { Stack } from "../stack.ts";
import { patienceOf } from "./managers.ts";

export type HistoryEvent = components["schemas"]["HistoryResource"] & { movieId?: number };

export const LATEST_EVENTS = 1000;

/** The latest first. Their links can hold an indexer's key, so they stay out of every report. */
export async function historyOf(
  stack: Stack,
  instance: ManagerInstance,
  filter: { downloadId: string } | { eventType: number[] },
): Promise<HistoryEvent[]> {
  const query = { ...filter, pageSize: LATEST_EVENTS, sortKey: "date", sortDirection: "descending" } as const;
  const { data } = await arrClient<"sonarr">(instance, patienceOf(stack)).GET("/api/v3/history", { params: { query } });
  // A version that does not know a filter sends everything.
  return (data?.records ?? []).filter((event) => !("downloadId" in filter) || event.downloadId === filter.downloadId);
}
