import type { Value } from "../documents/value.ts";
import type { SyncSources } from "./sources.ts";

const PLACEHOLDER = /^(put your .* here|<.*>|\{\{.*\}\}|(your|add|insert|enter)[-_ ].*(key|url|here)|change[-_ ]?me)$/i;
const VARIABLE = /\$\{(\w+)(?::-([^}]*))?\}/g;

/** Nothing for a blank or a placeholder. `${NAME}` is filled in, as it is by the envsubst that such files go through. */
export function connectionText(value: Value, sources: Pick<SyncSources, "variable">): string | undefined {
  const unset: string[] = [];
  const text = value
    .text()
    ?.replace(VARIABLE, (_, name: string, fallback?: string) => {
      const found = sources.variable(name) || fallback;
      if (found === undefined) unset.push(name);
      return found ?? "";
    })
    .trim();
  if (unset[0])
    return value.note(`The variable ${unset[0]} is not set, so "${value.key}" comes from playfit's settings.`);
  return text && !PLACEHOLDER.test(text) ? text : undefined;
}

export function readUrl(value: Value, sources: Pick<SyncSources, "variable">): string | undefined {
  const url = connectionText(value, sources);
  if (url === undefined || (/^https?:\/\//i.test(url) && URL.canParse(url))) return url;
  return value.problem(`"${value.key}" must be an address that starts with http:// or https://.`);
}

export function readApiKey(value: Value, sources: Pick<SyncSources, "variable">): string | undefined {
  const key = connectionText(value, sources);
  // The error for a header that cannot be sent would quote the key.
  if (key === undefined || /^[!-~]+$/.test(key)) return key;
  return value.problem(
    `"${value.key}" has a space or a letter that no API key has. Copy it again from Settings, General.`,
  );
}
