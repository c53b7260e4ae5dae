import { once } from "node:events";
import type { IncomingHttpHeaders, IncomingMessage } from "node:http";
import { promisify } from "node:util";
import { constants, gunzip } from "node:zlib";
import { version } from "../../../package.json" with { type: "json" };

export type Question = {
  method: string;
  headers: Record<string, string>;
  body?: string;
  mostBytes?: number;
  signal: AbortSignal;
};
export type Answer = { status: number; headers: IncomingHttpHeaders; text: string };

/**
 * One request and its whole reply. A user and a password in the URL are sent unless a header authorizes.
 * A redirect is not followed, since that would hand the key to wherever it points.
 * `fetch` is not used: it refuses ports such as 6000 and 10080, and starting it costs a fifth of a whole `sync plan`.
 */
export async function exchange(url: URL, { method, headers, body, mostBytes, signal }: Question): Promise<Answer> {
  const { request } = url.protocol === "https:" ? await import("node:https") : await import("node:http");
  signal.throwIfAborted();
  const all = {
    "user-agent": `playfit/${version}`,
    "accept-encoding": mostBytes ? "identity" : "gzip",
    // Node states no length for the body of a DELETE.
    ...(body !== undefined && { "content-length": Buffer.byteLength(body) }),
    ...Object.fromEntries(Object.entries(headers).map(([name, value]) => [name, value.trim()])),
  };
  const sent = request(url, { method, headers: all, signal });
  // A failure after the reply has begun also fails the reading of it.
  sent.on("error", () => {});
  const reply: IncomingMessage = (await once(sent.end(body), "response"))[0];
  const bytes = mostBytes ? await startOf(reply, mostBytes) : Buffer.concat(await reply.toArray());
  const isPacked = bytes.length > 0 && /gzip/i.test(reply.headers["content-encoding"] ?? "");
  const text = String(
    isPacked ? await promisify(gunzip)(bytes, mostBytes ? { finishFlush: constants.Z_SYNC_FLUSH } : {}) : bytes,
  ).replace(/^\uFEFF/, "");
  return { status: reply.statusCode ?? 0, headers: reply.headers, text };
}

/** Leaving the loop closes the connection. */
async function startOf(reply: IncomingMessage, mostBytes: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let length = 0;
  for await (const chunk of reply) {
    chunks.push(chunk);
    length += chunk.length;
    if (length >= mostBytes) break;
  }
  return Buffer.concat(chunks, Math.min(length, mostBytes));
}
