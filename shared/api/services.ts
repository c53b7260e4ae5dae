import * as z from "zod";
import { ARR_KINDS, MEDIA_SERVER_KINDS } from "../plan/settings/services.ts";
import { checkSchema, listOf, paging, type Route } from "./route.ts";

const serviceSchema = z.object({
  name: z.string(),
  kind: z.enum([...ARR_KINDS, ...MEDIA_SERVER_KINDS]),
  url: z.string().nullable(),
  waiting: z.number().describe("How many changes it has yet to be told of."),
  error: z.string().nullable(),
});

const serviceTrialSchema = z.object({
  name: z.string().min(1).max(100),
  kind: z.enum([...ARR_KINDS, ...MEDIA_SERVER_KINDS]),
  settings: z
    .record(z.string(), z.unknown())
    .describe("Its table, as in the config. ******** stands for the secret of a service of this name and address."),
});

export type ServiceJson = z.output<typeof serviceSchema>;

const onService = { method: "post", reply: checkSchema, errors: [404] } as const;

export const SERVICE_ROUTES = {
  services: {
    method: "get",
    path: "/api/v1/services",
    summary: "List Services",
    query: paging,
    reply: listOf(serviceSchema),
  },
  checkService: { ...onService, path: "/api/v1/services/{name}/check", summary: "Check Service" },
  tryService: {
    method: "post",
    path: "/api/v1/services/check",
    summary: "Check Unsaved Service",
    body: serviceTrialSchema,
    reply: checkSchema,
  },
  registerWebhook: { ...onService, path: "/api/v1/services/{name}/webhook", summary: "Register Webhook" },
  testAlerts: { method: "post", path: "/api/v1/alerts/test", summary: "Send Test Alert", reply: checkSchema },
} as const satisfies Record<string, Route>;
