import * as z from "zod";
import { partsSchema } from "../base/text/message-schema.ts";
import { listOf, paging, type Route } from "./route.ts";

const workerSchema = z
  .object({
    name: z.string(),
    isAgent: z.boolean(),
    online: z.boolean(),
    problem: z.string().nullable().describe("Why it gets no jobs, or not all."),
    problemParts: partsSchema,
    version: z.string(),
    cores: z.number(),
    slots: z.object({ copy: z.number(), encode: z.number() }),
    abilities: z.array(z.string()),
    gpuEncoders: z.array(z.string()),
    ocrLanguages: z.array(z.string()),
    jobs: z.array(z.object({ id: z.string(), path: z.string() })),
  })
  .meta({ id: "Worker" });

export type WorkerJson = z.output<typeof workerSchema>;

export const WORKER_ROUTES = {
  workers: {
    method: "get",
    path: "/api/v1/workers",
    summary: "List Workers",
    query: paging,
    reply: listOf(workerSchema).extend({
      redis: z.enum(["off", "connected", "unreachable"]).describe("Without Redis the list is empty."),
    }),
  },
} as const satisfies Record<string, Route>;
