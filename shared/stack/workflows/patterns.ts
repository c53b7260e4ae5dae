import { TOKEN } from "../sync/regex.ts";

// .NET's \b knows every alphabet, and JavaScript's only ASCII. The `u` flag is no way out: it refuses common patterns.
const LETTER = String.raw`[\w\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u1fff\u3040-\ud7ff]`;
const SAME_IN_JAVASCRIPT: Record<string, string> = {
  "\\b": `(?:(?<=${LETTER})(?!${LETTER})|(?<!${LETTER})(?=${LETTER}))`,
  "\\w": LETTER,
  "\\A": "^",
  "\\Z": "$",
  "\\z": "$",
  "(?i)": "",
  "(?i:": "(?:",
};
/** JavaScript would take these without complaint, and mean something else. */
const MISREAD = /^\\[pPG]|^\[.*(?:\\[pP]\{|-\[.*\]\]$)/s;

/** Whether one of the Arr's patterns finds something in the text. Nothing if only .NET can tell. */
export function finds(pattern: string, text: string): boolean | undefined {
  const tokens = pattern.match(TOKEN) ?? [];
  if (tokens.some((token) => MISREAD.test(token))) return undefined;
  const source = tokens.map((token) => SAME_IN_JAVASCRIPT[token] ?? token.replace(/^(\[\^?)\]/, "$1\\]")).join("");
  try {
    return new RegExp(source, "i").test(text);
  } catch {
    return undefined;
  }
}
