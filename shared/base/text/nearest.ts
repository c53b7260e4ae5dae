import { distance } from "fastest-levenshtein";

export function nearest(typed: string, names: readonly string[]): string | undefined {
  const wanted = typed.toLowerCase();
  // The start of a long name ("chromecast_3rd") is nearer to it than its edit distance says.
  const cost = (name: string): number => distance(wanted, name) / (name.startsWith(wanted) ? 4 : 1);
  const costs = names.map((name) => cost(name.toLowerCase()));
  return names[costs.indexOf(Math.min(...costs))];
}

export function unknownName(kind: string, typed: string, names: readonly string[]): string {
  const suggestion = nearest(typed, names);
  return `Unknown ${kind} "${typed}".${suggestion ? ` Did you mean "${suggestion}"?` : ""}`;
}
