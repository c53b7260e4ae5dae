import * as z from "zod";
import { partsSchema } from "../../base/text/message-schema.ts";
import { SYNCED_APPS } from "./model.ts";
import { SYNCED_KINDS } from "./state.ts";

const valueSchema = z.union([z.string(), z.number(), z.boolean()]).nullable();

const changeSchema = z.object({
  kind: z.enum(SYNCED_KINDS),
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
  errorParts: partsSchema,
  errorCode: z.string().optional(),
});

export const syncReportSchema = z
  .object({
    instances: z.array(instanceReportSchema),
    notes: z.array(z.string()),
    digest: z.string().describe("Stands for these changes. Send it back to have exactly them carried out."),
  })
  .meta({ id: "SyncReport" });

export const snapshotSummarySchema = z.object({
  id: z.string(),
  time: z.string(),
  before: z.enum(["apply", "rollback"]),
  source: z.string(),
  instances: z.array(z.string()),
  changes: z.number(),
  inForce: z.boolean().describe("An apply that has not been rolled back."),
});

export type ChangeReport = z.output<typeof changeSchema>;
export type InstanceReport = z.output<typeof instanceReportSchema>;
export type SyncReport = z.output<typeof syncReportSchema>;
export type SnapshotSummary = z.output<typeof snapshotSummarySchema>;
