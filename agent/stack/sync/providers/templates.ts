import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Value } from "../../../../shared/stack/sync/documents/value.ts";
import { templateIndexSchema } from "../../../../shared/stack/sync/guides/resources.ts";
import type { SyncedApp } from "../../../../shared/stack/sync/model.ts";
import { sameName } from "../../../../shared/stack/sync/readers/items.ts";
import { inside, type Provider } from "./provider.ts";

const INCLUDES = "includes.json";
const WHOLE_CONFIGS = "templates.json";

/** The file of an include template, from the last provider that has it. */
export async function findTemplate(providers: Provider[], app: SyncedApp, value: Value): Promise<string | undefined> {
  const wanted = value.text();
  if (wanted === undefined) return undefined;
  const includes: string[] = [];
  let wholeConfig: string | undefined;
  let complete = true;

  for (const provider of providers.filter(({ settings }) => settings.type === "config-templates").toReversed()) {
    const root = await provider.root();
    const searched = await value.findings.attempt(async () => {
      if (root === undefined) return undefined;
      const entriesOf = (index: string) => {
        // Either index makes a provider, so only the lack of both is reported.
        const other = index === INCLUDES ? WHOLE_CONFIGS : INCLUDES;
        if (!existsSync(join(root, index)) && existsSync(join(root, other))) return [];
        const entries = provider.index(root, index, templateIndexSchema)[app];
        return Array.isArray(entries) ? entries : [];
      };
      const entries = entriesOf(INCLUDES);
      const found = entries.findLast(({ id }) => sameName(id, wanted));
      if (found) return { path: inside(root, found.template, INCLUDES) };
      includes.push(...entries.map(({ id }) => id));
      const whole = entriesOf(WHOLE_CONFIGS).findLast(({ id }) => sameName(id, wanted));
      if (whole) wholeConfig ??= inside(root, whole.template, WHOLE_CONFIGS);
      return { path: undefined };
    });
    if (searched?.path) return searched.path;
    complete &&= searched !== undefined;
  }

  if (!complete) return undefined;
  if (wholeConfig) {
    return value.problem(
      `The template ${value.shown} is a whole config, so it cannot be included. Copy "${wholeConfig}" instead.`,
    );
  }
  if (includes.length > 0) return value.unknown("template", includes);
  return value.problem(
    `No provider has the template ${value.shown}, or any other to include. Add a provider that has it.`,
  );
}
