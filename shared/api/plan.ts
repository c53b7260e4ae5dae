import * as z from "zod";
import { messageSchema, openCode } from "../base/text/message-schema.ts";
import { CONTAINERS } from "../media/containers/containers.ts";
import { PURPOSES } from "../media/info/media-info.ts";
import type { Reason } from "../plan/devices/reason.ts";
import { PLAN_ACTIONS, type Warning } from "../plan/planner/plan.ts";
import type { PlanJson } from "../plan/planner/plan-json.ts";
import { LOSS_KINDS } from "../plan/settings/loss-kinds.ts";

const reason = messageSchema.extend({
  code: openCode<Reason["code"]>(),
  device: z.string().optional(),
  deviceName: z.string().optional(),
  limit: messageSchema.optional().describe("The message without the device's name."),
  promotes: z.literal(true).optional().describe("The limit is another track's, and is why this one starts."),
  assumed: z.literal(true).optional().describe("No source confirms the limit, so the device may well play it."),
});

export const warningSchema = messageSchema.extend({ code: openCode<Warning["code"]>(), stream: z.number().optional() });

export const lossSchema = messageSchema.extend({
  kind: z.enum(LOSS_KINDS),
  stream: z.number().nullable(),
  devices: z.array(z.string()).describe("The chosen devices that play it today."),
  needsConsent: z.boolean().describe("In-place work may cause it only if its kind is allowed."),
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
  purpose: z.enum(PURPOSES).optional(),
  sidecar: z.string().optional(),
});

export const planSchema: z.ZodType<PlanJson> = z
  .object({
    file: z.string(),
    action: z.enum(PLAN_ACTIONS),
    headerOnly: z.literal(true).optional(),
    container: z.object({ from: z.enum(CONTAINERS), to: z.enum(CONTAINERS) }),
    streams: z.array(streamSchema),
    reasons: z.array(reason),
    losses: z.array(lossSchema),
    warnings: z.array(warningSchema),
  })
  .meta({ id: "Plan" });
