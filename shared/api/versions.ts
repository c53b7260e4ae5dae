import * as z from "zod";
import { messageSchema } from "../base/text/message-schema.ts";
import { jobSchema, pathSchema, queuedJobsSchema } from "./jobs.ts";
import { checkSchema, LARGEST_PAGE, listOf, paging, type Route } from "./route.ts";

/**
 * What a version has of one film. With `plays` the original suits its devices, and a mirror links it. `wanted` is yet to be
 * made, or to be made again. `left-out` is not chosen, or does not fit the budget.
 */
export const VERSION_STATES = ["made", "plays", "wanted", "failed", "left-out"] as const;

const versionViewSchema = z
  .object({
    name: z.string(),
    path: z.string().nullable().describe("The mirror's folder. Null where it lies beside each film."),
    label: z.string().nullable(),
    libraries: z.array(z.string()).describe("The folders of those that it is for."),
    devices: z.array(z.string()),
    maxTotalBitrate: z.number().nullable(),
    maxSize: z.number().nullable(),
    bytes: z.number().describe("What its files take. A link takes nothing."),
    films: z.record(z.enum(VERSION_STATES), z.number()),
    problem: messageSchema.nullable().describe("Why none can be made now."),
  })
  .meta({ id: "Version" });

const versionFileSchema = z.object({
  version: z.string(),
  original: z.string(),
  state: z.enum(VERSION_STATES),
  path: z.string().nullable().describe("The version's file or link, if it has one."),
  bytes: z.number(),
  reason: messageSchema.nullable(),
});

export const versionFileQuerySchema = paging.extend({
  version: z.string().max(200).optional(),
  original: pathSchema.optional(),
  state: z.enum(VERSION_STATES).optional(),
});

export type VersionJson = z.output<typeof versionViewSchema>;
export type VersionFile = z.output<typeof versionFileSchema>;
export type VersionState = VersionFile["state"];
export type VersionFileQuery = z.output<typeof versionFileQuerySchema>;

export const VERSION_ROUTES = {
  versions: {
    method: "get",
    path: "/api/v1/versions",
    summary: "List Versions",
    query: paging,
    reply: listOf(versionViewSchema),
  },
  versionFiles: {
    method: "get",
    path: "/api/v1/versions/files",
    summary: "List Version Files",
    query: versionFileQuerySchema,
    reply: listOf(versionFileSchema),
  },
  makeVersions: {
    method: "post",
    path: "/api/v1/versions/{name}/make",
    summary: "Make Versions",
    description: "Of these films, or of all that are chosen and lack it.",
    body: z.object({ paths: z.array(pathSchema).max(LARGEST_PAGE).optional() }),
    isBodyOptional: true,
    reply: queuedJobsSchema,
    statuses: [202],
    errors: [404],
  },
} as const satisfies Record<string, Route>;

export const VERSION_PLACE_ROUTES = {
  checkVersionPlace: {
    method: "post",
    path: "/api/v1/versions/check",
    summary: "Check A Version's Place",
    description:
      "Whether versions would be safe in this folder, or without one beside each film. It needs a signed-in person.",
    body: z.object({
      path: pathSchema.optional(),
      libraries: z.array(z.string().max(4096)).max(100).optional(),
      name: z
        .string()
        .max(200)
        .optional()
        .describe("The version that it is for, whose own mirror is then no obstacle."),
      create: z.boolean().optional().describe("Make the folder, if all is well and the one above it is there."),
    }),
    reply: checkSchema,
  },
} as const satisfies Record<string, Route>;

export const VERSION_OFFER_ROUTES = {
  makeVersionInstead: {
    method: "post",
    path: "/api/v1/versions/instead",
    summary: "Make A Version Instead",
    description:
      "For a film that is refused in place. If no version serves the devices in question, one is added to the settings, which needs a signed-in person.",
    body: z.object({ path: pathSchema }),
    reply: z.object({ job: jobSchema, version: z.string(), isNew: z.boolean(), folder: z.string().nullable() }),
    statuses: [202],
    errors: [404, 409],
  },
} as const satisfies Record<string, Route>;
