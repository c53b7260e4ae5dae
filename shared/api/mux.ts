import * as z from "zod";
import type { MuxPlanJson } from "../convert/mux/plan-json.ts";
import { chapterSchema, muxSettingsSchema } from "../convert/mux/settings.ts";
import { pathSchema, progressSchema, troubleShape } from "./jobs.ts";
import { streamSchema, warningSchema } from "./plan.ts";
import { listOf, paging, type Route } from "./route.ts";

const muxPlanSchema: z.ZodType<MuxPlanJson> = z.object({
  inputs: z.array(z.string()),
  container: z.enum(["mkv", "mp4"]),
  headerOnly: z.literal(true).optional(),
  title: z.string().optional(),
  tracks: z.array(streamSchema.extend({ id: z.string(), delay: z.number() })),
  attachments: z.array(
    z.object({ name: z.string(), mimeType: z.string(), description: z.string().optional(), firstOnly: z.boolean() }),
  ),
  chapters: z.array(chapterSchema),
  split: z
    .union([
      z.object({ by: z.literal("size"), bytes: z.number() }),
      z.object({ by: z.literal("time"), seconds: z.number() }),
    ])
    .optional(),
  warnings: z.array(warningSchema),
  refusals: z.array(z.string()),
});

const muxSchema = z
  .object({
    id: z.string(),
    status: z.enum(["queued", "running", "done", "failed", "cancelled", "undone"]),
    progress: progressSchema.nullable(),
    plan: muxPlanSchema,
    outputs: z.array(z.string()),
    replaced: z.array(z.string()).describe("The outputs that took the place of a file, which is now in the trash."),
    undoable: z.boolean().describe("Those files can be brought back."),
    warnings: z.array(warningSchema).describe("Beside those of the plan."),
    ...troubleShape,
  })
  .meta({ id: "Mux" });

export type MuxJson = z.output<typeof muxSchema>;

const onMux = { method: "post", reply: muxSchema, errors: [404, 409] } as const;

export const MUX_ROUTES = {
  folderEntries: {
    method: "get",
    path: "/api/v1/library/entries",
    summary: "List Folder",
    query: paging.extend({
      path: pathSchema.optional().describe("A folder in a library. Without it, the libraries are listed."),
      search: z.string().max(200).optional().describe("Any part of the name."),
    }),
    reply: listOf(z.object({ path: z.string(), isFolder: z.boolean() })),
    errors: [404],
  },
  muxInput: {
    method: "get",
    path: "/api/v1/mux/input",
    summary: "Describe Input",
    query: z.object({ path: pathSchema }),
    reply: z.object({ input: z.string().describe("Only the page of the same version reads this text.") }),
    errors: [404, 409],
  },
  planMux: {
    method: "post",
    path: "/api/v1/mux/plan",
    summary: "Plan Mux",
    body: z.object({ settings: muxSettingsSchema }),
    reply: muxPlanSchema,
    errors: [404, 409],
  },
  addMux: {
    ...onMux,
    path: "/api/v1/muxes",
    summary: "Start Mux",
    description: "Every path is a whole path in a library. The mux is the job of the same id.",
    body: z.object({ settings: muxSettingsSchema, overwrite: z.boolean().default(false) }),
  },
  mux: { ...onMux, method: "get", path: "/api/v1/muxes/{id}", summary: "Get Mux", errors: [404] },
  cancelMux: { ...onMux, path: "/api/v1/muxes/{id}/cancel", summary: "Cancel Mux" },
  undoMux: {
    ...onMux,
    path: "/api/v1/muxes/{id}/undo",
    summary: "Undo Mux",
    description: "Brings back the files that it replaced.",
  },
} as const satisfies Record<string, Route>;
