import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { getRequestListener } from "@hono/node-server";
import { hasCode, messageOf, PlayfitError } from "../../shared/errors.ts";
import type { Agent } from "../serve/agent.ts";
import { createApp } from "./app.ts";
import { eventSockets } from "./event-sockets.ts";

export type Listening = {
  /** Until this is called, requests wait. */
  open(): void;
  close(): Promise<void>;
};

const REQUEST_TIMEOUT_MS = 120_000;
const LAST_ANSWERS_MS = 2000;

/** Takes the port before any work starts, so that a taken one stops the agent with nothing begun. */
export async function listen(agent: Agent): Promise<Listening> {
  const { host, port } = agent.context.config.settings;
  let open = (): void => {};
  const ready = new Promise<void>((resolve) => {
    open = resolve;
  });
  const answer = getRequestListener(createApp(agent).fetch);
  const sockets = eventSockets(agent);
  const server = createServer({ requestTimeout: REQUEST_TIMEOUT_MS, keepAliveTimeout: 75_000 }, (request, response) =>
    ready.then(() => answer(request, response)),
  );
  server.on("upgrade", sockets.upgrade);
  await once(server.listen({ host, port, backlog: 2048 }), "listening").catch((cause: unknown) => {
    const why = hasCode(cause, "EADDRINUSE") ? "another program has it" : messageOf(cause);
    throw new PlayfitError(
      "refused",
      `playfit cannot listen on port ${port} (${why}); give another --port or --host.`,
      { cause },
    );
  });
  agent.port = (server.address() as AddressInfo).port;
  return {
    open,
    async close() {
      sockets.close();
      const impatience = setTimeout(() => server.closeAllConnections(), LAST_ANSWERS_MS);
      await once(server.close(), "close");
      clearTimeout(impatience);
    },
  };
}
