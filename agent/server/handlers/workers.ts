import { pageOf } from "../../../shared/api/route.ts";
import type { WORKER_ROUTES } from "../../../shared/api/workers.ts";
import type { Crew } from "../../jobs/workers/crew.ts";
import type { Handlers } from "../http/handler.ts";

export function workerHandlers(parts: { workerPool?: Crew }): Handlers<typeof WORKER_ROUTES> {
  return {
    workers({ query }) {
      const crew = parts.workerPool;
      const redis = !crew ? "off" : crew.isConnected() ? "connected" : "unreachable";
      return { ...pageOf(crew?.view() ?? [], query), redis };
    },
  };
}
