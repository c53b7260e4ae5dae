const ESCAPE_OR_CLASS = /\\.|\[\^?\]?(?:\\.|[^\\\]])*\]/gs;
const OPTIONS = /\(\?[imnsx-]+\)/g;

/** Enough of a translation from .NET to match release names with the patterns in common use. */
export const forJavaScript = (pattern: string): string =>
  pattern.replace(ESCAPE_OR_CLASS, (part) => part.replace(/^(\[\^?)\]/, "$1\\]")).replace(OPTIONS, "");

/** Whether .NET would compile it. What only .NET knows is reduced to something plain, and JavaScript judges the rest. */
export function compiles(pattern: string): boolean {
  const escapes = pattern.match(/\\./gs) ?? [];
  if (escapes.some((pair) => /\\[^\W\dabcdefknprstuvwxzABDGPSWZ]/.test(pair))) return false;
  const skeleton = forJavaScript(pattern)
    .replace(ESCAPE_OR_CLASS, (part) => (part.startsWith("[") ? part : "x"))
    .replace(/\(\?#[^)]*\)/g, "")
    .replace(/\(\?(?:>|<[=!]|<[\w-]+>|'[\w-]+'|[imnsx-]+:|(?=\())/g, "(?:")
    .replace(/[$^](?=[*+?{])/g, "x");
  try {
    return Boolean(new RegExp(skeleton));
  } catch {
    return false;
  }
}
