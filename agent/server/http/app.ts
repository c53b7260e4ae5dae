import type { HttpBindings } from "@hono/node-server";
import { type Context, Hono } from "hono";
import { compress } from "hono/compress";
import { getPath } from "hono/utils/url";
import type { Route } from "../../../shared/api/route.ts";
import { ROUTES } from "../../../shared/api/routes.ts";
import { checked } from "../../../shared/base/checked.ts";
import { PlayfitError } from "../../../shared/base/errors.ts";
import type { Agent } from "../agent.ts";
import { admit } from "../auth/access.ts";
import { callerOf } from "../auth/caller.ts";
import { TooManyTries } from "../auth/sign-in-limit.ts";
import { choreHandlers } from "../handlers/chores.ts";
import { jobHandlers } from "../handlers/jobs.ts";
import { libraryHandlers } from "../handlers/library.ts";
import { muxHandlers } from "../handlers/mux.ts";
import { pathHandlers } from "../handlers/path-doctor.ts";
import { prunerHandlers } from "../handlers/pruner.ts";
import { reviewHandlers } from "../handlers/reviews.ts";
import { ruleHandlers } from "../handlers/rules.ts";
import { serviceHandlers } from "../handlers/services.ts";
import { sessionHandlers } from "../handlers/session.ts";
import { stackHandlers } from "../handlers/stack.ts";
import { syncHandlers } from "../handlers/sync.ts";
import { systemHandlers } from "../handlers/system.ts";
import { tokenHandlers } from "../handlers/tokens.ts";
import { uploadHandlers } from "../handlers/uploads.ts";
import { webhookHandlers } from "../handlers/webhooks.ts";
import { workerHandlers } from "../handlers/workers.ts";
import { workflowHandlers } from "../handlers/workflows.ts";
import { withoutBase } from "./address.ts";
import { jsonIn, readBody } from "./body.ts";
import { type Download, download } from "./download.ts";
import { errorReply } from "./errors.ts";
import type { Handler, Handlers, Request } from "./handler.ts";
import { servePage } from "./page.ts";

export type App = Hono<{ Bindings: HttpBindings }>;
type Exchange = Context<{ Bindings: HttpBindings }>;

const HEADERS = { "cache-control": "no-store", "x-content-type-options": "nosniff" };
const JSON_TYPE = { "content-type": "application/json; charset=utf-8" };

export function createApp(agent: Agent): App {
  const { urlBase } = agent.context.config.settings;
  const app: App = new Hono({ getPath: (request) => withoutBase(getPath(request), urlBase).replace(/(?<=.)\/$/, "") });
  const handlers: Handlers<typeof ROUTES> = {
    ...systemHandlers(agent),
    ...sessionHandlers(agent),
    ...jobHandlers(agent),
    ...workerHandlers(agent),
    ...libraryHandlers(agent),
    ...choreHandlers(agent),
    ...muxHandlers(agent),
    ...reviewHandlers(agent),
    ...uploadHandlers(agent),
    ...serviceHandlers(agent),
    ...syncHandlers(agent),
    ...workflowHandlers(agent),
    ...ruleHandlers(agent),
    ...pathHandlers(agent),
    ...stackHandlers(agent),
    ...tokenHandlers(agent),
    ...webhookHandlers(agent),
    ...prunerHandlers(agent),
  };
  for (const [name, route] of Object.entries<Route>(ROUTES)) {
    const handler = handlers[name as keyof typeof ROUTES] as Handler<Route>;
    const path = route.path.replace(/\{(\w+)\}/g, ":$1");
    if (route.isLarge) app.on(route.method, path, compress());
    app.on(route.method, path, (exchange) =>
      answer(agent, route, handler, exchange).catch((error: unknown) => failure(agent, error, exchange, route)),
    );
  }
  // The SDK is large, so only an agent with an MCP client loads it.
  app.all("/mcp", async ({ req, env }) =>
    (await import("../mcp/http.ts")).answerMcp(agent, handlers, req.raw, env.incoming),
  );
  app.get("/.well-known/oauth-protected-resource/*", async () =>
    Response.json((await import("../mcp/bearer.ts")).resourceMetadata(agent)),
  );
  servePage(app, urlBase);
  app.notFound((exchange) => {
    const message = `There is no route ${exchange.req.method} ${exchange.req.path}; /api/v1/openapi.json lists them.`;
    return failure(agent, new PlayfitError("not-found", message), exchange);
  });
  app.onError((error, exchange) => failure(agent, error, exchange));
  return app;
}

async function answer(
  { context, accounts }: Agent,
  route: Route,
  handler: Handler<Route>,
  exchange: Exchange,
): Promise<Response> {
  const { req, env } = exchange;
  const { settings } = context.config;
  const caller = callerOf(env.incoming, settings);
  const credential = admit({ caller, accounts, settings, access: route.access, queryKey: req.query("apikey") });
  const query = route.query && checked(route.query, req.query());
  const bytes = route.body && (await readBody(env.incoming));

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
    body: route.body && bytes && !route.parsesBody ? checked(route.body, jsonIn(bytes)) : bytes,
    setStatus: (next) => {
      status = next;
    },
    setHeader: (name, value) => {
      headers[name] = value;
    },
  };
  const reply = await handler(request);
  if (route.replyType === "file") return download(exchange, reply as Download, headers);
  return new Response(route.replyType ? String(reply) : JSON.stringify(reply), { status, headers });
}

function failure({ context }: Agent, error: unknown, { req, env }: Exchange, route?: Route): Response {
  const { status, body } = errorReply(error);
  const log = context.logger.for("Server");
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
