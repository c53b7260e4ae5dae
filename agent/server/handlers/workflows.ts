import type { WORKFLOW_ROUTES } from "../../../shared/api/workflows.ts";
import { lastBackfill, stopBackfill } from "../../stack/workflows/backfill-state.ts";
import type { Agent } from "../agent.ts";
import type { Handlers } from "../http/handler.ts";
import { stackFor } from "./stack.ts";

export function workflowHandlers(agent: Agent): Handlers<typeof WORKFLOW_ROUTES> {
  return {
    janitor: async (request) =>
      (await import("../../stack/workflows/janitor.ts")).janitor(stackFor(agent, request), request.body),
    backfill: async (request) =>
      (await import("../../stack/workflows/backfill.ts")).startBackfill(stackFor(agent, request), request.body),
    lastBackfill: (request) => ({ run: lastBackfill(stackFor(agent, request)) }),
    stopBackfill: (request) => ({ run: stopBackfill(stackFor(agent, request)) }),
    explainRelease: async (request) =>
      (await import("../../stack/workflows/explain.ts")).explainRelease(stackFor(agent, request), request.body),
    stackHealth: async (request) =>
      (await import("../../stack/workflows/health.ts")).stackHealth(stackFor(agent, request), request.query),
    addTitle: async (request) =>
      (await import("../../stack/workflows/add.ts")).addTitle(stackFor(agent, request), request.body),
  };
}
