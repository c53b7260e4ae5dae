import { once } from "node:events";
import { mkdirSync, readdirSync, readFileSync, rmSync, statSync, symlinkSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { expect, test } from "vitest";
import { WebSocket } from "ws";
import { agentBox, KEY, putFilm } from "../support/agent.ts";
import { tempFolder } from "../support/cli.ts";

const PASSWORD = "correct horse é";
const OTHER_SITE = "http://other.example";
const tokenOf = (link) => link.split("#setup=")[1];
const cookieOf = ({ headers }) => headers.get("set-cookie").split(";")[0];

/** The status of a request with headers that fetch would not send, from any loopback address. */
async function statusOf({ url }, headers, { path = "/api/v1/jobs", method = "GET", localAddress = "127.0.0.1" } = {}) {
  const [response] = await once(request(url + path, { method, headers, localAddress }).end(), "response");
  return response.resume().statusCode;
}

function socketStatus({ url }, headers, path = "/api/v1/events") {
  const socket = new WebSocket(url.replace("http", "ws") + path, { headers });
  return new Promise((resolve) => {
    socket.on("open", () => resolve(101)).on("unexpected-response", (_, { statusCode }) => resolve(statusCode));
    socket.on("error", () => {});
  }).finally(() => socket.terminate());
}

test("the one-time link sets the password, a session works only from playfit's own page, and a command resets it", async () => {
  const box = agentBox();
  const agent = await box.serve();
  const post = (path, body, headers = {}) => agent.send("POST", `/api/v1/${path}`, body, headers);
  const token = tokenOf(agent.ready.setupLink);
  expect((await post("password", { password: PASSWORD })).status).toBe(401);
  expect((await post("password", { password: "short", token })).status).toBe(400);
  const set = await post("password", { password: PASSWORD, token });
  expect(set.headers.get("set-cookie")).toMatch(/HttpOnly; SameSite=Lax/);
  expect((await post("password", { password: PASSWORD, token })).status).toBe(401);

  const cookie = cookieOf(await post("session", { password: PASSWORD.normalize("NFD") }));
  const scan = { path: "/api/v1/library/scan", method: "POST" };
  const cases = [
    [{ cookie, origin: agent.url }, 202, 101],
    [{ cookie, origin: OTHER_SITE }, 403, 403],
    [{ cookie, origin: "http://127.0.0.1:1" }, 403, 403],
    [{ cookie, origin: "null" }, 403, 403],
    [{ cookie, "sec-fetch-site": "cross-site" }, 403, 403],
    [{ cookie: `${cookie}x` }, 401, 401],
    [{ "x-api-key": KEY, origin: OTHER_SITE }, 202, 101],
  ];
  for (const [headers, status, upgrade] of cases) {
    const sockets = [await socketStatus(agent, headers), await socketStatus(agent, headers, "/api/v1/lend")];
    expect([await statusOf(agent, headers, scan), ...sockets], JSON.stringify(headers)).toEqual([
      status,
      upgrade,
      upgrade,
    ]);
  }
  expect((await post("session", { password: PASSWORD }, { origin: OTHER_SITE })).status).toBe(403);

  await agent.stop();
  const again = await box.serve();
  expect([again.ready.setupLink, await statusOf(again, { cookie })]).toEqual([undefined, 200]);
  await again.send("DELETE", "/api/v1/session", undefined, { cookie });
  expect([await statusOf(again, { cookie }), await statusOf(again, { cookie: cookieOf(set) })]).toEqual([401, 200]);

  const { setupLink } = await box.succeed("password");
  expect(setupLink.startsWith(again.url)).toBe(true);
  await again.api.setPassword({ body: { password: "another one", token: tokenOf(setupLink) } });
  expect(await statusOf(again, { cookie: cookieOf(set) })).toBe(401);
});

test("sign-ins are limited for each address, however many come at once", async () => {
  const agent = await agentBox().serve("--trusted-proxies 127.0.0.1");
  await agent.api.setPassword({ body: { password: PASSWORD, token: tokenOf(agent.ready.setupLink) } });
  const signIn = (password, from) => agent.send("POST", "/api/v1/session", { password }, { "x-forwarded-for": from });
  const tries = await Promise.all(
    Array.from({ length: 8 }, (_, at) => signIn("wrong", `198.51.100.${at}, 203.0.113.7`)),
  );
  expect(tries.map(({ status }) => status).sort()).toEqual([401, 401, 401, 401, 401, 429, 429, 429]);
  const blocked = await signIn(PASSWORD, "203.0.113.7");
  expect([blocked.status, Number(blocked.headers.get("retry-after")) > 0]).toEqual([429, true]);
  expect((await signIn(PASSWORD, "203.0.113.8")).status).toBe(200);
});

test("a key is made at the first start, and only webhooks take it by Basic auth or in the query", async () => {
  const box = agentBox();
  const agent = await box.serve(undefined, { env: { PLAYFIT_API_KEY: "" } });
  const { apiKey } = await box.succeed("key");
  expect(statSync(join(box.home, "api-key")).mode & 0o077).toBe(0);
  const basic = (password) => ({ authorization: `Basic ${btoa(`a:${password}`)}` });
  const hook = async (query, headers) =>
    (await agent.send("POST", `/webhook${query}`, { eventType: "Test" }, headers)).status;
  expect([
    await hook("", basic(apiKey)),
    await hook(`?apikey=${apiKey}`, {}),
    await hook("", basic("")),
    await hook("?apikey=", {}),
  ]).toEqual([200, 200, 401, 401]);
  const path = `/api/v1/jobs?apikey=${apiKey}`;
  expect([await statusOf(agent, { "x-api-key": apiKey }), await statusOf(agent, basic(apiKey), { path })]).toEqual([
    200, 401,
  ]);
});

test("trust goes to the named networks, and to a sign-in header from the proxy alone", async () => {
  const agent = await agentBox().serve(
    "--trusted-networks 127.0.0.2,192.0.2.0/24 --trusted-proxies 127.0.0.3 --proxy-user-header Remote-User --url-base playfit/",
  );
  const cases = [
    ["127.0.0.1", {}, 401],
    ["127.0.0.1", { "x-forwarded-for": "192.0.2.1" }, 401],
    ["127.0.0.1", { "remote-user": "ann" }, 401],
    ["127.0.0.2", {}, 200],
    ["127.0.0.2", { origin: OTHER_SITE }, 403],
    ["127.0.0.2", { host: "other.example", origin: OTHER_SITE }, 401],
    ["127.0.0.2", { "x-forwarded-for": "203.0.113.7" }, 401],
    ["127.0.0.3", {}, 401],
    ["127.0.0.3", { "x-forwarded-for": "192.0.2.1" }, 200],
    ["127.0.0.3", { "x-forwarded-for": "192.0.2.1, 203.0.113.7" }, 401],
    ["127.0.0.3", { "remote-user": "ann", "x-forwarded-host": "media.example", origin: "https://media.example" }, 200],
    ["127.0.0.3", { "remote-user": "ann", "x-forwarded-host": "media.example", origin: OTHER_SITE }, 403],
  ];
  for (const [localAddress, headers, status] of cases) {
    expect(
      await statusOf(agent, headers, { localAddress, path: "/playfit/api/v1/jobs" }),
      `${localAddress} ${JSON.stringify(headers)}`,
    ).toBe(status);
  }
  expect(await socketStatus(agent, { "x-api-key": KEY }, "/playfit/api/v1/events")).toBe(101);
  expect((await agent.api.openapi()).servers).toEqual([{ url: "/playfit" }]);
});

test("no path leads out of the libraries", async () => {
  const box = agentBox();
  const library = box.path("films");
  const secret = await putFilm(box.path("films-private/in.mkv"));
  const target = tempFolder();
  await putFilm(join(library, "trap/in.mkv"));
  await putFilm(join(library, ".hidden/in.mkv"));
  symlinkSync(target, join(library, "trap/.playfit"));
  symlinkSync(secret, join(library, "link.mkv"));
  symlinkSync(box.path("films-private"), join(library, "door"));
  const bytes = readFileSync(secret);
  const agent = await box.serve(undefined, { library });
  const escapes = [
    "../films-private/in.mkv",
    "../films-private/none.mkv",
    "link.mkv",
    "door/in.mkv",
    "door/none.mkv",
    "trap/in.mkv",
    ".hidden/in.mkv",
  ];
  for (const path of [...escapes.map((each) => `${library}/${each}`), secret, "films/trap/in.mkv"]) {
    await expect(agent.add(path), path).rejects.toMatchObject({ status: 403, code: "outside-library" });
    expect((await agent.hook({ file_path: path })).status).toBe(202);
  }
  await agent.hook({ eventType: "Download", series: { path: library }, episodeFile: { relativePath: escapes[0] } });
  expect(new Set((await agent.idle()).map(({ errorCode, plan }) => `${errorCode} ${plan}`))).toEqual(
    new Set(["outside-library null"]),
  );
  await expect(agent.add(join(library, "none.mkv"))).rejects.toMatchObject({ status: 404 });
  await expect(agent.add(join(library, "trap"))).rejects.toMatchObject({ status: 400 });

  // A folder that turns into a link while its job waits.
  await agent.api.pause();
  const { id, path } = await agent.add(await putFilm(join(library, "late/in.mkv")));
  await agent.jobWhen(id, ({ plan }) => plan);
  rmSync(join(path, ".."), { recursive: true });
  symlinkSync(box.path("films-private"), join(library, "late"));
  await agent.api.resume();
  expect((await agent.finished(id)).errorCode).toBe("outside-library");

  for (const body of [
    { library: "/" },
    { ffmpeg: "/bin/sh" },
    { work_dir: target },
    { device: "/etc/x.json" },
    { trusted_networks: "0.0.0.0/0" },
    { tls_cert: secret },
    { https: "only" },
  ]) {
    await expect(agent.api.saveSettings({ body })).rejects.toMatchObject({ status: 403 });
  }
  await expect(agent.api.checkFolder({ body: { path: target } })).rejects.toMatchObject({ status: 403 });
  const paths = escapes.map((each) => `${library}/${each}`);
  expect((await agent.api.addJobs({ body: { paths } })).jobs).toEqual([]);
  await agent.api.scan();
  expect((await agent.scanned()).files).toBe(1);
  expect([readdirSync(box.path("films-private")), readFileSync(secret).equals(bytes), readdirSync(target)]).toEqual([
    ["in.mkv"],
    true,
    [],
  ]);
});

test("a library may itself be reached through a link", async () => {
  const box = agentBox();
  mkdirSync(box.path("disk"));
  symlinkSync(box.path("disk"), box.path("films"));
  const real = await putFilm(box.path("disk/in.mkv"));
  const agent = await box.serve(undefined, { library: box.path("films") });
  const { id, output } = await agent.finished((await agent.add(real)).id);
  expect(output).toBe(box.path("films/in.mp4"));
  await box.succeed("undo disk/in.mp4");
  expect((await agent.job(id)).status).toBe("undone");
});
