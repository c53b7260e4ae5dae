import { MASK } from "../../../shared/plan/settings/secrets.ts";
import { redacted } from "../../../shared/stack/arr/redact.ts";
import type { AuditEntry } from "../../stack/audit.ts";

const PASTED = ["message", "text", "env"];
const LONGEST_KEPT = 300;
/** A tracker's announce address has the user's key in its path. */
const AFTER_HOST = /((?:[\w-]+\.)+[\w-]+(?::\d+)?)[/?]\S+/g;

function keptOf(text: string, name: string): string {
  if (PASTED.includes(name) || text.length > LONGEST_KEPT || text.includes("\n")) return `(${text.length} characters)`;
  return name === "protectedTrackers" || text.includes("://") ? text.replace(AFTER_HOST, "$1") : text;
}

/** A call as the audit log keeps it. Pasted text may hold passwords, so only its length is kept. */
export function auditEntryOf(name: string, input: Record<string, unknown>): AuditEntry {
  const kept = (key: string, value: unknown): unknown =>
    typeof value === "string"
      ? keptOf(value, key)
      : Array.isArray(value)
        ? value.map((item) => kept(key, item))
        : value;
  const details = JSON.parse(JSON.stringify(redacted(input), kept));
  const instance = typeof details.instance === "string" ? details.instance.slice(0, 100) : undefined;
  return { tool: "mcp", action: "call", subject: name, instance, details };
}

/** Each of Prowlarr's indexers names its own settings, such as "mamId" or "pid", and few are marked as private. */
const OPEN_SETTING = /^(host|baseUrl|urlBase|apiPath|definitionFile|\w*(category|directory))$/i;

type Setting = { name: string; value?: unknown };

function shownSetting(setting: Setting): Setting {
  const isText = [setting.value].flat().some((each) => each && typeof each === "string");
  return isText && !OPEN_SETTING.test(setting.name) ? { ...setting, value: MASK } : setting;
}

/** An indexer, a download client or an application has its settings in `fields`. */
function shownRecord(record: unknown): unknown {
  const { fields } = (record ?? {}) as { fields?: Setting[] };
  return Array.isArray(fields) ? { ...(record as object), fields: fields.map(shownSetting) } : record;
}

/** An Arr's reply as a client may see it. Of a provider's settings, no text is shown but those known to be harmless. */
export const shownOf = (reply: unknown): unknown =>
  redacted(Array.isArray(reply) ? reply.map(shownRecord) : shownRecord(reply));
