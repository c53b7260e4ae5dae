import { once } from "node:events";
import { mkdir, readFile } from "node:fs/promises";
import { createServer, type IncomingMessage } from "node:http";
import type { AddressInfo } from "node:net";
import { dirname } from "node:path";
import { text } from "node:stream/consumers";
import * as z from "zod";
import { writeDurably } from "../agent/base/files/durable.ts";
import { hasCode, messageOf, PlayfitError } from "../shared/base/errors.ts";
import { redacted } from "../shared/stack/arr/redact.ts";

const tapeSchema = z.object({
  version: z.literal(1),
  exchanges: z.array(z.object({ request: z.string(), status: z.number(), body: z.unknown().optional() })),
});

type Exchange = z.output<typeof tapeSchema>["exchanges"][number];

export type ReplayOptions = {
  /** The real instance. Without it nothing is recorded, and a request that is not on the tape gets 501. */
  url?: string;
  apiKey?: string;
  /** Lets a write reach the real instance, where it takes effect. */
  recordWrites?: boolean;
};

export type Replay = { url: string; apiKey: string; misses: string[]; close(): Promise<void> };

async function readTape(file: string): Promise<Exchange[]> {
  try {
    return tapeSchema.parse(JSON.parse((await readFile(file, "utf8")).replace(/^\uFEFF/, ""))).exchanges;
  } catch (cause) {
    if (hasCode(cause, "ENOENT")) return [];
    throw new PlayfitError("unreadable", `"${file}" is not a recording; name another file, or delete it.`, { cause });
  }
}

function jsonOr(body: string): unknown {
  try {
    return redacted(body ? JSON.parse(body) : undefined);
  } catch {
    return redacted(body);
  }
}

/** The same whatever the order of the query, and free of keys. */
function nameOf({ method, url = "" }: IncomingMessage, body: string): string {
  const { pathname, searchParams } = new URL(`http://tape.invalid${url}`);
  searchParams.delete("apikey");
  searchParams.sort();
  return [method, `${pathname}${searchParams.size ? `?${searchParams}` : ""}`, JSON.stringify(jsonOr(body))]
    .join(" ")
    .trim();
}

/**
 * An Arr on loopback that answers from the recording in `file`, and records what that lacks from the real one. A request
 * that is repeated gets its answers in their order, and then the last again.
 */
export async function replay(file: string, { url, apiKey = "", recordWrites }: ReplayOptions = {}): Promise<Replay> {
  const exchanges = await readTape(file);
  const recorded = exchanges.length;
  const played = new Set<Exchange>();
  const misses: string[] = [];

  async function answer(incoming: IncomingMessage): Promise<Omit<Exchange, "request">> {
    const sent = await text(incoming);
    const request = nameOf(incoming, sent);
    const known = exchanges.filter((each) => each.request === request);
    const mayRecord = url && (incoming.method === "GET" || recordWrites);
    let exchange = known.find((each) => !played.has(each)) ?? (mayRecord ? undefined : known.at(-1));
    if (!exchange && mayRecord) {
      const headers = { "x-api-key": apiKey, "content-type": "application/json" };
      const init = { method: incoming.method, headers, body: sent || undefined, redirect: "error" } as const;
      const response = await fetch(url.replace(/\/+$/, "") + incoming.url, init);
      exchange = { request, status: response.status, body: jsonOr(await response.text()) };
      // A wrong key says nothing about the request.
      if (response.status !== 401) exchanges.push(exchange);
    }
    if (exchange) played.add(exchange);
    else misses.push(request);
    const advice = url ? "set recordWrites" : "give a url to record it from";
    return exchange ?? { status: 501, body: { message: `The request is not in the recording; ${advice}` } };
  }

  const server = createServer(async (incoming, response) => {
    const { status, body } = await answer(incoming).catch((error) => ({
      status: 502,
      body: { message: messageOf(error) },
    }));
    response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(body));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    apiKey: "replay",
    misses,
    async close() {
      server.close();
      server.closeAllConnections();
      if (exchanges.length === recorded) return;
      await mkdir(dirname(file), { recursive: true });
      await writeDurably(file, `${JSON.stringify({ version: 1, exchanges }, null, 2)}\n`);
    },
  };
}
