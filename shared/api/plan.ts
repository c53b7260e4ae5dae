import * as z from "zod";
import { CONTAINERS } from "../media/containers/containers.ts";
import type { Warning } from "../plan/planner/plan.ts";
import { PLAN_ACTIONS } from "../plan/planner/plan.ts";
import type { PlanJson, ReasonJson } from "../plan/planner/plan-json.ts";

/** Later versions add codes, so the document does not list them. */
const code = <Code extends string>(): z.ZodType<Code> => z.string() as z.ZodType as z.ZodType<Code>;

const reason = z.object({ code: code<ReasonJson["code"]>(), device: z.string().optional(), message: z.string() });

export const warningSchema = z.object({
  code: code<Warning["code"]>(),
  message: z.string(),
  stream: z.number().optional(),
});

export const streamSchema = z.object({
  index: z.number(),
  type: z.enum(["video", "audio", "subtitle", "attachment", "data"]),
  codec: z.string(),
  action: z.enum(["copy", "convert", "ocr", "extract", "drop"]),
  to: z.string().optional(),
  reasons: z.array(reason),
  language: z.string().optional(),
  title: z.string().optional(),
  description: z.string(),
  becomes: z.string().optional(),
  default: z.boolean().optional(),
  forced: z.boolean().optional(),
  sidecar: z.string().optional(),
});

export const planSchema: z.ZodType<PlanJson> = z
  .object({
    file: z.string(),
    action: z.enum(PLAN_ACTIONS),
    container: z.object({ from: z.enum(CONTAINERS), to: z.enum(CONTAINERS) }),
    streams: z.array(streamSchema),
    reasons: z.array(reason),
    warnings: z.array(warningSchema),
  })
  .meta({ id: "Plan" });
