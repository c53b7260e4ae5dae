import type * as z from "zod";
import { type ErrorJson, PlayfitError } from "../base/errors.ts";
import { MEDIA_TYPES, type ParamsOf, type ReplyOf, type Route } from "./route.ts";
import { ROUTES } from "./routes.ts";

type Routes = typeof ROUTES;
type Input<Of extends Route> = (keyof ParamsOf<Of> extends never ? unknown : { params: ParamsOf<Of> }) &
  (Of extends { query: infer Query } ? { query?: Partial<z.output<Query>> } : unknown) &
  (Of extends { body: infer Body } ? Sent<Of, { body: z.input<Body> }> : unknown);
type Sent<Of extends Route, Body> = Of extends { isBodyOptional: true } ? Partial<Body> : Body;

type Call<Of extends Route> =
  Record<never, never> extends Input<Of>
    ? (input?: Input<Of>) => Promise<ReplyOf<Of>>
    : (input: Input<Of>) => Promise<ReplyOf<Of>>;

/** One method for each route that answers with JSON or text. */
export type AgentClient = { [Name in Exclude<keyof Routes, "events" | "lend" | "uploadFile">]: Call<Routes[Name]> };

type Fetch = (
  url: string,
  init: { method: string; headers: Record<string, string>; body?: never },
) => Promise<{ ok: boolean; status: number; text(): Promise<string> }>;

export class AgentError extends PlayfitError {
  constructor(
    readonly status: number,
    error: ErrorJson,
  ) {
    super(error.code, error);
  }
}

type AnyInput = { params?: Record<string, string>; query?: object; body?: object };

const encoded = (fields: object = {}): string =>
  Object.entries(fields)
    .flatMap(([name, value]) => (value === undefined ? [] : `${encodeURIComponent(name)}=${encodeURIComponent(value)}`))
    .join("&");

export function addressOfRoute({ path }: Route, { params = {}, query }: Omit<AnyInput, "body"> = {}): string {
  const filled = path.replace(/\{(\w+)\}/g, (_, name: string) => encodeURIComponent(params[name] ?? ""));
  return encoded(query) ? `${filled}?${encoded(query)}` : filled;
}

/** `base` is the agent's address with its URL base. Without a key, the session cookie serves. */
export function agentClient(base: string, fetch: Fetch, apiKey?: string): AgentClient {
  const call = async (route: Route, { body, ...input }: AnyInput = {}): Promise<unknown> => {
    const { bodyType = "json" } = route;
    const sent = body && { json: JSON.stringify, form: encoded, bytes: (bytes: object) => bytes }[bodyType](body);
    const response = await fetch(base + addressOfRoute(route, input), {
      method: route.method.toUpperCase(),
      headers: { ...(apiKey && { "x-api-key": apiKey }), ...(body && { "content-type": MEDIA_TYPES[bodyType] }) },
      // Text, or whatever this place's fetch takes for bytes.
      body: sent as never,
    });
    const text = await response.text();
    if (!response.ok) throw errorFrom(response.status, text);
    return route.replyType === "text" ? text : JSON.parse(text);
  };
  const methods = Object.entries<Route>(ROUTES).map(([name, route]) => [
    name,
    (input?: AnyInput) => call(route, input),
  ]);
  return Object.fromEntries(methods);
}

export function errorFrom(status: number, text: string): AgentError {
  try {
    return new AgentError(status, JSON.parse(text).error);
  } catch {
    const message = `The answer (${status}) did not come from playfit; check the proxy in front of it.`;
    return new AgentError(status, { code: "unexpected", message });
  }
}
