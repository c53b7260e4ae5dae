import { isBlank, type Tree } from "./tree.ts";

export type MergeRules = {
  /** By dotted path, which leaves out the places in lists. Any other list is replaced whole. */
  lists?: Record<string, (earlier: Tree[], later: Tree[], merge: (earlier: Tree, later: Tree) => Tree) => Tree[]>;
  /** An explicit null replaces an earlier single value. */
  nullReplaces?: boolean;
};

/** Sections are merged key by key, and the later value wins. Every value keeps its own file and line. */
export function mergeTrees(earlier: Tree, later: Tree, rules: MergeRules, path = ""): Tree {
  if (isBlank(later)) return rules.nullReplaces && earlier.kind === "leaf" ? later : earlier;
  if (earlier.kind === "list" && later.kind === "list") {
    const join = rules.lists && Object.hasOwn(rules.lists, path) ? rules.lists[path] : undefined;
    const merge = (one: Tree, other: Tree): Tree => mergeTrees(one, other, rules, path);
    return join ? { ...later, items: join(earlier.items, later.items, merge) } : later;
  }
  if (earlier.kind !== "table" || later.kind !== "table") return later;

  const entries = new Map(earlier.entries);
  for (const [key, entry] of later.entries) {
    const before = entries.get(key);
    const tree = before ? mergeTrees(before.tree, entry.tree, rules, path ? `${path}.${key}` : key) : entry.tree;
    if (tree !== before?.tree) entries.set(key, { at: entry.at, tree });
  }
  return { ...later, entries };
}
