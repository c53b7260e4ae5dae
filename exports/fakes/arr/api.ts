import { reply } from "../server.ts";

export const listOf = (value) => (value === undefined ? [] : [value].flat());
export const idsOf = (value) => listOf(value).map(Number);
export const isTrue = (value) => String(value).toLowerCase() === "true";

/** The API gives whole seconds, so several events can share one time. */
export const timestamp = (date = new Date()) => new Date(date).toISOString().replace(/\.\d+Z$/, "Z");

export const notFound = () => reply(404, { message: "NotFound" });
export const invalid = (propertyName, errorMessage) => reply(400, [{ propertyName, errorMessage, severity: "error" }]);

export function byId(rows, id) {
  const row = rows.find((row) => row.id === id);
  if (!row) throw notFound();
  return row;
}

/** One stale id fails the whole lookup. */
export function allById(rows, ids) {
  const found = rows.filter((row) => ids.includes(row.id));
  if (found.length === ids.length) return found;
  throw reply(500, { message: `Expected query to return ${ids.length} rows but returned ${found.length}` });
}

export function remove(rows, row) {
  if (rows.includes(row)) rows.splice(rows.indexOf(row), 1);
}

export const readRoutes = (name, rows, show = (row) => row) => ({
  [`GET /${name}`]: () => rows.map(show),
  [`GET /${name}/:id`]: ({ id }) => show(byId(rows, id)),
});

export function paged(rows, query) {
  const [page, pageSize] = [Number(query.page ?? 1), Number(query.pageSize ?? 10)];
  return { page, pageSize, totalRecords: rows.length, records: rows.slice((page - 1) * pageSize, page * pageSize) };
}

export const oldestFirst = (rows) => rows.toSorted((a, b) => a.date.localeCompare(b.date) || a.id - b.id);

export function pagedByDate(rows, query) {
  const sortDirection = query.sortDirection === "ascending" ? "ascending" : "descending";
  const sorted = sortDirection === "ascending" ? oldestFirst(rows) : oldestFirst(rows).reverse();
  return { sortKey: "date", sortDirection, ...paged(sorted, query) };
}

/** Checks the URL base and the key, and gives the request with its path below the base. */
export function admit(request, { urlBase, apiKey, violations }) {
  const { path, query, headers } = request;
  if (!path.startsWith(`${urlBase}/`)) {
    violations.push(`${request.method} ${path} is outside the URL base ${urlBase}`);
    throw notFound();
  }
  const key = query.apikey ?? headers["x-api-key"] ?? headers.authorization?.replace(/^Bearer /, "");
  if (key !== apiKey) throw reply(401);
  return { ...request, path: path.slice(urlBase.length) };
}
