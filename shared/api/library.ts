import * as z from "zod";
import { PLAN_ACTIONS, planSchema } from "./plan.ts";
import { paging } from "./route.ts";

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

export const libraryFileSchema = z.object({
  path: z.string(),
  library: z.string().describe("The library's folder."),
  size: z.number(),
  modifiedAt: z.iso.datetime(),
  action: z.enum(PLAN_ACTIONS),
  plan: planSchema.nullable().describe("Null for a file that cannot be read."),
  error: z.string().nullable(),
});

export const fileQuerySchema = paging.extend({
  action: z.enum(PLAN_ACTIONS).optional(),
  library: z.string().optional().describe("A library's folder."),
  search: z.string().max(200).optional().describe("Any part of the path."),
});

export type LibrarySummary = z.output<typeof librarySummarySchema>;
export type LibraryFile = z.output<typeof libraryFileSchema>;
export type FileQuery = z.output<typeof fileQuerySchema>;
