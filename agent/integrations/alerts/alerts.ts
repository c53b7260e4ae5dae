import type { AlertKind } from "../../../shared/plan/settings/services.ts";
import type { LiveConfig } from "../../base/config/agent-config.ts";
import type { Log } from "../../base/log/logger.ts";
import type { Outbox } from "../services/outbox.ts";
import type { Recipient } from "../services/outbox-sender.ts";
import { type Alert, channelsOf } from "./channels.ts";

/** A wrong mapping can fail a thousand jobs in a minute. */
const MOST_OF_A_KIND = 20;
const PERIOD_MS = 3_600_000;

/** Logs each alert, and puts those that the user wants in the outbox. */
export class Alerts {
  private readonly periods = new Map<AlertKind, { ends: number; sent: number }>();

  constructor(
    private readonly config: LiveConfig,
    private readonly outbox: Outbox,
    private readonly log: Log,
  ) {}

  raise(event: AlertKind, title: string, message: string, job?: Alert["job"]): void {
    const { alerts } = this.config.current.settings;
    this.log[event === "job-done" ? "info" : event === "job-failed" ? "error" : "warn"](
      message,
      job && { job: job.id },
    );
    if (!alerts?.on.includes(event)) return;

    const current = this.periods.get(event);
    const period = current && current.ends > Date.now() ? current : { ends: Date.now() + PERIOD_MS, sent: 0 };
    this.periods.set(event, period);
    if (++period.sent > MOST_OF_A_KIND) return;
    const more =
      period.sent === MOST_OF_A_KIND ? " For up to an hour, further alerts of this kind go only to the log." : "";
    const alert: Alert = {
      event,
      title,
      message: message + more,
      time: new Date().toISOString(),
      job: job && { id: job.id, path: job.path, status: job.status, output: job.output, error: job.error },
    };
    for (const { name } of channelsOf(alerts)) this.outbox.add(`alert:${name}`, null, alert);
  }

  recipients(): Recipient[] {
    return channelsOf(this.config.current.settings.alerts).map(({ name, send }) => ({
      service: `alert:${name}`,
      deliver: ({ data }, _, signal) => send(data as Alert, signal).then(() => undefined),
    }));
  }
}
