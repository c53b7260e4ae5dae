import type { z } from "zod";
import { refuse } from "../documents/limits.ts";
import { childOf, type Tree } from "../documents/tree.ts";
import { parseYaml } from "../documents/yaml.ts";
import { type GuideItem, type ResourceKind, SCHEMAS } from "./resources.ts";

/** A guide has hundreds of files, so lines are only worked out for one that is wrong. */
export function parseJson<Schema extends z.ZodType>(schema: Schema, text: string, file: string): z.output<Schema> {
  const result = schema.safeParse(dataOf(text, file));
  if (result.success) return result.data;
  const { path = [], message = "" } = result.error.issues[0] ?? {};
  let tree = parseYaml(text, file);
  for (const step of path)
    tree = (tree.kind === "list" ? tree.items[Number(step)] : childOf(tree, String(step))) ?? tree;
  return refuse(tree.at, `${path.length > 0 ? `"${path.join(".")}"` : "The file"} is missing or wrong. ${message}.`);
}

export function parseResources<Kind extends ResourceKind>(kind: Kind, text: string, file: string): GuideItem<Kind>[] {
  const items = parseJson<z.ZodType<object[]>>(SCHEMAS[kind], text, file);
  return items.map((item) => ({ ...item, file }) as GuideItem<Kind>);
}

function dataOf(text: string, file: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    // This either forgives a trailing comma or names the line of the mistake.
    return plain(parseYaml(text, file));
  }
}

function plain(tree: Tree): unknown {
  if (tree.kind === "leaf") return tree.value;
  if (tree.kind === "list") return tree.items.map(plain);
  return Object.fromEntries([...tree.entries].map(([key, entry]) => [key, plain(entry.tree)]));
}
