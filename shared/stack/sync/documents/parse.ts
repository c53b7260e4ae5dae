import { decodeCodePage } from "../../../base/text/code-pages.ts";
import { decodeUnicode, normalizeLines } from "../../../base/text/unicode.ts";
import { refuse } from "./limits.ts";
import { parseToml } from "./toml.ts";
import type { Tree } from "./tree.ts";
import { parseYaml } from "./yaml.ts";

/** A few names are too little text to guess a code page from, so what is not Unicode is taken for Windows-1252. */
export function decodeText(bytes: Uint8Array): string {
  return normalizeLines(decodeUnicode(bytes) ?? decodeCodePage(bytes, "windows-1252"));
}

/** What comes along when a config is copied from a web page. A parser would only say that the syntax is wrong. */
const PASTED: [RegExp, string][] = [
  [/^```/m, "Remove the ``` lines, which are Markdown and no part of the config."],
  [
    /^[ \t]*(-|- +[\w-]+:|"?[\w-]+"?(:| *=)?)?\u00a0/m,
    "This line has a no-break space. Type a plain space in its place.",
  ],
  [/^[ \t]*\/\/ /m, 'A comment starts with "#", not with "//".'],
];

export function refuseMispasted(text: string, file: string): void {
  if (text.includes("\0")) refuse({ file }, "This is not a text file. Name a YAML, JSON or TOML file.");
  for (const [pattern, advice] of PASTED) {
    const found = pattern.exec(text);
    if (found) refuse({ file, line: text.slice(0, found.index).split("\n").length }, advice);
  }
}

export function parseDocument(text: string, file: string): Tree {
  refuseMispasted(text, file);
  return isToml(text, file) ? parseToml(text, file) : parseYaml(text, file);
}

function isToml(text: string, file: string): boolean {
  if (/\.(toml|ya?ml|json)$/i.test(file)) return /\.toml$/i.test(file);
  const firstLine = text.split("\n").find((line) => !/^\s*(#|$)/.test(line)) ?? "";
  return /^(\[\[?[\w. -]+\]|[\w.-]+ *=)/.test(firstLine.trim());
}
