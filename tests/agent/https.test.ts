import { X509Certificate } from "node:crypto";
import { once } from "node:events";
import { statSync, writeFileSync } from "node:fs";
import { request } from "node:https";
import { connect } from "node:net";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { generate } from "selfsigned";
import { expect, test } from "vitest";
import { WebSocket } from "ws";
import { agentBox, KEY } from "../support/agent.ts";
import { thorough } from "../support/depth.ts";

const headers = { "x-api-key": KEY };

async function overHttps({ ready }, path, options, body?) {
  const sent = request(`https://127.0.0.1:${ready.port}/api/v1/${path}`, { headers, agent: false, ...options });
  const [response] = await once(sent.end(body && JSON.stringify(body)), "response");
  return { headers: response.headers, json: JSON.parse(await text(response)) };
}

async function firstEvent(scheme, { ready }, options?) {
  const socket = new WebSocket(`${scheme}://127.0.0.1:${ready.port}/api/v1/events`, { headers, ...options });
  return JSON.parse((await once(socket, "message").finally(() => socket.terminate()))[0]).type;
}

const certificate = (keyType = "ec") =>
  generate([{ name: "commonName", value: "mine" }], {
    keyType,
    algorithm: "sha256",
    extensions: [{ name: "subjectAltName", altNames: [{ type: 7, ip: "127.0.0.1" }] }],
  });

thorough(
  "one port serves HTTP, HTTPS and both WebSockets, with a certificate that lasts until its names change",
  async () => {
    const box = agentBox();
    const agent = await box.serve("--https on --tls-names nas.lan,2001:db8::7");
    const { mode, authority: ca } = await agent.api.https();
    expect([mode, new X509Certificate(ca).ca, statSync(join(box.home, "certificate.json")).mode & 0o077]).toEqual([
      "on",
      true,
      0,
    ]);
    await expect(overHttps(agent, "health")).rejects.toThrow(/certificate/);
    await expect(overHttps(agent, "health", { ca, servername: "other.lan" })).rejects.toThrow(/altnames/);
    for (const servername of [undefined, "localhost", "nas.lan"])
      expect((await overHttps(agent, "health", { ca, servername })).json.status).toBe("ok");
    expect([await firstEvent("ws", agent), await firstEvent("wss", agent, { ca })]).toEqual(["queue", "queue"]);

    // A browser lets no plain page replace a secure cookie, so each scheme has its own.
    const body = { password: "long enough", token: agent.ready.setupLink.split("=")[1] };
    const [secure] = (await overHttps(agent, "password", { ca, method: "POST", headers: {} }, body)).headers[
      "set-cookie"
    ];
    const plain = (await agent.send("POST", "/api/v1/session", { password: body.password }, {})).headers.get(
      "set-cookie",
    );
    expect([/; Secure/.test(secure), /; Secure/.test(plain), secure.split("=")[0] === plain.split("=")[0]]).toEqual([
      true,
      false,
      false,
    ]);
    expect((await overHttps(agent, "session", { ca, headers: { cookie: secure.split(";")[0] } })).json.by).toBe(
      "session",
    );
    const large = { paths: Array(1000).fill(`/${"a".repeat(200)}.mkv`) };
    expect((await overHttps(agent, "jobs/batch", { ca, method: "POST" }, large)).json.refused).toHaveLength(1000);

    const silent = connect(agent.ready.port, "127.0.0.1").on("error", () => {});
    await once(silent, "connect");
    expect((await agent.stop()).code).toBe(0);

    const only = await box.serve("--https only --tls-names 2001:db8::7");
    const { status, headers: moved } = await fetch(`${only.url}/api/v1/jobs?limit=1`, { headers, redirect: "manual" });
    expect([status, moved.get("location")]).toEqual([307, `${only.ready.url}/api/v1/jobs?limit=1`]);
    await expect(firstEvent("ws", only)).rejects.toThrow(/307/);
    expect((await overHttps(only, "https", { ca })).json).toEqual({ mode: "only", authority: ca });
    await only.stop();
    expect((await (await box.serve("--https on --tls-names new.lan")).api.https()).authority).not.toBe(ca);
  },
);

test("the user's own certificate is served, and one that cannot work stops the start", async () => {
  const box = agentBox();
  const [mine, other] = [await certificate(), await certificate("rsa")];
  const files = { "cert.pem": mine.cert, "key.pem": mine.private, "other.pem": other.private, "empty.pem": "" };
  for (const [name, content] of Object.entries(files)) writeFileSync(join(box.home, name), content);
  for (const [cert, key] of [
    ["none.pem", "key.pem"],
    ["empty.pem", "key.pem"],
    ["cert.pem", "other.pem"],
  ]) {
    box.configure(`tls_cert = "${cert}"\ntls_key = "${key}"`);
    const run = box.start("serve --host 127.0.0.1 --port 0");
    run.child.stdout.once("data", () => run.child.kill());
    expect(await run.ended).toMatchObject({ code: 2, stderr: expect.stringMatching(`${cert}" cannot be used.*PEM`) });
  }
  box.configure('tls_cert = "cert.pem"\ntls_key = "key.pem"');
  expect((await overHttps(await box.serve(), "https", { ca: mine.cert })).json).toEqual({
    mode: "on",
    authority: null,
  });
});
