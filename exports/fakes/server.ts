import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";

/** Stands for whatever a later version adds. A client may ignore it or send it back, but must not refuse it. */
export const UNKNOWN_FIELD = "addedInALaterVersion";

class Reply {
  constructor(status, body, type, headers) {
    Object.assign(this, { status, body, type, headers });
  }
}

/** A route returns a plain value for 200, and returns or throws one of these for anything else. */
export const reply = (status, body?, type?, headers?) => new Reply(status, body, type, headers);

function withUnknownField(body) {
  if (Array.isArray(body)) return body.map(withUnknownField);
  if (typeof body !== "object") return body;
  return { ...body, ...(body.records && { records: withUnknownField(body.records) }), [UNKNOWN_FIELD]: true };
}

export const jsonWithoutNulls = (body) => JSON.stringify(body, (_, value) => value ?? undefined);

function send(response, { status, body, type, headers = {} }) {
  for (const [name, value] of Object.entries(headers)) response.setHeader(name, value);
  if (body === undefined) return response.writeHead(status).end();
  response.writeHead(status, { "content-type": type ?? "application/json; charset=utf-8" });
  response.end(type ? body : jsonWithoutNulls(withUnknownField(body)));
}

async function read(incoming) {
  const url = new URL(`http://fake${incoming.url}`);
  const valuesOf = (name) => url.searchParams.getAll(name);
  const query = Object.fromEntries(
    [...url.searchParams].map(([name, value]) => [name, valuesOf(name).length > 1 ? valuesOf(name) : value]),
  );
  const request = { method: incoming.method, path: url.pathname, query, headers: incoming.headers, body: undefined };
  const sent = await text(incoming);
  try {
    if (sent) request.body = JSON.parse(sent, (name, value) => (name === UNKNOWN_FIELD ? undefined : value));
  } catch {
    request.body = sent;
  }
  return request;
}

const patterns = new Map();

/** Runs the entry of `routes` whose key, such as "GET /series/:id", fits. An id is a number. */
export function route(routes, request, violations) {
  for (const [key, handle] of Object.entries(routes)) {
    if (!patterns.has(key)) patterns.set(key, new RegExp(`^${key.replace(":id", "(\\d+)")}/?$`, "i"));
    const match = patterns.get(key).exec(`${request.method} ${request.path}`);
    if (match) return handle({ ...request, id: Number(match[1]) });
  }
  violations.push(`${request.method} ${request.path} is not a route of this fake`);
  return reply(404, { message: "NotFound" });
}

export function requireJson({ method, path, headers, body }, violations) {
  if (body === undefined || headers["content-type"]?.includes("json")) return;
  violations.push(`${method} ${path}: the body is not sent as JSON`);
  throw reply(415);
}

const isWrite = ({ method }) => method !== "GET";

/** A server on a free loopback port, with the request log and the fault controls that every fake shares. */
export async function serve(handle, violations) {
  const requests = [];
  let failures = [];
  let mode = "up";
  let writeFault = null;

  async function answer(request) {
    const failure = failures.find(({ left, fits }) => left > 0 && fits(request.path));
    if (failure) {
      failure.left--;
      return reply(failure.status, { message: "Injected failure" });
    }
    try {
      const result = await handle(request);
      return result instanceof Reply ? result : reply(200, result);
    } catch (error) {
      if (error instanceof Reply) return error;
      violations.push(`${request.method} ${request.path} made the server throw: ${error.stack}`);
      return reply(500, { message: error.message });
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
    url: `http://127.0.0.1:${server.address().port}`,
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
    failWrite(nth, { applied = false, status = applied ? 0 : 500 } = {}) {
      writeFault = { left: nth, applied, status };
    },
    failNext(count, status, pathPattern = "") {
      const fits = (path) => (typeof pathPattern === "string" ? path.includes(pathPattern) : pathPattern.test(path));
      failures.push({ left: count, status, fits });
    },
  };
}
