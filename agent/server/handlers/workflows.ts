import type { WORKFLOW_ROUTES } from "../../../shared/api/workflows.ts";
import type { Agent } from "../../serve/agent.ts";
import { lastBackfill, stopBackfill } from "../../workflows/backfill-state.ts";
import type { Handlers } from "../handler.ts";
import { stackFor } from "./stack.ts";

export function workflowHandlers(agent: Agent): Handlers<typeof WORKFLOW_ROUTES> {
  return {
    janitor: async (request) =>
      (await import("../../workflows/janitor.ts")).janitor(stackFor(agent, request), request.body),
    backfill: async (request) =>
      (await import("../../workflows/backfill.ts")).startBackfill(stackFor(agent, request), request.body),
    lastBackfill: (request) => ({ run: lastBackfill(stackFor(agent, request)) }),
    stopBackfill: (request) => ({ run: stopBackfill(stackFor(agent, request)) }),
    explainRelease: async (request) =>
      (await import("../../workflows/explain.ts")).explainRelease(stackFor(agent, request), request.body),
    stackHealth: async (request) =>
      (await import("../../workflows/health.ts")).stackHealth(stackFor(agent, request), request.query),
    addTitle: async (request) =>
      (await import("../../workflows/add.ts")).addTitle(stackFor(agent, request), request.body),
  };
}
