import type { LiveConfig } from "../base/config/agent-config.ts";
import type { Alerts } from "../integrations/alerts/alerts.ts";
import { serviceRecipients } from "../integrations/services/notifications.ts";
import type { Outbox, OutboxMessage } from "../integrations/services/outbox.ts";
import type { Recipient } from "../integrations/services/outbox-sender.ts";
import { isJobless } from "../integrations/versions/version-news.ts";
import type { Dispatcher } from "../jobs/queue/dispatcher.ts";
import type { JobStore } from "../jobs/queue/job-store.ts";
import type { Libraries } from "../library/libraries.ts";

type Parts = {
  config: LiveConfig;
  outbox: Outbox;
  jobs: JobStore;
  alerts: Alerts;
  libraries: Libraries;
  dispatcher: Dispatcher;
};

/** With the pauses between them, this many tries take a minute. */
const FAILURES_BEFORE_ALERT = 6;

const LOSS_TITLES: Record<string, string> = {
  "arr-link-lost": "An Arr has lost track of a file",
  "media-server-lost": "A media server lost what it had on a film",
};

/** Whom the outbox delivers to, and what the agent does with their answers. */
export function recipientsOf(parts: Parts): Recipient[] {
  const { config, outbox, jobs, alerts, libraries, dispatcher } = parts;
  const services = serviceRecipients(outbox, config.current, {
    onWarning: (id, warning) => {
      const job = jobs.find(id);
      if (job) jobs.update(id, { warnings: [...job.warnings, warning] });
      const film = warning.code === "media-server-lost" ? "" : `"${job?.output}": `;
      const title = LOSS_TITLES[warning.code] ?? "An Arr lost a file's score";
      alerts.raise("service-failed", title, `${film}${warning.message}.`, job);
    },
    onRenamed: (from, to) => libraries.moved(from, to).then(() => libraries.refresh([to])),
    onTried: (message) => noteTry(parts, message),
    // A job that is not listed is a command's, which knows best when its last film is done.
    isMoreComing: (id) => dispatcher.isBusy() || !(jobs.find(id) || isJobless(id)),
  });
  return [...services, ...alerts.recipients()];
}

function noteTry({ jobs, alerts }: Parts, { jobId, state, failures, error }: OutboxMessage): void {
  const job = jobs.find(jobId ?? "");
  if (job) jobs.onChange?.(job);
  if (state !== "failed" && failures !== FAILURES_BEFORE_ALERT) return;
  const next = state === "failed" ? "playfit has given up" : "playfit keeps trying";
  alerts.raise("service-failed", "A service has not been told of a change", `${error} ${next}.`, job);
}
