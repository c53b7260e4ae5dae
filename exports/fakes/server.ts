import { once } from "node:events";
import { createServer, type IncomingHttpHeaders, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";

/** Stands for whatever a later version adds. A client may ignore it or send it back, but must not refuse it. */
export const UNKNOWN_FIELD = "addedInALaterVersion";

export type QueryParams = Record<string, string | string[]>;
export type FakeRequest = {
  method: string;
  path: string;
  query: QueryParams;
  headers: IncomingHttpHeaders;
  body: unknown;
};

/** A route that reads the body names its type. Nothing has checked it, as a real app's binder would have. */
export type RouteRequest<Body = never> = { query: QueryParams; id: number; body: Body };
export type Routes = Record<string, (request: RouteRequest) => unknown>;

export class FakeReply {
  constructor(
    readonly status: number,
    readonly body?: unknown,
    /** With a type, the body is sent as it is. */
    readonly type?: string,
    readonly headers: Record<string, string> = {},
  ) {}
}

/** A route returns a plain value for 200, and returns or throws one of these for anything else. */
export const reply = (...parts: ConstructorParameters<typeof FakeReply>): FakeReply => new FakeReply(...parts);

function withUnknownField(body: unknown): unknown {
  if (Array.isArray(body)) return body.map(withUnknownField);
  if (typeof body !== "object" || !body) return body;
  return { ...body, ...("records" in body && { records: withUnknownField(body.records) }), [UNKNOWN_FIELD]: true };
}

export const jsonWithoutNulls = (body: unknown): string => JSON.stringify(body, (_, value) => value ?? undefined);

/** A copy, as a client would get it. */
export const withoutNulls = <Value>(value: Value): Value => JSON.parse(jsonWithoutNulls(value));

function send(response: ServerResponse, { status, body, type, headers }: FakeReply): void {
  for (const [name, value] of Object.entries(headers)) response.setHeader(name, value);
  if (body === undefined) return void response.writeHead(status).end();
  response.writeHead(status, { "content-type": type ?? "application/json; charset=utf-8" });
  response.end(type ? body : jsonWithoutNulls(withUnknownField(body)));
}

async function read(incoming: IncomingMessage): Promise<FakeRequest> {
  const url = new URL(`http://fake${incoming.url}`);
  const valuesOf = (name: string) => url.searchParams.getAll(name);
  const query = Object.fromEntries(
    [...url.searchParams].map(([name, value]) => [name, valuesOf(name).length > 1 ? valuesOf(name) : value]),
  );
  const { method = "GET", headers } = incoming;
  const request: FakeRequest = { method, path: url.pathname, query, headers, body: undefined };
  const sent = await text(incoming);
  try {
    if (sent) request.body = JSON.parse(sent, (name, value) => (name === UNKNOWN_FIELD ? undefined : value));
  } catch {
    request.body = sent;
  }
  return request;
}

const patterns = new Map<string, RegExp>();

/** Runs the entry of `routes` whose key, such as "GET /series/:id", fits. An id is a number. */
export function route(routes: Routes, request: Omit<FakeRequest, "headers">, violations: string[]): unknown {
  for (const [key, handle] of Object.entries(routes)) {
    const pattern = patterns.get(key) ?? new RegExp(`^${key.replace(":id", "(\\d+)")}/?$`, "i");
    patterns.set(key, pattern);
    const match = pattern.exec(`${request.method} ${request.path}`);
    if (match) return handle({ ...request, id: Number(match[1]), body: request.body as never });
  }
  violations.push(`${request.method} ${request.path} is not a route of this fake`);
  return reply(404, { message: "NotFound" });
}

export function requireJson({ method, path, headers, body }: FakeRequest, violations: string[]): void {
  if (body === undefined || headers["content-type"]?.includes("json")) return;
  violations.push(`${method} ${path}: the body is not sent as JSON`);
  throw reply(415);
}

const isWrite = ({ method }: FakeRequest): boolean => method !== "GET";

export type FakeServer = Awaited<ReturnType<typeof serve>>;

/** A server on a free loopback port, with the request log and the fault controls that every fake shares. */
export async function serve(handle: (request: FakeRequest) => unknown, violations: string[]) {
  const requests: FakeRequest[] = [];
  let failures: { left: number; status: number; fits(path: string): boolean }[] = [];
  let mode: "up" | "down" | "stalled" = "up";
  let writeFault: { left: number; applied: boolean; status: number } | null = null;

  async function answer(request: FakeRequest): Promise<FakeReply> {
    const failure = failures.find(({ left, fits }) => left > 0 && fits(request.path));
    if (failure) {
      failure.left--;
      return reply(failure.status, { message: "Injected failure" });
    }
    try {
      const result = await handle(request);
      return result instanceof FakeReply ? result : reply(200, result);
    } catch (error) {
      if (error instanceof FakeReply) return error;
      const { stack, message } = error instanceof Error ? error : new Error(String(error));
      violations.push(`${request.method} ${request.path} made the server throw: ${stack}`);
      return reply(500, { message });
    }
  }

  const server = createServer(async (incoming, response) => {
    const request = await read(incoming).catch(() => undefined);
    if (!request) return;
    requests.push(structuredClone(request));
    if (mode === "stalled") return;
    if (!writeFault || !isWrite(request) || --writeFault.left !== 0) return send(response, await answer(request));
    const { applied, status } = writeFault;
    if (applied) await answer(request);
    if (status) send(response, reply(status, { message: "Injected failure" }));
    else incoming.socket.resetAndDestroy();
  });
  // Resetting connections, rather than closing the listener, keeps another test from taking the port.
  server.on("connection", (socket) => mode === "down" && socket.resetAndDestroy());
  // An idle connection that times out just as the client reuses it would make tests flaky.
  server.keepAliveTimeout = 0;
  await once(server.listen(0, "127.0.0.1"), "listening");

  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    requests,
    reads: () => requests.filter((request) => !isWrite(request)),
    writes: () => requests.filter(isWrite),
    violations,
    async close() {
      server.close();
      server.closeAllConnections();
    },
    down() {
      mode = "down";
      server.closeAllConnections();
    },
    stall() {
      mode = "stalled";
    },
    /** Ends every fault. Requests that were stalled stay unanswered. */
    up() {
      mode = "up";
      failures = [];
      writeFault = null;
    },
    /**
     * Fails the `nth` write from now, once. With `applied` it takes effect first. The client gets `status`, or with 0
     * a reset connection.
     */
    failWrite(
      nth: number,
      { applied = false, status = applied ? 0 : 500 }: { applied?: boolean; status?: number } = {},
    ) {
      writeFault = { left: nth, applied, status };
    },
    failNext(count: number, status: number, pathPattern: string | RegExp = "") {
      const fits = (path: string) =>
        typeof pathPattern === "string" ? path.includes(pathPattern) : pathPattern.test(path);
      failures.push({ left: count, status, fits });
    },
  };
}
