import { type FakeReply, type RouteRequest, type Routes, reply } from "../../server.ts";
import { byId, readRoutes, remove } from "../api.ts";
import type { Fields, WithId } from "../rows.ts";
import type { ArrState, ConfigTables } from "../state.ts";

export const isBlank = (text: string | null | undefined): boolean => !text?.trim();
export const hasRepeats = (values: unknown[]): boolean => new Set(values).size < values.length;

/** An exception that the app does not expect. */
export const crash = (message: string): FakeReply =>
  reply(500, { message, description: `System.Exception: ${message}` });

export type Validation = [broken: unknown, property: string, message: string];

/** The app reports every broken rule at once. */
export function validate(rules: Validation[]): void {
  const failures = rules
    .filter(([broken]) => broken)
    .map(([, propertyName, errorMessage]) => ({ propertyName, errorMessage, severity: "error" }));
  if (failures.length > 0) throw reply(400, failures);
}

const spaced = (property: string) => property.replace(/(?<=.)[A-Z]/g, " $&");
const must = (broken: boolean, property: string, demand: string): Validation => [
  broken,
  property,
  `'${spaced(property)}' must ${demand}.`,
];

/** Zero counts as empty. */
export const notEmpty = (property: string, value: unknown): Validation =>
  must(
    typeof value === "string" ? isBlank(value) : !value || (Array.isArray(value) && value.length === 0),
    property,
    "not be empty",
  );
export const above = (property: string, value: number, limit: number): Validation =>
  must(value <= limit, property, `be greater than '${limit}'`);
export const atLeast = (property: string, value: number, limit: number): Validation =>
  must(value < limit, property, `be greater than or equal to '${limit}'`);
export const atMost = (property: string, value: number, limit: number): Validation =>
  must(value > limit, property, `be less than or equal to '${limit}'`);

/** No validator looks for these clashes; the database's own index refuses them. */
export function uniqueIn<Key extends string>(
  rows: (WithId & { [key in Key]?: unknown })[],
  row: { id?: number } & { [key in Key]?: unknown },
  key: Key,
  column: string,
): void {
  if (!rows.some((other) => other.id !== row.id && other[key] === row[key])) return;
  const message = `constraint failed\r\nUNIQUE constraint failed: ${column}`;
  throw reply(409, { message, description: `code = Constraint (19), message = ${message}` });
}

/** The id in the path is optional, and the one in the body wins over it. */
export function putRoutes<Sent extends Partial<WithId>>(
  name: string,
  update: (body: Sent & WithId) => unknown,
): Routes {
  function put({ id, body }: RouteRequest<Sent>): FakeReply {
    const target = body.id || id || 0;
    validate([above("Id", target, 0)]);
    return reply(202, update({ ...body, id: target }));
  }
  return { [`PUT /${name}`]: put, [`PUT /${name}/:id`]: put };
}

type Resource<Sent, Kept> = {
  rows: (WithId & Kept)[];
  /** Checks a body, and gives the row to store. */
  accept(body: Sent): Kept;
  show?(row: WithId & Kept): unknown;
  added?(row: WithId & Kept): void;
  deleting?(id: number): void;
};

/** An update replaces the whole row. */
export function crudRoutes<Sent extends Partial<WithId>, Kept>(
  arr: ArrState,
  name: string,
  table: keyof ConfigTables,
  resource: Resource<Sent, Kept>,
): Routes {
  const { rows, accept, show = (row) => row, added, deleting } = resource;
  return {
    ...readRoutes(name, rows, show),
    [`POST /${name}`]: ({ body }: RouteRequest<Sent>) => {
      const accepted = accept(body);
      if (body.id) throw crash(`Can't insert model with existing ID ${body.id}`);
      const row = { ...accepted, id: arr.nextId(table) };
      rows.push(row);
      added?.(row);
      return reply(201, show(row));
    },
    ...putRoutes<Sent>(name, (body) => {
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
export function filled<Model extends Fields>(sent: Model, model: Model, firstValues: Fields): Model {
  const zeros: Fields = { boolean: false, number: 0 };
  const empty = (key: string) => firstValues[key] ?? zeros[typeof model[key]] ?? null;
  return { ...model, ...Object.fromEntries(Object.keys(model).map((key) => [key, sent[key] ?? empty(key)])) };
}

/** Of a quality or language in a body, only the id is read. */
export function byKnownId<Stored extends WithId>(
  rows: Stored[],
  sent: Partial<WithId> | undefined,
  noun: string,
): Stored {
  const row = sent && rows.find(({ id }) => id === (sent.id ?? 0));
  if (!row) throw crash(`ID does not match a known ${noun}`);
  return row;
}
