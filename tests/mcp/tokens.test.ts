import { exportJWK, generateKeyPair, SignJWT, UnsecuredJWT } from "jose";
import { expect, test } from "vitest";
import { Database } from "../../agent/base/storage/database.ts";
import { reply, serve } from "../fakes/server.ts";
import { agentBox, KEY } from "../support/agent.ts";
import { arrs } from "../workflows/scene.ts";
import { overHttp } from "./clients.ts";

const HEADERS = { "content-type": "application/json", accept: "application/json, text/event-stream" };
const callOf = (name, input = {}) => ({
  jsonrpc: "2.0",
  id: 1,
  method: "tools/call",
  params: { name, arguments: input },
});

const requester =
  (agent) =>
  async (authorization?, body = callOf("arr_list_instances"), more = {}) => {
    const { status, headers } = await agent.send("POST", "/mcp", body, {
      ...HEADERS,
      ...(authorization && { authorization }),
      ...more,
    });
    return `${status} ${headers.get("www-authenticate") ?? ""}`.trim();
  };

test("playfit's own tokens are made, refused as RFC 6750 says, and revoked at once", async () => {
  const box = agentBox();
  const agent = await box.serve("--trusted-networks 127.0.0.1");
  const request = requester(agent);
  const { secret } = await box.succeed("token add phone --scope write --days 30");
  const bearer = `Bearer ${secret}`;
  expect([await request(bearer), await request(`bearer  ${KEY}`), await request()]).toEqual([
    "200",
    "200",
    '401 Bearer realm="playfit"',
  ]);
  expect(await request("Bearer")).toMatch(/^400 .*error="invalid_request"/);
  expect(await request(`${bearer}x`)).toMatch(/^401 .*error="invalid_token", error_description="[^"]+"$/);
  const deleting = callOf("arr_janitor_run", { apply: true });
  for (const body of [deleting, [callOf("arr_health"), deleting]])
    expect(await request(bearer, body)).toMatch(/^403 .*error="insufficient_scope".*scope="playfit:delete"$/);
  expect([
    await request(bearer, undefined, { origin: "https://elsewhere.example" }),
    await request(bearer, "{"),
  ]).toEqual(["403", "400"]);

  expect(await box.json("token add phone")).toMatchObject({ code: 1, error: expect.stringMatching(/revoke it/) });
  expect(await box.json("token add tv --instance sonar")).toMatchObject({
    code: 2,
    error: expect.stringMatching(/no instance/),
  });
  const listed = await box.succeed("token list");
  expect([listed.name, listed.stdout.includes(secret)]).toEqual(["phone", false]);
  const db = await Database.open(`${box.home}/playfit.db`);
  db.run("UPDATE tokens SET data = json_set(data, '$.expiresAt', '2020-01-01')");
  db.close();
  expect(await request(bearer)).toMatch(/^401 .*expired/);
  await box.succeed("token revoke phone");
  expect(await request(bearer)).toMatch(/^401 .*revoked/);
});

test("an issuer's tokens are checked through its JWKS", async () => {
  const [own, strangers] = [await generateKeyPair("ES256"), await generateKeyPair("ES256")];
  const keys = [{ ...(await exportJWK(own.publicKey)), kid: "1" }];
  const documents = () => ({
    "/realm/.well-known/openid-configuration": { jwks_uri: `${issuer.url}/keys` },
    "/keys": { keys },
  });
  const issuer = await serve(({ path }) => documents()[path] ?? reply(404), []);
  const [box, { env }] = [agentBox(), await arrs()];
  const agent = await box.serve(`--oauth-issuer ${issuer.url}/realm/ --public-url https://nas.example`, { env });
  const request = requester(agent);
  const usual = {
    iss: `${issuer.url}/realm/`,
    aud: "https://nas.example/mcp",
    sub: "ada",
    exp: Date.now() / 1000 + 600,
    scope: "openid playfit:read",
  };
  const sign = (claims = {}, { privateKey } = own) =>
    new SignJWT({ ...usual, ...claims }).setProtectedHeader({ alg: "ES256", kid: "1" }).sign(privateKey);

  expect(await request()).toContain('resource_metadata="https://nas.example/.well-known/oauth-protected-resource/mcp"');
  for (const path of ["", "/mcp"]) {
    const { json } = await agent.send("GET", `/.well-known/oauth-protected-resource${path}`, undefined, {});
    expect(json).toMatchObject({ resource: usual.aud, authorization_servers: [`${issuer.url}/realm/`] });
  }
  issuer.down();
  expect(await request(`Bearer ${await sign()}`)).toBe("503");
  issuer.up();

  const mcp = await overHttp(agent, await sign({ playfit_instances: ["radarr"] }));
  expect((await mcp.call("arr_list_instances")).data.map(({ name }) => name)).toEqual(["radarr"]);
  expect((await agent.api.auditLog()).items[0].actor).toBe("mcp:oauth:ada");
  const bad = [
    sign({ aud: "another-app" }),
    sign({ iss: "https://elsewhere.example" }),
    sign({ exp: 1 }),
    sign({ exp: undefined }),
    sign({}, strangers),
    new UnsecuredJWT(usual).encode(),
    "not-a-token",
    new SignJWT(usual).setProtectedHeader({ alg: "HS256", kid: "1" }).sign(Buffer.from(JSON.stringify(keys[0]))),
  ];
  for (const token of bad) expect(await request(`Bearer ${await token}`)).toMatch(/^401 .*invalid_token/);
  expect(await request(`Bearer ${await sign({ scope: "read write" })}`)).toMatch(/^403 .*scope="playfit:read"/);
  expect(await request(`Bearer ${await sign()}`, callOf("playfit_scan_library"))).toMatch(
    /^403 .*scope="playfit:write"/,
  );
  expect(
    await request(`Bearer ${await sign({ scope: undefined, scp: ["playfit:write"] })}`, callOf("playfit_scan_library")),
  ).toBe("200");
});
