import * as z from "zod";
import { jobSchema, progressSchema, queueSchema } from "./jobs.ts";
import { librarySummarySchema } from "./library.ts";

export const eventSchema = z.discriminatedUnion("type", [
  z.object({ type: z.literal("job"), job: jobSchema }),
  progressSchema.extend({ type: z.literal("progress"), id: z.string() }),
  z.object({ type: z.literal("queue"), queue: queueSchema }),
  z.object({ type: z.literal("library"), library: librarySummarySchema }),
  z.object({ type: z.literal("playback") }),
]);

export type AgentEvent = z.output<typeof eventSchema>;
