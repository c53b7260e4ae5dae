import type { ProblemLog } from "../documents/problem-log.ts";
import type { Value } from "../documents/value.ts";
import type { Desired } from "../model.ts";
import type { Origin } from "../problems.ts";

/** A name that was copied from a web page can have no-break spaces. */
const folded = (name: string): string => name.toLowerCase().replaceAll("\u00a0", " ");

export const sameName = (one: string, other: string): boolean => folded(one) === folded(other);

/** The fields that have a value, to lay over defaults. */
export function given<Fields extends object>(fields: Fields): Partial<Fields> {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)) as Partial<Fields>;
}

/** The later items take the places of those with the same name, and the rest follow. */
export function overlaid<Item>(
  earlier: readonly Item[],
  later: readonly Item[],
  nameOf: (item: Item) => string,
): Item[] {
  const isReplaced = (item: Item): boolean => earlier.some((each) => sameName(nameOf(each), nameOf(item)));
  return [
    ...earlier.map((item) => later.find((each) => sameName(nameOf(each), nameOf(item))) ?? item),
    ...later.filter((item) => !isReplaced(item)),
  ];
}

/** Each item needs a name of its own. Copies of one guide item are told apart by their names alone. */
export function settleIdentities(desired: Desired, findings: ProblemLog): void {
  const kinds: [string, { name: string; at: Origin; trashId?: string }[]][] = [
    ["custom format", desired.customFormats],
    ["quality profile", desired.qualityProfiles],
    ["release profile", desired.releaseProfiles],
  ];
  for (const [kind, items] of kinds) {
    const names = new Set<string>();
    const uses = new Map<string | undefined, number>();
    for (const { name, at, trashId } of items) {
      if (name && names.has(name))
        findings.problem(at, `There is a ${kind} named "${name}" already. Remove or rename one.`);
      names.add(name);
      uses.set(trashId, (uses.get(trashId) ?? 0) + 1);
    }
    for (const item of items) if (uses.get(item.trashId) !== 1) delete item.trashId;
  }
}

/** Null, for no limit, is written as `null` or as `unlimited`. TOML has only the word. */
export function readSizeLimit(value: Value): number | null | undefined {
  if (value.tree?.kind === "leaf" && /^(unlimited|null|~)$/i.test(value.tree.text)) return null;
  return value.number();
}
