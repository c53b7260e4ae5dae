import { type MergeRules, mergeTrees } from "../../documents/merge.ts";
import { childOf, emptyTable, type Tree } from "../../documents/tree.ts";
import { Value } from "../../documents/value.ts";
import type { SyncedApp } from "../../model.ts";
import type { SyncSources } from "../sources.ts";
import { substitutedDocument } from "../substitute.ts";

type Join = NonNullable<MergeRules["lists"]>[string];

const ONLY_IN_THE_CONFIG = ["base_url", "api_key", "include"];

function textAt(tree: Tree, key: string): string | undefined {
  const child = childOf(tree, key);
  return child?.kind === "leaf" && child.value !== null ? child.text.toLowerCase() : undefined;
}

/** Two items are the same by the first of the keys that both have. */
const joinBy =
  (keys: string[], { replace = false } = {}): Join =>
  (earlier, later, merge) => {
    const joined = [...earlier];
    for (const item of later) {
      const index = earlier.findIndex((other) => {
        const key = keys.find((each) => textAt(item, each) && textAt(other, each));
        return key !== undefined && textAt(item, key) === textAt(other, key);
      });
      const match = joined[index];
      if (match) joined[index] = replace ? item : merge(match, item);
      else joined.push(item);
    }
    return joined;
  };

const append: Join = (earlier, later) => [...earlier, ...later];

const RULES: MergeRules = {
  lists: {
    quality_profiles: joinBy(["name", "trash_id"]),
    "quality_profiles.reset_unmatched_scores.except": append,
    "quality_profiles.reset_unmatched_scores.except_patterns": append,
    "quality_definition.qualities": joinBy(["name"]),
    "custom_format_groups.add": joinBy(["trash_id"], { replace: true }),
    "custom_format_groups.skip": append,
    release_profiles: append,
  },
};

/** The instance over its includes. The `custom_formats` of each file stay apart, earliest first, for their scores. */
export async function withIncludes(
  instance: Value,
  app: SyncedApp,
  sources: SyncSources,
): Promise<{ merged: Value; formatLists: Value[] }> {
  const layers: Value[] = [];
  const includes = instance.entries().find(({ key }) => key === "include");
  for (const include of includes?.list() ?? []) {
    const path = await pathOf(include, app, sources);
    const tree = path === undefined ? undefined : await substitutedDocument(path, include.at, sources);
    if (!tree) continue;
    const layer = emptyTable(tree.at);
    for (const entry of Value.of(tree, sources.findings).entries()) {
      if (ONLY_IN_THE_CONFIG.includes(entry.key)) entry.note(`"${entry.key}" has no effect in an included file.`);
      else if (entry.tree) layer.entries.set(entry.key, { at: entry.at, tree: entry.tree });
    }
    layers.push(Value.of(layer, sources.findings));
  }
  layers.push(instance);

  const tree = layers.reduce<Tree>(
    (merged, { tree }) => (tree ? mergeTrees(merged, tree, RULES) : merged),
    emptyTable(instance.at),
  );
  return {
    merged: new Value(tree, instance.key, instance.at, sources.findings),
    formatLists: layers.flatMap((layer) => layer.entries().filter(({ key }) => /^custom(_f|F)ormats$/.test(key))),
  };
}

async function pathOf(include: Value, app: SyncedApp, sources: SyncSources): Promise<string | undefined> {
  const { config, template } = include.fields(["config", "template"]);
  if (config.or(template) === template) return sources.templatePath(app, template);
  if (!config.given) return include.problem('An include needs "config" or "template".');
  const path = config.text();
  return path === undefined ? undefined : sources.includePath(path);
}
