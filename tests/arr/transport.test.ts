import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import { expect, onTestFinished, test } from "vitest";
import { fetchJson } from "../../agent/integrations/services/request.ts";

async function serviceThat(answer, { user = "", headers = {} } = {}) {
  const server = createServer(answer);
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  const service = { name: "Sonarr", url: `http://${user}127.0.0.1:${server.address().port}`, headers };
  return (call = {}) => fetchJson(service, { path: "/", ...call }, { timeoutSeconds: 2, retries: 0 });
}

const echo = async (request, reply) => reply.end(JSON.stringify({ ...request.headers, body: await text(request) }));

test("a compressed reply with a byte order mark is read as a plain one is", async () => {
  const ask = await serviceThat((_, reply) =>
    reply.writeHead(200, { "content-encoding": "gzip" }).end(gzipSync('\uFEFF{"title":"Amélie"}')),
  );
  expect(await ask()).toEqual({ title: "Amélie" });
});

test.each(["POST", "PUT", "DELETE"])("the body of a %s arrives whole", async (method) => {
  expect(await (await serviceThat(echo))({ method, body: '"東京"' })).toMatchObject({
    body: '"東京"',
    "content-type": "application/json",
  });
});

test("a proxy's password in the address is sent, unless the service has its own, and a pasted key is trimmed", async () => {
  const user = "me:p%40ss@";
  expect(await (await serviceThat(echo, { user, headers: { "x-api-key": "key\n" } }))()).toMatchObject({
    authorization: `Basic ${btoa("me:p@ss")}`,
    "x-api-key": "key",
  });
  const own = await serviceThat(echo, { user, headers: { Authorization: "Bearer token" } });
  expect((await own()).authorization).toBe("Bearer token");
});

test.each([
  ["is cut off", (reply) => reply.destroy(), /cannot be reached/],
  ["stalls", () => {}, /no answer in 2 s/],
])("a reply that %s is a failure, not a shorter list", async (_, then, message) => {
  const ask = await serviceThat((_, reply) => reply.write("[1]", () => then(reply)));
  await expect(ask()).rejects.toThrow(message);
});
