import { existsSync, readFileSync } from "node:fs";
import Ajv from "ajv";
import addFormats from "ajv-formats";
import { parse } from "yaml";
import { reply, requireJson } from "../../exports/fakes/server.ts";
import { samplePath } from "../support/sample-path.ts";

const specs = new Map();
const pathOf = (name) => samplePath("arr/openapi", name);

export const hasSpecs = existsSync(pathOf("."));

// OpenAPI 3.0 allows `nullable` without `type`, and Ajv does not.
function dropBareNullable(_, value) {
  if (value?.nullable === true && !value.type) delete value.nullable;
  return value;
}

function load(name) {
  const source = readFileSync(pathOf(name), "utf8");
  const document = name.endsWith(".json") ? JSON.parse(source, dropBareNullable) : parse(source, { maxAliasCount: -1 });
  const options = { strict: false, allErrors: true, validateSchema: false, logger: false };
  const compiler = (more) => {
    const ajv = addFormats(new Ajv({ ...options, ...more }));
    ajv.addSchema({ components: { schemas: document.components.schemas } }, "spec");
    const compiled = new Map();
    return (schema, value) => {
      if (!compiled.has(schema)) {
        compiled.set(schema, ajv.compile(JSON.parse(JSON.stringify(schema).replaceAll('"#/', '"spec#/'))));
      }
      const validate = compiled.get(schema);
      return validate(value) ? [] : validate.errors;
    };
  };
  // Literal paths go first, so that "episodefile/bulk" is not read as an id. A catch-all serves the web UI.
  const paths = Object.entries(document.paths)
    .filter(([template]) => !template.startsWith("/{"))
    .sort(([a], [b]) => a.split("{").length - b.split("{").length)
    .map(([template, item]) => [new RegExp(`^${template.replace(/\{[^}]+\}/g, "[^/]+")}/?$`, "i"), item]);
  const resolve = (parameter) => document.components.parameters?.[parameter.$ref?.split("/").pop()] ?? parameter;
  return { paths, resolve, checkBody: compiler(), checkQuery: compiler({ coerceTypes: "array" }) };
}

function problemsOf(spec, { method, path, query, body }, allowsQuery) {
  const item = spec.paths.find(([pattern, item]) => pattern.test(path) && item[method.toLowerCase()])?.[1];
  if (!item) return [{ text: "the route is not in the spec" }];
  const operation = item[method.toLowerCase()];
  const parameters = [...(item.parameters ?? []), ...(operation.parameters ?? [])].map(spec.resolve);
  const problems = [];

  for (const [name, value] of Object.entries(query)) {
    if (allowsQuery.test(name)) continue;
    const schema = parameters.find((parameter) => parameter.in === "query" && parameter.name === name)?.schema;
    if (!schema) problems.push({ text: `query parameter ${name} is not in the spec` });
    const [error] = schema ? spec.checkQuery(schema, structuredClone(value)) : [];
    if (error) problems.push({ text: `query parameter ${name} ${error.message}`, refused: true });
  }

  const schema = operation.requestBody?.content?.["application/json"]?.schema;
  if (!schema && body !== undefined) problems.push({ text: "the route takes no body" });
  for (const { instancePath, message, params } of schema ? spec.checkBody(schema, body) : []) {
    const extra = params.additionalProperty;
    if (extra) problems.push({ text: `body field ${instancePath}/${extra} is not in the spec` });
    else problems.push({ text: `body${instancePath} ${message}`, refused: true });
  }
  return problems;
}

/**
 * Gives a check that notes each departure from the spec. Like the real servers, it lets unknown names pass and
 * refuses wrong types. Without the sample folder it checks only the content type.
 */
export function specCheck(name, violations, allowsQuery) {
  if (hasSpecs && !specs.has(name)) specs.set(name, load(name));
  return (request) => {
    const note = (text) => violations.push(`${request.method} ${request.path}: ${text}`);
    requireJson(request, violations);
    const problems = hasSpecs ? problemsOf(specs.get(name), request, allowsQuery) : [];
    for (const { text } of problems) note(text);
    const refusal = problems.find(({ refused }) => refused);
    if (refusal) throw reply(400, { title: "One or more validation errors occurred.", detail: refusal.text });
  };
}
