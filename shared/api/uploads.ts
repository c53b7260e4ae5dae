import * as z from "zod";
import { progressSchema, troubleShape } from "./jobs.ts";
import { planSchema, warningSchema } from "./plan.ts";
import type { Route } from "./route.ts";

/** Under the limit for a body, with room to spare. */
export const UPLOAD_PART = 4 * 1024 * 1024;

const indexes = z.array(z.number().int().min(0)).default([]);

const newUploadSchema = z.object({
  name: z.string().min(1).max(1024),
  size: z.number().int().positive(),
  settings: z
    .record(z.string(), z.unknown())
    .describe("Devices, custom devices and what the file must become. Those left out take their defaults."),
  tracks: z
    .object({ drop: indexes, makeDefault: indexes })
    .optional()
    .describe("Audio and subtitle streams, by index."),
  texts: z
    .record(
      z.string().regex(/^\d+$/),
      z.object({
        language: z.string().max(40).optional(),
        cues: z.array(z.object({ start: z.number(), end: z.number(), text: z.string(), forced: z.boolean() })),
      }),
    )
    .optional()
    .describe("By stream index: the text of picture tracks that were read already."),
});

const partQuerySchema = z.object({
  offset: z.coerce.number().int().min(0).default(0).describe("Where these bytes go. No gap may be left."),
});

const uploadSchema = z
  .object({
    id: z.string(),
    name: z.string(),
    size: z.number(),
    received: z.number(),
    status: z.enum(["receiving", "queued", "running", "done", "failed"]),
    progress: progressSchema.nullable(),
    plan: planSchema.nullable(),
    warnings: z.array(warningSchema),
    ...troubleShape,
    files: z.array(z.object({ name: z.string(), size: z.number() })).describe("The result, then its sidecars."),
  })
  .meta({ id: "Upload" });

export type NewUpload = z.output<typeof newUploadSchema>;
export type UploadJson = z.output<typeof uploadSchema>;

const onUpload = { path: "/api/v1/uploads/{id}", reply: uploadSchema, errors: [404, 409] } as const;

export const UPLOAD_ROUTES = {
  addUpload: {
    ...onUpload,
    method: "post",
    path: "/api/v1/uploads",
    summary: "Start Upload",
    body: newUploadSchema,
    errors: [409],
  },
  sendPart: {
    ...onUpload,
    method: "put",
    summary: "Send Part",
    description: "Up to 5 MB of the file. The last part queues the conversion, as the job of the same id.",
    query: partQuerySchema,
    body: z.unknown(),
    bodyType: "bytes",
    parsesBody: true,
  },
  upload: { ...onUpload, method: "get", summary: "Get Upload" },
  uploadFile: {
    ...onUpload,
    method: "get",
    path: "/api/v1/uploads/{id}/files/{number}",
    summary: "Download Result",
    reply: z.unknown(),
    replyType: "file",
    statuses: [200, 206],
  },
  removeUpload: {
    ...onUpload,
    method: "delete",
    summary: "Remove Upload",
    description: "It also cancels the conversion.",
  },
} as const satisfies Record<string, Route>;
