import { pageOf } from "../../../shared/api/route.ts";
import type { WORKER_ROUTES } from "../../../shared/api/workers.ts";
import type { WorkerPool } from "../../jobs/workers/pool.ts";
import type { Handlers } from "../http/handler.ts";

export function workerHandlers(parts: { workerPool?: WorkerPool }): Handlers<typeof WORKER_ROUTES> {
  return {
    workers({ query }) {
      const pool = parts.workerPool;
      const redis = !pool ? "off" : pool.isConnected() ? "connected" : "unreachable";
      return { ...pageOf(pool?.view() ?? [], query), redis };
    },
  };
}
