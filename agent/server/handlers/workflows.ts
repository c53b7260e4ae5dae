import type { WORKFLOW_ROUTES } from "../../../shared/api/workflows.ts";
import { lastBackfill, stopBackfill } from "../../stack/workflows/backfill-state.ts";
import type { Handlers } from "../http/handler.ts";
import type { StackFor } from "./stack.ts";

export function workflowHandlers(stackFor: StackFor): Handlers<typeof WORKFLOW_ROUTES> {
  return {
    janitor: async (request) =>
      (await import("../../stack/workflows/janitor.ts")).janitor(stackFor(request), request.body),
    backfill: async (request) =>
      (await import("../../stack/workflows/backfill.ts")).startBackfill(stackFor(request), request.body),
    lastBackfill: (request) => ({ run: lastBackfill(stackFor(request)) }),
    stopBackfill: (request) => ({ run: stopBackfill(stackFor(request)) }),
    explainRelease: async (request) =>
      (await import("../../stack/workflows/explain.ts")).explainRelease(stackFor(request), request.body),
    stackHealth: async (request) =>
      (await import("../../stack/workflows/health.ts")).stackHealth(stackFor(request), request.query),
    addTitle: async (request) =>
      (await import("../../stack/workflows/add.ts")).addTitle(stackFor(request), request.body),
  };
}
