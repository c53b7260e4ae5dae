import type { HttpBindings } from "@hono/node-server";
import { type Context, Hono } from "hono";
import { compress } from "hono/compress";
import { getPath } from "hono/utils/url";
import type { Route } from "../../../shared/api/route.ts";
import { ROUTES } from "../../../shared/api/routes.ts";
import { checked } from "../../../shared/base/checked.ts";
import { PlayfitError } from "../../../shared/base/errors.ts";
import type { LiveConfig } from "../../base/config/agent-config.ts";
import type { Log, Logger } from "../../base/log/logger.ts";
import { admit } from "../auth/access.ts";
import type { Accounts } from "../auth/accounts.ts";
import { callerOf } from "../auth/caller.ts";
import { TooManyTries } from "../auth/sign-in-limit.ts";
import { withoutBase } from "./address.ts";
import { jsonIn, readBody } from "./body.ts";
import { type FileReply, sendFile } from "./download.ts";
import { errorReply } from "./errors.ts";
import type { Handler, Handlers, Request } from "./handler.ts";

export type HttpApp = Hono<{ Bindings: HttpBindings }>;
type Exchange = Context<{ Bindings: HttpBindings }>;

const HEADERS = { "cache-control": "no-store", "x-content-type-options": "nosniff" };
const JSON_TYPE = { "content-type": "application/json; charset=utf-8" };

/** What it takes to let a request in, and to say why one was not. */
export type Gate = { config: LiveConfig; accounts: Accounts; logger: Logger };

export function createApp(gate: Gate, handlers: Handlers<typeof ROUTES>): HttpApp {
  const { urlBase } = gate.config.current.settings;
  const log = gate.logger.for("Server");
  const app: HttpApp = new Hono({
    getPath: (request) => withoutBase(getPath(request), urlBase).replace(/(?<=.)\/$/, ""),
  });
  for (const [name, route] of Object.entries<Route>(ROUTES)) {
    const handler = handlers[name as keyof typeof ROUTES] as Handler<Route>;
    const path = route.path.replace(/\{(\w+)\}/g, ":$1");
    if (route.isLarge) app.on(route.method, path, compress());
    app.on(route.method, path, (exchange) =>
      answer(gate, route, handler, exchange).catch((error: unknown) => failure(log, error, exchange, route)),
    );
  }
  app.notFound((exchange) => {
    const message = `There is no route ${exchange.req.method} ${exchange.req.path}; /api/v1/openapi.json lists them.`;
    return failure(log, new PlayfitError("not-found", message), exchange);
  });
  app.onError((error, exchange) => failure(log, error, exchange));
  return app;
}

async function answer(
  { config, accounts }: Gate,
  route: Route,
  handler: Handler<Route>,
  exchange: Exchange,
): Promise<Response> {
  const { req, env } = exchange;
  const { settings } = config.current;
  const caller = callerOf(env.incoming, settings);
  const credential = admit({ caller, accounts, settings, access: route.access, queryKey: req.query("apikey") });
  const query = route.query && checked(route.query, req.query());
  const bytes = route.body && (await readBody(env.incoming));
  const parsed = (body: Buffer): unknown => (route.isBodyOptional && body.length === 0 ? {} : jsonIn(body));

  let status = route.statuses?.[0] ?? 200;
  const headers: Record<string, string> = {
    ...HEADERS,
    ...(route.replyType ? { "content-type": "text/plain" } : JSON_TYPE),
  };
  const request: Request = {
    params: req.param(),
    query,
    caller,
    credential,
    body: route.body && bytes && !route.parsesBody ? checked(route.body, parsed(bytes)) : bytes,
    setStatus: (next) => {
      status = next;
    },
    setHeader: (name, value) => {
      headers[name] = value;
    },
  };
  const reply = await handler(request);
  if (route.replyType === "file") return sendFile(exchange, reply as FileReply, headers);
  return new Response(route.replyType ? String(reply) : JSON.stringify(reply), { status, headers });
}

function failure(log: Log, error: unknown, { req, env }: Exchange, route?: Route): Response {
  const { status, body } = errorReply(error);
  // The query is left out, since it may hold a key.
  const what = `${req.method} ${req.path} from ${env.incoming.socket.remoteAddress}`;
  if (status === 500) log.errorWithTrace(`${what} failed`, error);
  // An Arr never repeats an event, so its owner must hear of each that is turned away.
  else
    log[route?.access === "webhook" || status === 429 ? "warn" : "debug"](
      `${what} got ${status}: ${body.error.message}`,
    );
  const headers = {
    ...HEADERS,
    ...JSON_TYPE,
    ...(error instanceof TooManyTries && { "retry-after": String(error.retryAfterSeconds) }),
  };
  const flat = route?.prunerErrors && { status: "error", message: body.error.message };
  return new Response(JSON.stringify({ ...body, ...flat }), { status, headers });
}
