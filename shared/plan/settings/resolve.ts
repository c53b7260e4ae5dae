import * as z from "zod";
import { PlayfitError } from "../../base/errors.ts";
import { snakeCase } from "../../base/text/case.ts";
import { unknownName } from "../../base/text/nearest.ts";
import { type Settings, settingsSchema } from "./schema.ts";
import { settingHelp } from "./setting.ts";

/** Settings from one place, and how to point the user at a key there. */
export type Layer = { values: Record<string, unknown>; place(path: string[]): string };

/** Each place may add entries of its own to these. */
const NAMED_TABLES = [
  "arr",
  "mediaServers",
  "downloadClients",
  "janitorPolicies",
  "libraries",
  "versions",
  "customDevices",
];

/** The first layer ranks highest. Each is checked whole, so that a mistake shows even while a flag hides it. */
export function resolveSettings(layers: readonly Layer[]): Settings {
  const merged: Record<string, unknown> = {};
  for (const layer of layers.toReversed()) {
    const values = canonicalValues(layer);
    const issue = settingsSchema.safeParse(values).error?.issues[0];
    if (issue) {
      const path = issue.path.map(String).filter((part, at) => at > 1 || !/^\d+$/.test(part));
      throw new PlayfitError("usage", `${layer.place(path)}: ${issue.message}`);
    }
    for (const [key, value] of Object.entries(values)) {
      merged[key] = NAMED_TABLES.includes(key) ? Object.assign({}, merged[key], value) : value;
    }
  }
  return settingsSchema.parse(merged);
}

/** A layer's values under the schema's own keys. */
export function canonicalValues(layer: Layer): Record<string, unknown> {
  return withCanonicalKeys(settingsSchema, layer.values, [], layer) as Record<string, unknown>;
}

export function settingsFrom(values: Record<string, unknown>): Settings {
  return resolveSettings([{ values, place: (path) => path.join(".") }]);
}

export const spelling = (key: string): string => key.toLowerCase().replace(/[-_]/g, "");

/** `keep_audio`, `keep-audio` and `KeepAudio` are one key. A key that the schema lacks is an error, never ignored. */
function withCanonicalKeys(schema: z.core.$ZodType, value: unknown, path: string[], layer: Layer): unknown {
  const inside = (inner: z.core.$ZodType, item: unknown, key: string): unknown =>
    withCanonicalKeys(inner, item, [...path, key], layer);
  if (schema instanceof z.ZodOptional || schema instanceof z.ZodDefault) {
    return withCanonicalKeys(schema.unwrap(), value, path, layer);
  }
  if (schema instanceof z.ZodArray && Array.isArray(value)) {
    return value.map((item, at) => inside(schema.element, item, String(at)));
  }
  if (typeof value !== "object" || value === null || Array.isArray(value)) return value;
  const entries = Object.entries(value).filter(([, item]) => item !== undefined);
  if (schema instanceof z.ZodRecord) {
    return Object.fromEntries(entries.map(([key, item]) => [key, inside(schema.valueType, item, key)]));
  }
  if (!(schema instanceof z.ZodObject)) return value;

  const fields: [string, z.core.$ZodType][] = Object.entries(schema.shape);
  const canonical: Record<string, unknown> = {};
  for (const [typed, item] of entries) {
    const field = fields.find(([key, inner]) =>
      [key, ...(settingHelp.get(inner)?.aliases ?? [])].some((name) => spelling(name) === spelling(typed)),
    );
    const wrong = (problem: string): PlayfitError =>
      new PlayfitError("usage", `${layer.place([...path, typed])}: ${problem}`);
    if (!field) throw wrong(unknownName("key", typed, Object.keys(schema.shape).map(snakeCase)));
    const [key, inner] = field;
    if (key in canonical) throw wrong(`"${snakeCase(key)}" is set twice. Remove one.`);
    canonical[key] = inside(inner, item, key);
  }
  return canonical;
}
