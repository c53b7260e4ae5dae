import * as z from "zod";
import { CHORE_STATUSES, CHORES, REPACK_CONTAINERS } from "../tidy/report.ts";
import { pathSchema } from "./jobs.ts";
import { listOf } from "./route.ts";

export const choreSchema = z.strictObject({
  path: pathSchema.describe("A library, or a folder in one."),
  dryRun: z.boolean().default(false).describe("Only say what would be done."),
});

export const containerChoreSchema = choreSchema.extend({
  to: z.enum(REPACK_CONTAINERS),
  from: z.string().max(200).optional().describe("A comma list of extensions. The default is every other container."),
});

export const subsChoreSchema = choreSchema.extend({
  languages: z
    .string()
    .max(1000)
    .optional()
    .describe("A comma list. The default is the library's subtitle languages, else English."),
});

const lineSchema = z.object({
  file: z.string(),
  status: z.enum(CHORE_STATUSES),
  output: z.string().optional().describe("The file that is made of it, or the folder that it belongs to."),
  message: z.string().optional(),
  candidates: z.array(z.string()).optional().describe("The videos or folders that it may belong to."),
  job: z.string().optional(),
});

export const choreReportSchema = listOf(lineSchema)
  .extend({ chore: z.enum(CHORES), path: z.string(), dryRun: z.boolean() })
  .meta({ id: "ChoreReport" });
