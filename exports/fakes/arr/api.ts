import { type FakeRequest, type QueryParams, type Routes, reply } from "../server.ts";
import type { DatedRow, DateLike, WithId } from "./rows.ts";

export const listOf = <Item>(value: Item | Item[] | undefined): Item[] =>
  value === undefined ? [] : Array.isArray(value) ? value : [value];
export const idsOf = (value: unknown): number[] => listOf(value).map(Number);
export const isTrue = (value: unknown): boolean => String(value).toLowerCase() === "true";

/** The API gives whole seconds, so several events can share one time. */
export const timestamp = (date: DateLike = new Date()) => new Date(date).toISOString().replace(/\.\d+Z$/, "Z");

export const notFound = () => reply(404, { message: "NotFound" });
export const invalid = (propertyName: string, errorMessage: string) =>
  reply(400, [{ propertyName, errorMessage, severity: "error" }]);

export function byId<Stored extends WithId>(rows: Stored[], id: number | undefined): Stored {
  const row = rows.find((row) => row.id === id);
  if (!row) throw notFound();
  return row;
}

/** One stale id fails the whole lookup. */
export function allById<Stored extends WithId>(rows: Stored[], ids: number[]): Stored[] {
  const found = rows.filter((row) => ids.includes(row.id));
  if (found.length === ids.length) return found;
  throw reply(500, { message: `Expected query to return ${ids.length} rows but returned ${found.length}` });
}

export function remove<Stored>(rows: Stored[], row: Stored | undefined): void {
  if (row && rows.includes(row)) rows.splice(rows.indexOf(row), 1);
}

/** Stores a row, and gives it. */
export function insert<Stored>(rows: Stored[], row: Stored): Stored {
  rows.push(row);
  return row;
}

export const readRoutes = <Stored extends WithId>(
  name: string,
  rows: Stored[],
  show = (row: Stored): unknown => row,
): Routes => ({
  [`GET /${name}`]: () => rows.map(show),
  [`GET /${name}/:id`]: ({ id }) => show(byId(rows, id)),
});

type Page<Item> = { page: number; pageSize: number; totalRecords: number; records: Item[] };

export function paged<Item>(rows: Item[], query: QueryParams): Page<Item> {
  const page = Number(query.page ?? 1);
  const pageSize = Number(query.pageSize ?? 10);
  return { page, pageSize, totalRecords: rows.length, records: rows.slice((page - 1) * pageSize, page * pageSize) };
}

export const oldestFirst = (rows: DatedRow[]): DatedRow[] =>
  rows.toSorted((a, b) => a.date.localeCompare(b.date) || a.id - b.id);

export function pagedByDate(
  rows: DatedRow[],
  query: QueryParams,
): Page<DatedRow> & { sortKey: string; sortDirection: string } {
  const sortDirection = query.sortDirection === "ascending" ? "ascending" : "descending";
  const sorted = sortDirection === "ascending" ? oldestFirst(rows) : oldestFirst(rows).reverse();
  return { sortKey: "date", sortDirection, ...paged(sorted, query) };
}

export type Instance = { urlBase: string; apiKey: string; violations: string[] };

/** Checks the URL base and the key, and gives the request with its path below the base. */
export function authorize(request: FakeRequest, { urlBase, apiKey, violations }: Instance): FakeRequest {
  const { path, query, headers } = request;
  if (!path.startsWith(`${urlBase}/`)) {
    violations.push(`${request.method} ${path} is outside the URL base ${urlBase}`);
    throw notFound();
  }
  const key = query.apikey ?? headers["x-api-key"] ?? headers.authorization?.replace(/^Bearer /, "");
  if (key !== apiKey) throw reply(401);
  return { ...request, path: path.slice(urlBase.length) };
}
