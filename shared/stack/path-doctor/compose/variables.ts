export type Variables = ReadonlyMap<string, string>;

/** A variable without a value stays in the text between these, so that `${DATA}/tv` still lies in `${DATA}`. */
const OPEN = "\ue000";
const CLOSE = "\ue001";
const LONGEST_VALUE = 10_000;

export const unsetIn = (text: string): string[] =>
  [...text.matchAll(/\ue000(\w+)\ue001/g)].map(([, name = ""]) => name);

export const shown = (text: string): string => text.replaceAll(OPEN, "${").replaceAll(CLOSE, "}");

/** As a compose file must spell it. */
export const escaped = (text: string): string => shown(text.replaceAll("$", () => "$$"));

const BRACED = "\\{(\\w+)(?:(:?)([-+?])((?:[^{}]|\\{(?:[^{}]|\\{[^{}]*\\})*\\})*))?\\}";
const REFERENCE = new RegExp(`\\$(?:\\$|([a-z_]\\w*)|${BRACED})`, "gi");

/** https://docs.docker.com/reference/compose-file/interpolation/ */
export function interpolate(text: string, variables: Variables): string {
  const replace = (_: string, bare?: string, braced?: string, colon?: string, sign?: string, other = ""): string => {
    const name = bare ?? braced;
    if (!name) return "$";
    const value = variables.get(name);
    const isSet = colon ? Boolean(value) : value !== undefined;
    if (sign === "+") return isSet ? interpolate(other, variables) : "";
    if (sign === "-" && !isSet) return interpolate(other, variables);
    return value ?? OPEN + name + CLOSE;
  };
  return text.slice(0, LONGEST_VALUE).replace(REFERENCE, replace).slice(0, LONGEST_VALUE);
}

export function readEnv(text: string): Variables {
  const variables = new Map<string, string>();
  for (const line of text.split("\n")) {
    const [, name, rest = ""] = /^\s*(?:export\s+)?(\w+)\s*[=:]\s*(.*)$/.exec(line.slice(0, LONGEST_VALUE)) ?? [];
    if (!name) continue;
    const literal = /^'([^']*)'/.exec(rest)?.[1];
    const quoted = /^"((?:[^"\\]|\\.)*)"/.exec(rest)?.[1]?.replace(/\\(["\\])/g, "$1");
    variables.set(name, literal ?? interpolate(quoted ?? rest.replace(/\s#.*/, "").trim(), variables));
  }
  return variables;
}
