import * as z from "zod";
import { partsSchema } from "../base/text/message-schema.ts";
import { SYNC_MODES } from "../plan/settings/agent.ts";
import { snapshotSummarySchema, syncReportSchema } from "../stack/sync/schemas.ts";
import { listOf, paging, type Route } from "./route.ts";

const runSchema = z.strictObject({
  dryRun: z.boolean().default(false).describe("Only say what would be done."),
  digest: z.string().optional().describe("From a dry run. If the changes are no longer those, the answer is 409."),
});

const suggestionSchema = z.object({
  name: z.string(),
  score: z.number(),
  reason: z.string(),
});

export const SYNC_ROUTES = {
  syncStatus: {
    method: "get",
    path: "/api/v1/sync",
    summary: "Get Sync Status",
    reply: z.object({
      file: z.string().optional(),
      mode: z.enum(SYNC_MODES),
      hours: z.number(),
      suggestions: z.array(suggestionSchema).describe("What the agent's devices would need converted."),
      instances: z.array(z.string()).describe("The Sonarr and Radarr instances that suggestions can go to."),
      last: z
        .object({ time: z.string(), summary: z.string(), summaryParts: partsSchema, ok: z.boolean() })
        .optional()
        .describe("The latest scheduled run."),
    }),
  },
  syncApply: {
    method: "post",
    path: "/api/v1/sync/apply",
    summary: "Apply Sync File",
    description: "The file is the one that `sync_file` names.",
    body: runSchema,
    reply: syncReportSchema,
    isLarge: true,
    errors: [404, 409],
  },
  syncSuggest: {
    method: "post",
    path: "/api/v1/sync/suggestions",
    summary: "Apply Suggested Formats",
    body: runSchema,
    reply: syncReportSchema,
    errors: [409],
  },
  syncSnapshots: {
    method: "get",
    path: "/api/v1/sync/snapshots",
    summary: "List Sync Snapshots",
    query: paging,
    reply: listOf(snapshotSummarySchema),
  },
  syncRollback: {
    method: "post",
    path: "/api/v1/sync/snapshots/{id}/restore",
    summary: "Roll Back To Snapshot",
    body: runSchema,
    reply: syncReportSchema,
    isLarge: true,
    errors: [404, 409],
  },
} as const satisfies Record<string, Route>;
