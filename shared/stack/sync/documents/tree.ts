import type { Scalar } from "../model.ts";
import type { Origin } from "../problems.ts";

export type Leaf = {
  kind: "leaf";
  at: Origin;
  value: Scalar | null;
  /** As it was typed. YAML takes the id `1234e5` and the name `5.10` for numbers. */
  text: string;
  /** Such as `!secret`, until it is substituted. */
  tag?: string;
  /** What a message shows in place of a value that may be a secret. */
  shownAs?: string;
  /** Its substitution failed, and that has been reported. */
  failed?: boolean;
};

export type List = { kind: "list"; at: Origin; items: Tree[] };
/** `at` is the key's place. */
export type TreeEntry = { at: Origin; tree: Tree };
export type TreeTable = { kind: "table"; at: Origin; entries: Map<string, TreeEntry> };
export type Tree = Leaf | List | TreeTable;

export const emptyTable = (at: Origin): TreeTable => ({ kind: "table", at, entries: new Map() });

export const isBlank = (tree: Tree): boolean => tree.kind === "leaf" && tree.value === null;

export function childOf(tree: Tree | undefined, key: string): Tree | undefined {
  return tree?.kind === "table" ? tree.entries.get(key)?.tree : undefined;
}

/** A key as a message may show it. With a space missing, as in `{api_key:abc}`, the value is part of the key. */
export const shownKey = (key: string): string => key.replace(/([:=])\S.*/s, "$1…");
