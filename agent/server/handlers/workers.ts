import { pageOf } from "../../../shared/api/route.ts";
import type { WORKER_ROUTES } from "../../../shared/api/workers.ts";
import type { Agent } from "../agent.ts";
import type { Handlers } from "../http/handler.ts";

export function workerHandlers({ workshop }: Agent): Handlers<typeof WORKER_ROUTES> {
  return {
    workers({ query }) {
      const { crew } = workshop;
      const redis = !crew ? "off" : crew.isConnected() ? "connected" : "unreachable";
      return { ...pageOf(crew?.view() ?? [], query), redis };
    },
  };
}
