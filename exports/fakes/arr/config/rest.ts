import { reply } from "../../server.ts";
import { byId, readRoutes, remove } from "../api.ts";

export const isBlank = (text) => !text?.trim();
export const hasRepeats = (values) => new Set(values).size < values.length;

/** An exception that the app does not expect. */
export const crash = (message) => reply(500, { message, description: `System.Exception: ${message}` });

/** A rule is [broken, property, message]. The app reports every broken rule at once. */
export function validate(rules) {
  const failures = rules
    .filter(([broken]) => broken)
    .map(([, propertyName, errorMessage]) => ({ propertyName, errorMessage, severity: "error" }));
  if (failures.length > 0) throw reply(400, failures);
}

const spaced = (property) => property.replace(/(?<=.)[A-Z]/g, " $&");
const must = (broken, property, demand) => [broken, property, `'${spaced(property)}' must ${demand}.`];

/** Zero counts as empty. */
export const notEmpty = (property, value) =>
  must(typeof value === "string" ? isBlank(value) : !value || value.length === 0, property, "not be empty");
export const above = (property, value, limit) => must(value <= limit, property, `be greater than '${limit}'`);
export const atLeast = (property, value, limit) =>
  must(value < limit, property, `be greater than or equal to '${limit}'`);
export const atMost = (property, value, limit) => must(value > limit, property, `be less than or equal to '${limit}'`);

/** No validator looks for these clashes; the database's own index refuses them. */
export function uniqueIn(rows, row, key, column) {
  if (!rows.some((other) => other.id !== row.id && other[key] === row[key])) return;
  const message = `constraint failed\r\nUNIQUE constraint failed: ${column}`;
  throw reply(409, { message, description: `code = Constraint (19), message = ${message}` });
}

/** The id in the path is optional, and the one in the body wins over it. */
export function putRoutes(name, update) {
  function put({ id, body }) {
    const target = body.id || id || 0;
    validate([above("Id", target, 0)]);
    return reply(202, update({ ...body, id: target }));
  }
  return { [`PUT /${name}`]: put, [`PUT /${name}/:id`]: put };
}

/** `accept` checks a body and gives the row to store. An update replaces the whole row. */
export function crudRoutes(arr, name, table, { accept, show = (row) => row, added, deleting }) {
  const rows = arr[table];
  return {
    ...readRoutes(name, rows, show),
    [`POST /${name}`]: ({ body }) => {
      const accepted = accept(body);
      if (body.id) throw crash(`Can't insert model with existing ID ${body.id}`);
      const row = { ...accepted, id: arr.nextId(table) };
      rows.push(row);
      added?.(row);
      return reply(201, show(row));
    },
    ...putRoutes(name, (body) => {
      const row = { ...accept(body), id: body.id };
      rows[rows.indexOf(byId(rows, row.id))] = row;
      return show(row);
    }),
    // Deleting what is not there succeeds, unless `deleting` looks the row up.
    [`DELETE /${name}/:id`]: ({ id }) => {
      if (id === 0) throw reply(400, { message: "BadRequest: 0 is not a valid ID" });
      deleting?.(id);
      remove(
        rows,
        rows.find((row) => row.id === id),
      );
    },
  };
}

/** What C# leaves in a property that the body lacks: false, 0, the first value of an enum, or null. */
export function filled(sent, model, firstValues) {
  const empty = (key) => firstValues[key] ?? { boolean: false, number: 0 }[typeof model[key]] ?? null;
  return Object.fromEntries(Object.keys(model).map((key) => [key, sent[key] ?? empty(key)]));
}

/** Of a quality or language in a body, only the id is read. */
export function byKnownId(rows, sent, noun) {
  const row = sent && rows.find(({ id }) => id === (sent.id ?? 0));
  if (!row) throw crash(`ID does not match a known ${noun}`);
  return row;
}
