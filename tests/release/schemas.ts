const branchesOf = (schema) => (schema.anyOf ?? schema.oneOf)?.flatMap(branchesOf) ?? [schema];

/**
 * The fields, types and values of a JSON Schema. A field that no branch lacks is marked with `mark`: "required" in a
 * request, "always" in a reply. `onNamed` is told of each named schema that it refers to.
 */
export function* schemaFacts(at, schema, mark, onNamed) {
  const branches = branchesOf(schema);
  for (const branch of branches) {
    const { $ref, type = [], properties = {}, items, additionalProperties, allOf = [], prefixItems = [] } = branch;
    const values = "const" in branch ? [branch.const] : branch.enum;
    if ($ref) yield `${at} is ${onNamed($ref)}`;
    else if (values) yield* values.map((value) => `${at} = ${JSON.stringify(value)}`);
    else if (branch.type) yield* [type].flat().map((name) => `${at} ${name}`);
    else yield `${at} anything`;
    const inner = [
      ...Object.entries(properties).map(([name, field]) => [`.${name}`, field]),
      ...allOf.map((part) => ["", part]),
      ...prefixItems.map((item, index) => [`[${index}]`, item]),
      ["[]", items],
      [".*", additionalProperties],
    ];
    for (const [step, each] of inner) if (each) yield* schemaFacts(at + step, each, mark, onNamed);
  }
  const objects = branches.filter(({ properties }) => properties);
  for (const name of objects[0]?.required ?? []) {
    if (objects.every(({ required }) => required?.includes(name))) yield `${at}.${name} ${mark}`;
  }
}
