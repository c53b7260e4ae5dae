import { type IncomingMessage, STATUS_CODES } from "node:http";
import type { Duplex } from "node:stream";
import { type WebSocket, WebSocketServer } from "ws";
import type { AgentEvent } from "../../../shared/api/events.ts";
import { ROUTES } from "../../../shared/api/routes.ts";
import { PlayfitError } from "../../../shared/base/errors.ts";
import type { Events } from "../../base/events.ts";
import type { OcrTabs } from "../../engine/ocr/tabs.ts";
import type { Dispatcher } from "../../jobs/queue/dispatcher.ts";
import type { Libraries } from "../../library/libraries.ts";
import { admit } from "../auth/access.ts";
import { callerOf } from "../auth/caller.ts";
import { withoutBase } from "./address.ts";
import type { Gate } from "./app.ts";
import { errorReply } from "./errors.ts";

const PING_MS = 20_000;
/** A listener this far behind is dropped. It catches up by connecting again. */
const LARGEST_BACKLOG = 8e6;
const LARGEST_MESSAGE = 100_000;
const POLICY_VIOLATION = 1008;

export type WebSockets = { upgrade(request: IncomingMessage, socket: Duplex, head: Buffer): void; close(): void };

type Parts = Omit<Gate, "logger"> & { events: Events; ocrTabs: OcrTabs; dispatcher: Dispatcher; libraries: Libraries };

export function webSockets({ config, accounts, events, ocrTabs, dispatcher, libraries }: Parts): WebSockets {
  const server = new WebSocketServer({ noServer: true, maxPayload: LARGEST_MESSAGE });
  const check = (request: IncomingMessage): void => {
    const { settings } = config.current;
    admit({ caller: callerOf(request, settings), accounts, settings });
  };

  const stream = (socket: WebSocket): void => {
    const send = (event: AgentEvent): void =>
      socket.bufferedAmount > LARGEST_BACKLOG ? socket.terminate() : socket.send(JSON.stringify(event));
    socket.on("close", events.subscribe(send));
    send({ type: "queue", queue: dispatcher.state() });
    send({ type: "library", library: libraries.summary() });
  };
  const uses = new Map<string, (socket: WebSocket) => void>([
    [ROUTES.events.path, stream],
    [ROUTES.lend.path, (socket) => ocrTabs.add(socket)],
  ]);

  const keepWatch = (socket: WebSocket, request: IncomingMessage): WebSocket => {
    let isAlive = true;
    const pings = setInterval(() => {
      if (!isAlive) return socket.terminate();
      isAlive = false;
      try {
        check(request);
        socket.ping();
      } catch {
        socket.close(POLICY_VIOLATION, "Signed out");
      }
    }, PING_MS);
    socket.on("pong", () => {
      isAlive = true;
    });
    socket.on("error", () => socket.terminate());
    return socket.on("close", () => clearInterval(pings));
  };

  return {
    upgrade(request, socket, head) {
      socket.on("error", () => socket.destroy());
      try {
        check(request);
        const use = uses.get(withoutBase(request.url?.split("?")[0] ?? "", config.current.settings.urlBase));
        if (!use) throw new PlayfitError("not-found", "This route takes no Upgrade header; leave it out.");
        server.handleUpgrade(request, socket, head, (opened) => use(keepWatch(opened, request)));
      } catch (error) {
        const { status, body } = errorReply(error);
        const text = JSON.stringify(body);
        const headers = `Connection: close\r\nContent-Type: application/json\r\nContent-Length: ${Buffer.byteLength(text)}`;
        socket.end(`HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\n${headers}\r\n\r\n${text}`, () => socket.destroy());
      }
    },
    close() {
      for (const socket of server.clients) socket.terminate();
    },
  };
}
