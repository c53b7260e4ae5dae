import type { Server as PlainServer, ServerOptions } from "node:http";
import { createServer, type Server } from "node:https";
import type { Socket } from "node:net";
import { explain } from "../../base/files/explain.ts";
import { loadIdentity } from "./certificate.ts";
import type { ListenerParts } from "./listen.ts";

const TLS_HANDSHAKE = 0x16;
const FIRST_BYTE_MS = 60_000;
const RELOAD_MS = 6 * 3_600_000;

/**
 * Has the plain server's port serve HTTPS as well, told apart by a connection's first byte. A container then needs no
 * second port, and an Arr, which would not trust the certificate, keeps its address.
 */
export async function shareWithHttps(
  parts: ListenerParts,
  plain: PlainServer,
  options: ServerOptions,
): Promise<Server> {
  const { logger, endpoint } = parts;
  const { settings } = parts.config.current;
  const { authority, ...identity } = await loadIdentity(settings);
  const secure = createServer({ ...options, ...identity });
  endpoint.authority = authority;
  // Node starts enforcing a server's timeouts on this event.
  secure.emit("listening");

  const serveHttp = plain.listeners("connection");
  plain.removeAllListeners("connection").on("connection", (socket: Socket) => {
    const drop = (): void => void socket.destroy();
    socket.on("error", drop).setTimeout(FIRST_BYTE_MS, drop);
    socket.once("readable", () => {
      const first: Buffer | null = socket.read();
      if (!first) return drop();
      socket.setTimeout(0, drop).unshift(first);
      if (first[0] === TLS_HANDSHAKE) secure.emit("connection", socket);
      else for (const listener of serveHttp) listener.call(plain, socket);
    });
  });

  // A certificate is renewed under a running agent.
  const reload = async (): Promise<void> => {
    const { authority: next, ...renewed } = await loadIdentity(settings);
    secure.setSecureContext(renewed);
    endpoint.authority = next;
  };
  setInterval(
    () => reload().catch((error: unknown) => logger.for("Server").warn(explain(error).message)),
    RELOAD_MS,
  ).unref();
  return secure;
}
