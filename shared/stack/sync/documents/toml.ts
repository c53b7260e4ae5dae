import { type AST, ParseError, parseTOML } from "toml-eslint-parser";
import type { Origin } from "../problems.ts";
import { DEEPEST_NESTING, refuse, refuseNesting } from "./limits.ts";
import { emptyTable, type Tree, type TreeTable } from "./tree.ts";

type Path = readonly (string | number)[];

/** The parser that reads playfit's settings gives no lines, so this one is used. */
export function parseToml(text: string, file: string): Tree {
  const place = (node: AST.TOMLNode): Origin => ({ file, line: node.loc.start.line });

  function addPair(table: TreeTable, pair: AST.TOMLKeyValue, depth: number): void {
    const path = pair.key.keys.map((key) => (key.type === "TOMLBare" ? key.name : key.value));
    const at = place(pair);
    const tree = treeOf(pair.value, depth + path.length);
    tableAt(table, path.slice(0, -1), at).entries.set(path.at(-1) ?? "", { at, tree });
  }

  function treeOf(node: AST.TOMLContentNode, depth: number): Tree {
    const at = place(node);
    if (depth > DEEPEST_NESTING) refuseNesting(at);
    if (node.type === "TOMLArray")
      return { kind: "list", at, items: node.elements.map((each) => treeOf(each, depth + 1)) };
    if (node.type === "TOMLInlineTable") {
      const table = emptyTable(at);
      for (const pair of node.body) addPair(table, pair, depth);
      return table;
    }
    const typed = node.kind === "string" ? node.value : text.slice(...node.range);
    return { kind: "leaf", at, value: node.value instanceof Date ? typed : node.value, text: typed };
  }

  const root = emptyTable({ file, line: 1 });
  for (const node of syntaxOf(text, file).body[0].body) {
    if (node.type === "TOMLKeyValue") {
      addPair(root, node, 0);
      continue;
    }
    if (node.resolvedKey.length > DEEPEST_NESTING) refuseNesting(place(node));
    const table = tableAt(root, node.resolvedKey, place(node));
    for (const pair of node.body) addPair(table, pair, node.resolvedKey.length);
  }
  return root;
}

function syntaxOf(text: string, file: string): AST.TOMLProgram {
  try {
    return parseTOML(text, { tomlVersion: "1.1" });
  } catch (error) {
    if (error instanceof RangeError) refuseNesting({ file });
    if (!(error instanceof ParseError)) throw error;
    return refuse({ file, line: error.lineNumber }, `The syntax is wrong: ${error.message.replace(/\.$/, "")}.`);
  }
}

/** Makes what is missing on the way. The parser has refused every path that would cross a value. */
function tableAt(root: TreeTable, path: Path, at: Origin): TreeTable {
  let tree: Tree = root;
  for (const [index, step] of path.entries()) {
    const fresh: Tree = typeof path[index + 1] === "number" ? { kind: "list", at, items: [] } : emptyTable(at);
    if (tree.kind === "list") {
      const items: Tree[] = tree.items;
      items[Number(step)] ??= fresh;
      tree = items[Number(step)] ?? fresh;
    } else if (tree.kind === "table") {
      if (!tree.entries.has(String(step))) tree.entries.set(String(step), { at, tree: fresh });
      tree = tree.entries.get(String(step))?.tree ?? fresh;
    }
  }
  return tree.kind === "table" ? tree : refuse(at, "This key has a value already.");
}
