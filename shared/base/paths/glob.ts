// Film folders are full of "[1080p]", "(2020)" and "{imdb-tt0111161}", which a shell's globs would take for syntax.

const escaped = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&");

/** Ranges as in `[0-9]`, a letter in both cases as in `[Ss]`, or rising digits as in `[12]`. Anything else is a name. */
function isClass(inside: string): boolean {
  const body = inside.replace(/^[!^]/, "");
  const rises = (text: string): boolean => [...text].every((each, at) => at === 0 || each > text.charAt(at - 1));
  const ranges = body.toLowerCase().match(/\d-\d|[a-z]-[a-z]/g) ?? [];
  if (ranges.length * 3 === body.length) return body !== "" && ranges.every((range) => rises(range.replace("-", "")));
  const isBothCases = /^([a-z])\1$/i.test(body) && body[0] !== body[1];
  return isBothCases || (/^\d+$/.test(body) && rises(body));
}

const TOKEN = /(?<=^|\/)(?:\*\*+\/)+|\*+|\?|\[[^[\]/]*\]|\{(?:[^{}]|\{[^{}]*\})*\}|./gsu;

/** The source of a regular expression for a glob with `/` between folders. Match it with the flags `isu`. */
export function globSource(glob: string): string {
  return glob.replace(TOKEN, (token) => {
    const inside = token.slice(1, -1);
    if (token.startsWith("*")) return token.endsWith("/") ? "(?:.*/)?" : token === "*" ? "[^/]*" : ".*";
    if (token === "?") return "[^/]";
    if (token.length < 3) return escaped(token);
    if (token.startsWith("[") && isClass(inside)) return `(?:[${inside.replace(/^[!^]/, "^/")}]|${escaped(token)})`;
    const choices = token.startsWith("{") ? inside.split(/,(?![^{]*\})/) : [];
    if (choices.length > 1) return `(?:${[...choices.map(globSource), escaped(token)].join("|")})`;
    return escaped(token.charAt(0)) + globSource(inside) + escaped(token.slice(-1));
  });
}

/** A comma stays inside brackets of any kind, and where a title would have it: "Love, Simon", "20,000 Leagues". */
export function splitGlobs(text: string): string[] {
  const kept = String.raw`\{(?:[^{}]|\{[^{}]*\})*\}|\[[^[\]]*\]|\([^()]*\)|, (?=[^\s*/])|(?<=\d),(?=\d{3}(?!\d))`;
  const globs = text.match(new RegExp(`(?:${kept}|[^,\n])+`, "g")) ?? [];
  return globs.map((glob) => glob.trim()).filter(Boolean);
}
