import * as z from "zod";
import { partsSchema } from "../base/text/message-schema.ts";
import { PLAN_ACTIONS } from "../plan/planner/plan.ts";
import { pathSchema } from "./jobs.ts";
import { planSchema } from "./plan.ts";
import { checkSchema, listOf, paging, type Route } from "./route.ts";

const actions = z.record(z.enum(PLAN_ACTIONS), z.number());

export const librarySummarySchema = z.object({
  scanning: z.boolean(),
  files: z.number(),
  actions,
  libraries: z.array(
    z.object({
      name: z.string(),
      path: z.string(),
      online: z.boolean(),
      problem: z.string().nullable(),
      devices: z.array(z.string()).nullable().describe("Null until some are chosen."),
      files: z.number(),
      actions,
    }),
  ),
});

const libraryFileSchema = z.object({
  path: z.string(),
  library: z.string().describe("The library's folder."),
  size: z.number(),
  modifiedAt: z.iso.datetime(),
  action: z.enum(PLAN_ACTIONS),
  plan: planSchema.nullable().describe("Null for a file that cannot be read."),
  error: z.string().nullable(),
  errorParts: partsSchema,
});

export const fileQuerySchema = paging.extend({
  action: z.enum(PLAN_ACTIONS).optional(),
  library: z.string().optional().describe("A library's folder."),
  search: z.string().max(200).optional().describe("Any part of the path."),
});

const opaque = z.string().describe("Only the page of the same version reads this text.");

const probeSchema = z.object({
  path: z.string(),
  library: z.string(),
  size: z.number(),
  probe: opaque.nullable(),
  facts: opaque.nullable(),
  versions: opaque.nullish(),
});
const cursor = z.string().describe("Marks this moment, for asking what has changed since.");

const probeQuerySchema = paging.extend({
  after: z.string().max(4096).optional().describe("Only paths that sort after this one."),
});
const probePageSchema = listOf(probeSchema).extend({ cursor });

const probeChangesSchema = z.object({
  known: z.boolean().describe("If not, too much has changed, and the whole list must be read again."),
  items: z.array(probeSchema),
  removed: z.array(z.string()),
  cursor,
});

const libraryRulesSchema = z.object({ library: z.string(), rules: opaque });

export type ProbeQuery = z.output<typeof probeQuerySchema>;
export type LibrarySummary = z.output<typeof librarySummarySchema>;
export type LibraryFile = z.output<typeof libraryFileSchema>;
export type FileQuery = z.output<typeof fileQuerySchema>;

export const LIBRARY_ROUTES = {
  library: { method: "get", path: "/api/v1/library", summary: "Get Library", reply: librarySummarySchema },
  scan: {
    method: "post",
    path: "/api/v1/library/scan",
    summary: "Start Scan",
    reply: librarySummarySchema,
    statuses: [202],
  },
  files: {
    method: "get",
    path: "/api/v1/library/files",
    summary: "List Files",
    query: fileQuerySchema,
    reply: listOf(libraryFileSchema),
  },
  probes: {
    method: "get",
    path: "/api/v1/library/probes",
    summary: "List Probes",
    query: probeQuerySchema,
    reply: probePageSchema,
    isLarge: true,
  },
  probeChanges: {
    method: "get",
    path: "/api/v1/library/changes",
    summary: "List Changed Probes",
    query: z.object({ cursor: z.string().max(100).default("") }),
    reply: probeChangesSchema,
    isLarge: true,
  },
  libraryRules: {
    method: "get",
    path: "/api/v1/library/rules",
    summary: "List Library Rules",
    query: paging,
    reply: listOf(libraryRulesSchema),
    isLarge: true,
  },
  checkFolder: {
    method: "post",
    path: "/api/v1/library/check",
    summary: "Check Folder",
    description: "Whether it would do as a library. It needs a signed-in person.",
    body: z.object({ path: pathSchema }),
    reply: checkSchema,
  },
} as const satisfies Record<string, Route>;
