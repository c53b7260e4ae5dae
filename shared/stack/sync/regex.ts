// The Arr's patterns are .NET's. They are sent as written; here they are only checked, by way of a JavaScript pattern
// that has the same structure. See https://learn.microsoft.com/dotnet/standard/base-types/regular-expression-language-quick-reference

export const TOKEN = new RegExp(
  [
    String.raw`\\[pP]\{[\w-]+\}|\\k(?:<\w+>|'\w+')|\\x[\da-fA-F]{2}|\\u[\da-fA-F]{4}|\\c[A-Za-z]|\\\d+|\\.`,
    String.raw`\[\^?\]?(?:\\.|-\[\^?(?:\\.|[^\]\\])+\](?=\])|[^\]\\])*\]?`,
    String.raw`\(\?(?:#[^)]*\)|[imnsx-]+[:)]|<[\w-]+>|'[\w-]+'|<?[=!]|>|(?=\())`,
    ".",
  ].join("|"),
  "gs",
);
const CLOSED_CLASS = /^\[(?:\^|(?!\^))(?:\\.|[^\\])(?:\\.|[^\\])*\]$/s;
const CLASS_MEMBER = /\\[pP]\{[\w-]+\}|\\x[\da-fA-F]{2}|\\u[\da-fA-F]{4}|\\c[A-Za-z]|\\.|-\[.*\]$|\]/gs;
const LONGEST_REPAIRED = 400;

function escapeIn(token: string, letters: RegExp): string {
  if (token.length > 2) return /^\\[xuc]/.test(token) ? token : "\\w";
  if (/\w/.test(token.slice(1)) && !letters.test(token)) throw new SyntaxError(`${token} has no meaning`);
  // .NET lets an anchor be repeated, and JavaScript does not.
  return /[bBAZzG]/.test(token) ? "\\w" : token;
}

function classIn(token: string): string {
  if (!CLOSED_CLASS.test(token)) throw new SyntaxError("a [ is never closed");
  const member = (each: string): string =>
    each === "]" ? "\\]" : each.startsWith("-") ? "" : escapeIn(each, /[\dabdDefnrsStvwW]/);
  return `[${token.slice(1, -1).replace(CLASS_MEMBER, member)}]`;
}

function skeleton(pattern: string): string {
  const tokens = pattern.match(TOKEN) ?? [];
  const groups = tokens.filter((token) => token === "(" || /^\(\?[<'][\w-]/.test(token)).length;
  const plain = (token: string): string => {
    if (/^\\[1-9]$/.test(token) && Number(token[1]) > groups) throw new SyntaxError(`${token} refers to no group`);
    if (token.length > 1 && token.startsWith("\\")) return escapeIn(token, /[\daAbBdDefGnrsStvwWzZ]/);
    if (token.startsWith("[")) return classIn(token);
    if (token.startsWith("(?")) return token.endsWith(")") ? "" : "(?:";
    return token === "^" || token === "$" ? "." : token;
  };
  return tokens.map(plain).join("");
}

function faultOf(pattern: string): string | undefined {
  try {
    new RegExp(skeleton(pattern));
    return undefined;
  } catch (error) {
    return String(error).split(": ").at(-1)?.toLowerCase();
  }
}

/** The first valid pattern that is one small edit away. */
function repaired(pattern: string): string | undefined {
  if (pattern.length > LONGEST_REPAIRED) return undefined;
  const edits = [...pattern.matchAll(/[\\()[*+?{]/g)].map(({ index, 0: sign }) =>
    sign === "\\"
      ? pattern.slice(0, index) + pattern.slice(index + 1)
      : `${pattern.slice(0, index)}\\${pattern.slice(index)}`,
  );
  return [`${pattern})`, `${pattern}]`, pattern.replace(/^\*/, ".*"), ...edits].find((each) => !faultOf(each));
}

/** A sentence, if the Arr could not use the pattern. */
export function regexProblem(pattern: string): string | undefined {
  // Where blanks and comments are free, the structure cannot be told from the characters alone.
  const fault = /\(\?[imns]*x/.test(pattern) ? undefined : faultOf(pattern);
  if (!fault) return undefined;
  const repair = repaired(pattern);
  const advice = repair ? `Did you mean "${repair}"?` : "Put a \\ before each sign that stands for itself.";
  return `"${pattern}" is not a valid regular expression (${fault}). ${advice}`;
}
