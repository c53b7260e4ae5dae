import { AGENT_ADDRESS } from "./session.ts";

const FIRST_WAIT_MS = 500;
const LONGEST_WAIT_MS = 8000;

type Listeners<Message> = {
  onOpen(socket: WebSocket): void;
  onMessage(message: Message, socket: WebSocket): void;
  onClose(): void;
};

/** Keeps a WebSocket to the agent open, until the function that it gives is called. */
export function keepOpen<Message>(path: string, { onOpen, onMessage, onClose }: Listeners<Message>): () => void {
  const stop = new AbortController();
  const until = { signal: stop.signal };
  let socket = undefined as WebSocket | undefined;
  let timer = 0;
  let wait = FIRST_WAIT_MS;
  const connect = (): void => {
    clearTimeout(timer);
    const own = new WebSocket(AGENT_ADDRESS.replace(/^http/, "ws") + path);
    socket = own;
    const opened = (): void => {
      wait = FIRST_WAIT_MS;
      onOpen(own);
    };
    const closed = (): void => {
      if (socket !== own) return;
      timer = setTimeout(connect, wait);
      wait = Math.min(wait * 2, LONGEST_WAIT_MS);
      onClose();
    };
    own.addEventListener("open", opened, until);
    own.addEventListener("message", ({ data }) => onMessage(JSON.parse(data), own), until);
    own.addEventListener("close", closed, until);
  };
  // After a change of network the old socket can look open for minutes.
  const renew = (): void => {
    socket?.close();
    connect();
  };
  addEventListener("online", renew, until);
  connect();
  return () => {
    stop.abort();
    clearTimeout(timer);
    socket?.close();
  };
}
