import * as z from "zod";
import { partsSchema } from "../base/text/message-schema.ts";
import { listOf, paging, type Route } from "./route.ts";

const auditRecordSchema = z
  .object({
    id: z.number(),
    time: z.string(),
    actor: z.string().describe("cli, api, page, schedule, or mcp with the token's name."),
    tool: z.string(),
    instance: z.string().optional(),
    action: z.string(),
    subject: z.string(),
    outcome: z
      .enum(["started", "done", "failed", "refused"])
      .describe("One that stays at started was cut off, and may have taken effect."),
    error: z.string().optional(),
    details: z.record(z.string(), z.unknown()),
  })
  .meta({ id: "AuditRecord" });

const auditQuerySchema = paging.extend({ tool: z.string().optional() });

const scheduleSchema = z
  .object({
    name: z.string(),
    cron: z.string().optional(),
    applies: z.boolean().describe("Otherwise a scheduled run only previews."),
    next: z.string().optional(),
    error: z.string().optional().describe("Why its schedule cannot be read."),
    last: z
      .object({
        time: z.string(),
        applied: z.boolean(),
        summary: z.string(),
        summaryParts: partsSchema,
        ok: z.boolean(),
      })
      .optional(),
  })
  .meta({ id: "Routine" });

export type AuditRecord = z.output<typeof auditRecordSchema>;
export type AuditQuery = z.output<typeof auditQuerySchema>;
export type ScheduleStatus = z.output<typeof scheduleSchema>;

export const STACK_ROUTES = {
  auditLog: {
    method: "get",
    path: "/api/v1/audit",
    summary: "List Audit Records",
    query: auditQuerySchema,
    reply: listOf(auditRecordSchema),
  },
  routines: {
    method: "get",
    path: "/api/v1/routines",
    summary: "List Scheduled Upkeep",
    query: paging,
    reply: listOf(scheduleSchema),
  },
} as const satisfies Record<string, Route>;
