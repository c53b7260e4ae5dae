import * as z from "zod";
import { CHORES, choreLineSchema, REPACK_CONTAINERS } from "../convert/tidy/report.ts";
import { pathSchema } from "./jobs.ts";
import { listOf, type Route } from "./route.ts";

const choreSchema = z.strictObject({
  path: pathSchema.describe("A library, or a folder in one."),
  dryRun: z.boolean().default(false).describe("Only say what would be done."),
});

const containerChoreSchema = choreSchema.extend({
  to: z.enum(REPACK_CONTAINERS),
  from: z.string().max(200).optional().describe("A comma list of extensions. The default is every other container."),
});

const subsChoreSchema = choreSchema.extend({
  languages: z
    .string()
    .max(1000)
    .optional()
    .describe("A comma list. The default is the library's subtitle languages, else English."),
});

const choreReportSchema = listOf(choreLineSchema)
  .extend({ chore: z.enum(CHORES), path: z.string(), dryRun: z.boolean() })
  .meta({ id: "ChoreReport" });

const chore = { method: "post", reply: choreReportSchema, isLarge: true, errors: [404] } as const;

export const CHORE_ROUTES = {
  tidyContainer: {
    ...chore,
    path: "/api/v1/tidy/container",
    summary: "Change Containers",
    description: "It queues a job for each file that needs no encoding and loses no track, and reports the others.",
    body: containerChoreSchema,
  },
  tidySubs: { ...chore, path: "/api/v1/tidy/subs", summary: "Copy Subtitles", body: subsChoreSchema },
  tidyParts: { ...chore, path: "/api/v1/tidy/parts", summary: "Place Parts Files", body: choreSchema },
} as const satisfies Record<string, Route>;
