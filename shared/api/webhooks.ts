import * as z from "zod";
import { webhookSchema } from "../stack/arr/events.ts";
import { webhookReplySchema } from "./pruner.ts";
import type { Route } from "./route.ts";

const hook = {
  summary: "Receive Arr Event",
  description: "Any well-formed event gets a 2xx. A path that cannot be used becomes a failed job.",
  access: "webhook",
  query: z.object({ instance: z.string().optional().describe("The sender's name in the config.") }),
  body: webhookSchema,
  parsesBody: true,
} as const;
const asPruner = {
  ...hook,
  path: "/webhook",
  reply: webhookReplySchema,
  statuses: [202, 200],
  prunerErrors: true,
} as const;
const asStriparr = { ...hook, path: "/", reply: z.literal("OK"), replyType: "text" } as const;

export const WEBHOOK_ROUTES = {
  webhook: { ...asPruner, method: "post" },
  webhookByPut: { ...asPruner, method: "put" },
  rootWebhook: { ...asStriparr, method: "post" },
  rootWebhookByPut: { ...asStriparr, method: "put" },
  scriptEvent: {
    ...asPruner,
    method: "post",
    path: "/webhook/script",
    summary: "Receive Script Variables",
    body: z.record(z.string(), z.string()),
    bodyType: "form",
  },
} as const satisfies Record<string, Route>;
