import type { JobJson } from "../../../shared/api/jobs.ts";
import { messageOf } from "../../../shared/base/errors.ts";
import { configTable, msg } from "../../../shared/base/text/message.ts";
import type { Settings } from "../../../shared/plan/settings/schema.ts";
import type { AlertKind, EmailSettings } from "../../../shared/plan/settings/services.ts";
import { callService, ServiceError } from "../services/request.ts";

export type Alert = {
  event: AlertKind | "test";
  title: string;
  message: string;
  time: string;
  job?: Pick<JobJson, "id" | "path" | "status" | "output" | "error">;
};

export type Channel = { name: string; send(alert: Alert, signal?: AbortSignal): Promise<void> };

const TIMEOUT_SECONDS = 15;
const DISCORD_LIMIT = 2000;

export function channelsOf({ email, webhook }: Partial<NonNullable<Settings["alerts"]>> = {}): Channel[] {
  const channels: Channel[] = [];
  if (email) channels.push({ name: "email", send: (alert) => sendEmail(email, alert) });
  if (webhook) channels.push({ name: "webhook", send: (alert, signal) => post(webhook, alert, signal) });
  return channels;
}

async function post(url: string, alert: Alert, signal?: AbortSignal): Promise<void> {
  const line = `playfit: ${alert.message}`;
  // Slack reads `text`, Discord `content` and Apprise `body`. A file's name must not be able to mention anyone.
  const text = line.replace(/&/g, "&amp;").replace(/</g, "&lt;").replace(/>/g, "&gt;");
  const body = JSON.stringify({
    ...alert,
    text,
    content: line.slice(0, DISCORD_LIMIT),
    allowed_mentions: { parse: [] },
    body: alert.message,
  });
  const service = { name: "The alert webhook", url, headers: {} };
  const limits = { timeoutSeconds: TIMEOUT_SECONDS, retries: 0, signal };
  await callService(service, { method: "POST", path: "", body }, limits);
}

async function sendEmail(
  { to, from, host, port, security, user, password }: EmailSettings,
  { title, message }: Alert,
): Promise<void> {
  const { createTransport } = await import("nodemailer");
  const timeout = TIMEOUT_SECONDS * 1000;
  const transport = createTransport({
    host,
    port,
    connectionTimeout: timeout,
    greetingTimeout: timeout,
    socketTimeout: timeout,
    secure: security === "tls" || (security === "auto" && port === 465),
    requireTLS: security === "starttls",
    ignoreTLS: security === "none",
    auth: user ? { user, pass: password } : undefined,
    // A relay at home often has its own certificate. With no password to protect, that is no worse than plain text.
    tls: { rejectUnauthorized: security !== "auto" || user !== undefined },
  });
  try {
    await transport.sendMail({ from, to, subject: `playfit: ${title}`, text: message });
  } catch (cause) {
    const { responseCode = 0 }: { responseCode?: number } = cause instanceof Error ? (cause as object) : {};
    const problem = msg`The mail server ${host}:${port} did not take the alert (${messageOf(cause)}); check ${configTable("alerts", "email")}.`;
    throw new ServiceError(problem, responseCode >= 500 ? 400 : undefined, { cause });
  } finally {
    transport.close();
  }
}
