import * as z from "zod";
import { errorSchema, MEDIA_TYPES, type Route } from "./route.ts";
import { ROUTE_GROUPS } from "./routes.ts";

export const SESSION_COOKIE = "playfit_session";
/** A browser lets no plain page replace a secure cookie, so one name would lock HTTP out after a sign-in over HTTPS. */
export const SECURE_SESSION_COOKIE = "playfit_session_tls";

const MEANINGS: Record<number, string> = {
  101: "Switching to a WebSocket",
  200: "Done",
  202: "Accepted",
  206: "The range that was asked for",
  400: "Malformed; the message names the field",
  401: "No valid key, session or password",
  403: "Not permitted, or from another origin",
  404: "No such item",
  409: "Not possible in the present state",
  413: "The body is over 5 MB",
  429: "Too many tries; see Retry-After",
  503: "The database is damaged",
};

const SECURITY_SCHEMES = {
  apiKey: { type: "apiKey", in: "header", name: "X-Api-Key" },
  session: { type: "apiKey", in: "cookie", name: SESSION_COOKIE },
  basic: { type: "http", scheme: "basic", description: "Any user, with the API key as the password." },
  queryKey: { type: "apiKey", in: "query", name: "apikey" },
};

const USUAL_SECURITY = [{ apiKey: [] }, { session: [] }];
const SECURITY = { public: [], webhook: [...USUAL_SECURITY, { basic: [] }, { queryKey: [] }] };

type JsonSchema = z.core.JSONSchema.BaseSchema;

export function openApiDocument(version: string, urlBase: string): Record<string, unknown> {
  const schemas: Record<string, unknown> = {};
  // Input form throughout: it leaves objects open, and later versions add fields.
  const described = (schema: z.ZodType): JsonSchema => {
    const text = JSON.stringify(z.toJSONSchema(schema, { io: "input", unrepresentable: "any" }));
    const { $schema: _, $defs, ...rest } = JSON.parse(text.replaceAll("#/$defs/", "#/components/schemas/"));
    Object.assign(schemas, $defs);
    return rest;
  };
  const paths: Record<string, Record<string, unknown>> = {};
  for (const [tag, routes] of Object.entries<Record<string, Route>>(ROUTE_GROUPS)) {
    for (const [operationId, route] of Object.entries(routes)) {
      paths[route.path] = {
        ...paths[route.path],
        [route.method]: { operationId, tags: [tag], ...operation(route, described) },
      };
    }
  }
  return {
    openapi: "3.1.0",
    info: { title: "playfit", version, license: { name: "GPL-3.0-or-later", identifier: "GPL-3.0-or-later" } },
    servers: [{ url: urlBase || "/" }],
    security: USUAL_SECURITY,
    paths,
    components: { schemas, securitySchemes: SECURITY_SCHEMES },
  };
}

function operation(route: Route, described: (schema: z.ZodType) => JsonSchema): Record<string, unknown> {
  const { summary, description, access, query, body, reply, statuses = [200], errors = [] } = route;
  const content = (type: string, schema: z.ZodType): object => ({ content: { [type]: { schema: described(schema) } } });
  const inPath = [...route.path.matchAll(/\{(\w+)\}/g)].map(([, name]) => ({
    name,
    in: "path",
    required: true,
    schema: { type: "string" },
  }));
  const inQuery = Object.entries(query?.shape ?? {}).map(([name, schema]) => ({
    name,
    in: "query",
    schema: described(schema),
  }));
  const failures = [
    ...(query || body ? [400] : []),
    ...(access === "public" ? [] : [401]),
    403,
    ...(body ? [413] : []),
    ...errors,
  ];
  const answer = (status: number, type: string, schema: z.ZodType): [number, object] => [
    status,
    { description: MEANINGS[status], ...content(type, schema) },
  ];
  const bodyType = MEDIA_TYPES[route.bodyType ?? "json"];
  return {
    summary,
    description,
    security: access && SECURITY[access],
    parameters: [...inPath, ...inQuery],
    requestBody: body && { required: !route.isBodyOptional, ...content(bodyType, body) },
    responses: Object.fromEntries([
      ...statuses.map((status) => answer(status, MEDIA_TYPES[route.replyType ?? "json"], reply)),
      ...failures.map((status) => answer(status, "application/json", errorSchema)),
    ]),
  };
}
