import {
  Composer,
  type CST,
  type ErrorCode,
  isAlias,
  isMap,
  isSeq,
  Lexer,
  LineCounter,
  type ParsedNode,
  Parser,
} from "yaml";
import { type Origin, type Problem, ProblemsError } from "../problems.ts";
import { DEEPEST_NESTING, MOST_ALIASES, MOST_VALUES, refuse, refuseNesting } from "./limits.ts";
import { emptyTable, type Leaf, shownKey, type Tree, type TreeTable } from "./tree.ts";

const INDENTATION = "Check the indentation, and that each key is followed by a colon and a space.";

// The library's own messages can quote the text, and the text can be a secret.
const ADVICE: Partial<Record<ErrorCode, string>> = {
  TAB_AS_INDENT: "Indent with spaces, not tabs.",
  BAD_INDENT: "Check the indentation, and that each bracket is closed.",
  BAD_DQ_ESCAPE: "A backslash in double quotes starts an escape: double it, or in YAML use 'single quotes'.",
  BAD_SCALAR_START: "Put a value that starts with a symbol in 'single quotes'.",
  BLOCK_AS_IMPLICIT_KEY: "Check the indentation, and put a value that has a colon in 'single quotes'.",
  MISSING_CHAR: "A quote, a bracket, a comma, a colon or a dash is missing, or the indentation is wrong.",
  UNEXPECTED_TOKEN: "Check the indentation, and put a value that starts with a bracket in 'single quotes'.",
};

type Measured = { tree: Tree; values: number; depth: number };

/** Where each value stands in the text, and its tag. */
export type Spans = Map<Tree, { start: number; end: number; tag?: string }>;

/** Reads JSON too, which is a subset. It fills `spans`, and then leaves tags to the caller. */
export function parseYaml(text: string, file: string, spans?: Spans): Tree {
  const lines = new LineCounter();
  const place = (offset: number): Origin => ({ file, line: lines.linePos(offset).line });
  const documents = [...sparingComposer().compose(tokensOf(text, lines, place))];

  const firstError = documents.flatMap(({ errors }) => errors)[0];
  // The errors after the first mostly follow from it.
  if (firstError) refuse(place(firstError.pos[0]), `The syntax is wrong. ${ADVICE[firstError.code] ?? INDENTATION}`);

  const [first, second] = documents.flatMap(({ contents }) =>
    contents && contents.range[1] > contents.range[0] ? [contents] : [],
  );
  if (second) refuse(place(second.range[0]), 'A second document starts here. Remove the "---", or split the file.');
  return first ? treeOf(first, place, spans) : blank({ file });
}

/** The library makes an `Error` for each stray sign, which takes seconds in a damaged file. Only the first is used. */
function sparingComposer(): Composer {
  const composer = new Composer({ uniqueKeys: false, merge: false, schema: "core", resolveKnownTags: false });
  const report = Reflect.get(composer, "onError");
  let errors = 0;
  Reflect.set(composer, "onError", (source: unknown, code: ErrorCode, message: string, isWarning?: boolean) => {
    if (!isWarning && ++errors === 1) report(source, code, message);
  });
  return composer;
}

/** The nesting is checked token by token, before any recursion can run out of stack. */
function* tokensOf(text: string, lines: LineCounter, place: (offset: number) => Origin): Generator<CST.Token> {
  const parser = new Parser(lines.addNewLine);
  lines.addNewLine(0);
  let errors = 0;
  for (const lexeme of new Lexer().lex(text)) {
    for (const token of parser.next(lexeme)) if (token.type !== "error" || ++errors === 1) yield token;
    if (parser.stack.length > DEEPEST_NESTING + 2) refuseNesting(place(parser.offset));
  }
  yield* parser.end();
}

const blank = (at: Origin): Leaf => ({ kind: "leaf", at, value: null, text: "" });

function treeOf(root: ParsedNode, place: (offset: number) => Origin, spans?: Spans): Tree {
  const anchors = new Map<string, Measured>();
  const problems: Problem[] = [];
  let aliases = 0;

  function measure(node: ParsedNode | null, fallback: Origin): Measured {
    if (!node) return { tree: blank(fallback), values: 1, depth: 0 };
    const at = place(node.range[0]);
    if (isAlias(node)) {
      if (++aliases > MOST_ALIASES) refuse(at, `There are more than ${MOST_ALIASES} aliases, which is the limit.`);
      return (
        anchors.get(node.source) ?? refuse(at, 'This alias has no anchor above it. Quote a value that starts with "*".')
      );
    }

    const measured = { values: 1, depth: 0 };
    const inner = (child: ParsedNode | null, where: Origin): Tree => {
      const { tree, values, depth } = measure(child, where);
      measured.values += values;
      measured.depth = Math.max(measured.depth, depth + 1);
      if (measured.depth > DEEPEST_NESTING) refuseNesting(where);
      if (measured.values > MOST_VALUES) {
        refuse(
          where,
          `With its aliases written out, the file has more than ${MOST_VALUES} values, which is the limit.`,
        );
      }
      return tree;
    };

    const tag = node.tag?.startsWith("!") && node.tag !== "!" ? node.tag : undefined;
    let tree: Tree;
    if (isSeq(node)) {
      tree = { kind: "list", at, items: node.items.map((item) => inner(item, at)) };
    } else if (isMap(node)) {
      const table = emptyTable(at);
      const merged: Tree[] = [];
      for (const pair of node.items) {
        const key = inner(pair.key, at);
        const value = inner(pair.value, key.at);
        if (key.kind !== "leaf") {
          problems.push({ at: key.at, message: "A key must be text. Quote a value that starts with a brace." });
        } else if (key.text === "<<") {
          merged.push(...(value.kind === "list" ? value.items : [value]));
        } else if (table.entries.has(key.text)) {
          const earlier = table.entries.get(key.text)?.at.line;
          problems.push({ at: key.at, message: `The key "${shownKey(key.text)}" is on line ${earlier} already.` });
        } else {
          table.entries.set(key.text, { at: key.at, tree: value });
        }
      }
      for (const other of merged) inherit(table, other);
      tree = table;
    } else {
      const { value, source } = node;
      const typed = typeof value === "number" || typeof value === "boolean" || value === null;
      tree = { kind: "leaf", at, value: typed ? value : source, text: source, tag };
    }
    if (spans) spans.set(tree, { start: node.range[0], end: node.range[1], tag });
    else if (tag && tree.kind !== "leaf") problems.push({ at, message: "A tag can only stand before a single value." });

    const result = { tree, ...measured };
    if (node.anchor) anchors.set(node.anchor, result);
    return result;
  }

  function inherit(table: TreeTable, other: Tree): void {
    if (other.kind !== "table") problems.push({ at: other.at, message: '"<<" takes a section, or a list of them.' });
    else for (const [key, entry] of other.entries) if (!table.entries.has(key)) table.entries.set(key, entry);
  }

  const { tree } = measure(root, place(0));
  if (problems.length > 0) throw new ProblemsError(problems);
  return tree;
}
