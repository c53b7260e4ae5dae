import * as z from "zod";
import { SYNC_MODES } from "../plan/settings/agent.ts";
import { SYNCED_APPS } from "../stack/sync/model.ts";
import { KINDS } from "../stack/sync/state.ts";
import { listOf, paging, type Route } from "./route.ts";

const valueSchema = z.union([z.string(), z.number(), z.boolean()]).nullable();

const changeSchema = z.object({
  kind: z.enum(KINDS),
  action: z.enum(["create", "update", "delete"]),
  name: z.string(),
  fields: z.array(z.object({ field: z.string(), from: valueSchema, to: valueSchema })),
  status: z.enum(["planned", "done", "failed", "skipped"]),
  error: z.string().optional(),
});

const instanceReportSchema = z.object({
  instance: z.string(),
  app: z.enum(SYNCED_APPS).optional(),
  url: z.string(),
  status: z.enum(["unchanged", "planned", "applied", "failed"]),
  changes: z.array(changeSchema),
  notes: z.array(z.string()),
  snapshot: z.string().optional().describe("The id of the snapshot that was saved before the first write."),
  error: z.string().optional(),
  errorCode: z.string().optional(),
});

export const syncReportSchema = z
  .object({
    instances: z.array(instanceReportSchema),
    notes: z.array(z.string()),
    digest: z.string().describe("Stands for these changes. Send it back to have exactly them carried out."),
  })
  .meta({ id: "SyncReport" });

const snapshotSchema = z.object({
  id: z.string(),
  time: z.string(),
  before: z.enum(["apply", "rollback"]),
  source: z.string(),
  instances: z.array(z.string()),
  changes: z.number(),
  inForce: z.boolean().describe("An apply that has not been rolled back."),
});

const runSchema = z.strictObject({
  dryRun: z.boolean().default(false).describe("Only say what would be done."),
  digest: z.string().optional().describe("From a dry run. If the changes are no longer those, the answer is 409."),
});

const suggestionSchema = z.object({
  name: z.string(),
  score: z.number(),
  reason: z.string(),
});

export type ChangeReport = z.output<typeof changeSchema>;
export type InstanceReport = z.output<typeof instanceReportSchema>;
export type SyncReport = z.output<typeof syncReportSchema>;
export type SnapshotSummary = z.output<typeof snapshotSchema>;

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
        .object({ time: z.string(), summary: z.string(), ok: z.boolean() })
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
    reply: listOf(snapshotSchema),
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
