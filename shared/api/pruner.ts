import * as z from "zod";
import type { Route } from "./route.ts";

// subtitle-pruner's replies, which its users' scripts and dashboards read.

const PRUNER_STATUSES = [
  "pending",
  "analyzing",
  "awaiting_processing",
  "processing",
  "completed",
  "failed",
  "skipped",
] as const;

const track = z.object({
  id: z.number(),
  language: z.string(),
  forced: z.boolean(),
  name: z.string(),
  reason: z.string().optional(),
});

const entry = z
  .object({
    id: z.string(),
    file_path: z.string(),
    status: z.enum(PRUNER_STATUSES),
    added_at: z.string(),
    started_at: z.string().nullable(),
    completed_at: z.string().nullable(),
    result: z
      .union([
        z.object({ action: z.enum(["skipped", "error"]), reason: z.string() }),
        z.object({
          action: z.literal("processed"),
          kept_tracks: z.array(track),
          removed_tracks: z.number(),
          removed_details: z.array(track),
          original_size: z.number(),
          new_size: z.number(),
        }),
      ])
      .nullable(),
    error: z.string().nullable(),
  })
  .meta({ id: "QueueEntry" });

const entries = z.array(entry);

export const webhookReplySchema = z.object({
  status: z.enum(["ok", "queued", "ignored"]),
  message: z.string(),
  entry: entry.optional(),
  entries: entries.optional().describe("One for each file of the event; `entry` is the first."),
});

const prunerStatusSchema = z.object({
  worker_running: z.boolean(),
  current_file: z.string().nullable(),
  process_time: z.string().nullable(),
  counts: z.record(z.enum([...PRUNER_STATUSES, "total"]), z.number()),
  pending: entries,
  analyzing: entries,
  awaiting_processing: entries,
  processing: entries,
  recent_completed: entries,
  recent_failed: entries,
  recent_skipped: entries,
});

export type PrunerEntry = z.output<typeof entry>;
export type PrunerTrack = z.output<typeof track>;
export type WebhookReply = z.output<typeof webhookReplySchema>;

const ok = z.object({ status: z.literal("ok") });

export const PRUNER_ROUTES = {
  prunerStatus: {
    method: "get",
    path: "/api/status",
    summary: "Get Pruner Status",
    reply: prunerStatusSchema,
    prunerErrors: true,
  },
  prunerRetry: {
    method: "post",
    path: "/api/retry/{id}",
    summary: "Retry Pruner Entry",
    reply: ok.extend({ message: z.string() }),
    errors: [404],
    prunerErrors: true,
  },
  prunerClear: {
    method: "delete",
    path: "/api/queue",
    summary: "Clear Finished Jobs",
    description: "They leave the lists. Their originals stay in the trash, and can still be brought back.",
    reply: ok.extend({ cleared: z.number() }),
    prunerErrors: true,
  },
} as const satisfies Record<string, Route>;
