import type { WebhookReply } from "../../../shared/api/pruner.ts";
import type { WEBHOOK_ROUTES } from "../../../shared/api/webhooks.ts";
import { hasCode, messageOf, PlayfitError } from "../../../shared/base/errors.ts";
import { formatCount } from "../../../shared/base/text/units.ts";
import { type ArrEvent, parseEvent } from "../../../shared/stack/arr/events.ts";
import { eventFromVariables } from "../../../shared/stack/arr/script-variables.ts";
import { type EventReceiver, receiveEvent } from "../../jobs/imports/receive.ts";
import { isActive } from "../../jobs/job.ts";
import { jsonIn } from "../http/body.ts";
import type { Handlers, Request } from "../http/handler.ts";
import { prunerEntry } from "./pruner-entry.ts";

type Hook = Request<typeof WEBHOOK_ROUTES.webhook>;

export function webhookHandlers(receiver: EventReceiver, answersAnything = false): Handlers<typeof WEBHOOK_ROUTES> {
  const reply = async (event: ArrEvent, { query, setStatus }: Hook): Promise<WebhookReply> => {
    const accepted = await receiveEvent(receiver, event, query.instance);
    const entries = accepted.map(({ job }) => prunerEntry(job));
    const queued = accepted.filter(({ job, isNew }) => isNew || isActive(job)).length;
    if (queued > 0)
      return { status: "queued", message: `${formatCount(queued, "file")} queued.`, entry: entries[0], entries };
    setStatus(200);
    if (entries.length > 0)
      return { status: "ignored", message: "It has been dealt with already.", entry: entries[0], entries };
    if (event.type === "test") return { status: "ok", message: "playfit received the test." };
    const why = event.type === "import" ? "It names no file that this agent works on." : "Only imports make jobs.";
    return { status: "ignored", message: why };
  };
  const webhook = (request: Hook): Promise<WebhookReply> => reply(parseEvent(jsonIn(request.body)), request);

  const rootWebhook = async ({ body, query }: Pick<Hook, "body" | "query">): Promise<"OK"> => {
    try {
      await receiveEvent(receiver, parseEvent(jsonIn(body)), query.instance);
    } catch (error) {
      if (!answersAnything || !hasCode(error, "bad-request")) throw error;
      receiver.logger.for("Webhook").warn(`An event was ignored. ${messageOf(error)}`);
    }
    return "OK";
  };

  return {
    webhook,
    webhookByPut: webhook,
    rootWebhook,
    rootWebhookByPut: rootWebhook,
    scriptEvent(request) {
      const fields = Object.fromEntries(new URLSearchParams(request.body.toString()));
      const event = eventFromVariables(fields);
      if (event) return reply(event, { ...request, query: { instance: fields.instance || request.query.instance } });
      throw new PlayfitError(
        "bad-request",
        "sonarr_eventtype: Neither it nor radarr_eventtype is set; run the script from an Arr.",
      );
    },
  };
}
