/** Each key is a test with one `?`, and one without a value is left out. Gives the SQL that asks for all the others. */
export function allOf(filters: Record<string, string | undefined>): { test: string; values: string[] } {
  const given = Object.entries(filters).filter((filter): filter is [string, string] => filter[1] !== undefined);
  return { test: given.map(([test]) => test).join(" AND ") || "true", values: given.map(([, value]) => value) };
}
