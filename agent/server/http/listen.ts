import { once } from "node:events";
import { createServer, type RequestListener, type Server } from "node:http";
import type { AddressInfo, Socket } from "node:net";
import { getRequestListener } from "@hono/node-server";
import { hasCode, messageOf, PlayfitError } from "../../../shared/base/errors.ts";
import type { LiveConfig } from "../../base/config/agent-config.ts";
import type { Logger } from "../../base/log/logger.ts";
import type { Endpoint } from "./address.ts";
import type { HttpApp } from "./app.ts";
import { httpsMode } from "./certificate.ts";
import type { WebSockets } from "./web-sockets.ts";

type Listening = {
  /** Until this is called, requests wait. */
  open(): void;
  close(): Promise<void>;
};

export type ListenerParts = { config: LiveConfig; logger: Logger; endpoint: Endpoint };

const TIMEOUTS = { requestTimeout: 120_000, keepAliveTimeout: 75_000 };
const LAST_ANSWERS_MS = 2000;

/** Takes the port before any work starts, so that a taken one stops the agent with nothing begun. */
export async function listen(parts: ListenerParts, app: HttpApp, sockets: WebSockets): Promise<Listening> {
  const { settings } = parts.config.current;
  const { port } = settings;
  let open = (): void => {};
  const ready = new Promise<void>((resolve) => {
    open = resolve;
  });
  const answer = getRequestListener(app.fetch);
  const onRequest: RequestListener = (request, response) => ready.then(() => answer(request, response));
  const mode = httpsMode(settings);
  const plain: Server =
    mode === "only"
      ? createServer(TIMEOUTS, redirectToHttps)
      : createServer(TIMEOUTS, onRequest).on("upgrade", sockets.upgrade);
  const secure = mode === "off" ? undefined : await (await import("./https.ts")).shareWithHttps(parts, plain, TIMEOUTS);
  secure?.on("request", onRequest).on("upgrade", sockets.upgrade);
  const connections = new Set<Socket>();
  plain.on("connection", (socket) => connections.add(socket.on("close", () => connections.delete(socket))));

  await once(plain.listen({ host: settings.host, port, backlog: 2048 }), "listening").catch((cause: unknown) => {
    const why = hasCode(cause, "EADDRINUSE") ? "another program has it" : messageOf(cause);
    throw new PlayfitError(
      "refused",
      `playfit cannot listen on port ${port} (${why}); give another --port or --host.`,
      { cause },
    );
  });
  parts.endpoint.port = (plain.address() as AddressInfo).port;
  return {
    open,
    async close() {
      sockets.close();
      secure?.close();
      const deadline = setTimeout(() => {
        for (const socket of connections) socket.destroy();
      }, LAST_ANSWERS_MS);
      await once(plain.close(), "close");
      clearTimeout(deadline);
    },
  };
}

const redirectToHttps: RequestListener = ({ headers, url = "" }, response) => {
  const location = `https://${headers.host}${url}`;
  if (headers.host && url.startsWith("/") && URL.canParse(location))
    response.writeHead(307, { location: new URL(location).href }).end();
  else response.writeHead(400).end();
};
