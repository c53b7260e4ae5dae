import * as z from "zod";
import {
  addReportSchema,
  addRequestSchema,
  backfillReportSchema,
  backfillRequestSchema,
  explainReportSchema,
  explainRequestSchema,
  healthReportSchema,
  healthRequestSchema,
  janitorReportSchema,
  janitorRequestSchema,
} from "../stack/workflows/schemas.ts";
import type { Route } from "./route.ts";

const lastBackfillSchema = z.object({ run: backfillReportSchema.optional() });

export const WORKFLOW_ROUTES = {
  janitor: {
    method: "post",
    path: "/api/v1/janitor",
    summary: "Clean Download Queue",
    body: janitorRequestSchema,
    reply: janitorReportSchema,
    errors: [409],
  },
  backfill: {
    method: "post",
    path: "/api/v1/backfill",
    summary: "Search For Missing Items",
    description: "With `apply` it answers once the searches are planned, and they go on in the background.",
    body: backfillRequestSchema,
    reply: backfillReportSchema,
    errors: [409],
  },
  lastBackfill: { method: "get", path: "/api/v1/backfill", summary: "Get Latest Backfill", reply: lastBackfillSchema },
  stopBackfill: {
    method: "delete",
    path: "/api/v1/backfill",
    summary: "Stop Backfill",
    description: "A search that is under way finishes first.",
    reply: lastBackfillSchema,
  },
  explainRelease: {
    method: "post",
    path: "/api/v1/explain",
    summary: "Explain Release",
    body: explainRequestSchema,
    reply: explainReportSchema,
    errors: [404, 409],
  },
  stackHealth: {
    method: "get",
    path: "/api/v1/stack/health",
    summary: "Get Health Of All Services",
    query: healthRequestSchema,
    reply: healthReportSchema,
  },
  addTitle: {
    method: "post",
    path: "/api/v1/titles",
    summary: "Add Film Or Series",
    body: addRequestSchema,
    reply: addReportSchema,
    errors: [409],
  },
} as const satisfies Record<string, Route>;
