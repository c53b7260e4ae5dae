import type { QueueRow } from "../../../shared/stack/workflows/downloads.ts";
import type { LibraryArr } from "../../integrations/arr/arr-api.ts";
import { allPages, arrClient } from "../../integrations/arr/client.ts";
import type { RequestLimits } from "../../integrations/services/request.ts";

/** With the downloads that match no film or series, which the Arr hides unless asked. */
export function readQueue(instance: LibraryArr, limits: RequestLimits): Promise<QueueRow[]> {
  const sonarr = arrClient<"sonarr">(instance, limits);
  const radarr = arrClient<"radarr">(instance, limits);
  return allPages<QueueRow>((page) =>
    instance.kind === "sonarr"
      ? sonarr.GET("/api/v3/queue", { params: { query: { ...page, includeUnknownSeriesItems: true } } })
      : radarr.GET("/api/v3/queue", { params: { query: { ...page, includeUnknownMovieItems: true } } }),
  );
}
