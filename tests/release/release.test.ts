import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "../support/cli.ts";
import { breaks, factsOf, PARTS, RECORDS } from "./offer.ts";
import { schemaFacts } from "./schemas.ts";

test.each(Object.keys(PARTS))("the build still has the %s of every release", async (part) => {
  const facts = await factsOf(part, ROOT);
  for (const release of readdirSync(RECORDS)) {
    const recorded = readFileSync(join(RECORDS, release, `${part}.txt`), "utf8")
      .trim()
      .split("\n");
    expect(breaks(recorded, facts), release).toEqual([]);
  }
});

const text = { type: "string" };
const object = (properties, required = []) => ({ type: "object", properties, required });
const fields = { path: text, mode: { enum: ["keep", "drop"] } };

test.each([
  ["a new field", object({ ...fields, title: text }, ["path"]), []],
  ["a new field with demands of its own", object({ ...fields, tag: object({ name: text }, ["name"]) }, ["path"]), []],
  ["a field that may now be left out", object(fields), []],
  ["a second form of the request", { anyOf: [object(fields, ["path"]), object({ id: text }, ["id"])] }, []],
  ["a lost field", object({ mode: fields.mode }), ["gone: body.path string"]],
  ["a lost value", object({ ...fields, mode: { const: "keep" } }), ['gone: body.mode = "drop"']],
  ["another type", object({ ...fields, path: { type: "number" } }), ["gone: body.path string"]],
  ["a new required field", object({ ...fields, title: text }, ["title"]), ["new: body.title required"]],
  ["an old field that is now required", object(fields, ["mode"]), ["new: body.mode required"]],
])("the comparison judges %s", (_, changed, expected) => {
  const facts = (schema) => [...schemaFacts("body", schema, "required")];
  expect(breaks(facts(object(fields, ["path"])), facts(changed))).toEqual(expected);
});
