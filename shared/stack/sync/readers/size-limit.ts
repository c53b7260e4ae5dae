import type { Value } from "../documents/value.ts";

/** Null, for no limit, is written as `null` or as `unlimited`. TOML has only the word. */
export function readSizeLimit(value: Value): number | null | undefined {
  if (value.tree?.kind === "leaf" && /^(unlimited|null|~)$/i.test(value.tree.text)) return null;
  return value.number();
}
