import { once } from "node:events";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Ajv2020 } from "ajv/dist/2020.js";
import addFormats from "ajv-formats";
import { expect, onTestFinished, test } from "vitest";
import { WebSocket } from "ws";
import { fakeJellyfin } from "../fakes/jellyfin.ts";
import { importFailed, SPLIT_STACK } from "../path-doctor/scene.ts";
import { isOver, KEY, putFilm, until } from "../support/agent.ts";
import { tempFolder } from "../support/cli.ts";
import { TWO_CUES } from "../support/films.ts";
import { arrScene } from "./arr-scene.ts";
import { lendingTab, putPictureFilm, readingAs } from "./pictures.ts";

/** Checks a value against a schema of the document. Objects are closed here, so that a field the document lacks fails. */
function validatorFor(document) {
  const closed = (schema) =>
    JSON.parse(JSON.stringify(schema), (_, value) =>
      value?.type === "object" && value.properties ? { additionalProperties: false, ...value } : value,
    );
  const ajv = addFormats(new Ajv2020({ strict: false, formats: { base64: true } }));
  const components = closed(document.components);
  // subtitle-pruner's routes add these two.
  Object.assign(components.schemas.Error.properties, { status: { const: "error" }, message: { type: "string" } });
  return (schema, value) => (ajv.validate({ ...closed(schema), components }, value) ? "valid" : ajv.errorsText());
}

/** The routes of versions, players and playback. */
async function callHousehold(call, { box, agent, cookie }) {
  const jellyfin = await fakeJellyfin();
  await call("saveSettings", { media_servers: { jellyfin: { url: jellyfin.url, token: jellyfin.token } } });
  const path = await putFilm(box.path("played.mkv"));
  await call("checkVersionPlace", { path: tempFolder() }, undefined, { cookie });
  await call("makeVersions", { paths: [path] }, "car");
  await call("makeVersionInstead", { path });
  await call("writeTestClips", { device: "car" });
  await jellyfin.watch(path, { player: { name: "Chromecast", client: "Chromecast" }, seconds: 600 });
  const lesson = await until(async () => (await call("learnedLimits")).json.items[0] ?? false);
  for (const name of ["undoLearnedLimit", "applyLearnedLimit"]) await call(name, undefined, lesson.id);
  await call("changePlayer", { device: "car" }, lesson.player);
  for (const name of ["findPlayers", "readPastPlayback", "queueFixes"]) await call(name);
  await agent.idle();
}

test("every route answers as the document says, needs a key unless it says not, and shows no secret", async () => {
  const { box, arr, plex, importFilm, serve } = await arrScene();
  const password = "a-password-to-hide";
  const hidden = ["smtp-password-1", "hook-token-2", "basic-password-3", "saved-token-4"];
  writeFileSync(join(box.home, "sync.yml"), "tags: [uhd]");
  writeFileSync(join(box.home, "rules.yml"), "rules: []");
  box.configure(`
    rules_file = "rules.yml"
    sync_file = "sync.yml"
    sync_mode = "manual"
    playback_poll_seconds = 1
    [custom_devices.car]
    containers = ["mp4"]
    video = [{ codec = "h264" }]
    audio = [{ codec = "aac" }]
    [versions.car]
    device = "car,chromecast_3rd_gen"
    path = "${tempFolder()}"
    [alerts]
    on = []
    webhook = "${plex.url}/${hidden[1]}"
    email = { to = "a@example.org", from = "b@example.org", host = "127.0.0.1", port = ${new URL(plex.url).port}, security = "tls", user = "u", password = "${hidden[0]}" }
    [arr.prowlarr]
    url = "${arr.url.replace("//", `//user:${hidden[2]}@`)}"
    api_key = "${arr.apiKey}"`);
  const agent = await serve("--device chromecast_3rd_gen --log-level debug --no-ocr-glyph-cache --https on");
  const document = await agent.api.openapi();
  const validate = validatorFor(document);
  const operations = Object.entries(document.paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => ({ path, method: method.toUpperCase(), ...operation })),
  );
  const [said, succeeded] = [[], new Set(["events", "lend"])];

  async function call(name, body?, id = "none", headers?) {
    const { path, method, responses } = operations.find(({ operationId }) => operationId === name);
    const filled = path
      .replace("{stream}", "3")
      .replace("{number}", "0")
      .replace(/\{\w+\}/, id);
    const query = name === "muxInput" ? `?${new URLSearchParams({ path: box.path("mux.mkv") })}` : "";
    const reply = await agent.send(method, filled + query, body, headers);
    const content = responses[reply.status]?.content ?? {};
    const schema = (content[reply.headers.get("content-type").split(";")[0]] ?? content["*/*"])?.schema;
    expect(schema, `${name} answered ${reply.status}: ${reply.text}`).toBeDefined();
    expect(validate(schema, reply.json ?? reply.text), `${name}: ${reply.text}`).toBe("valid");
    said.push(reply.text);
    if (reply.status < 300) succeeded.add(name);
    return reply;
  }

  const socket = new WebSocket(`${agent.url.replace("http", "ws")}/api/v1/events`, { headers: { "x-api-key": KEY } });
  onTestFinished(() => socket.terminate());
  const events = [];
  await once(
    socket.on("message", (text) => events.push(JSON.parse(text))),
    "open",
  );

  for (const { operationId, security, requestBody, path } of operations) {
    const body = requestBody && "{";
    const { status } = await call(operationId, body, "none", {});
    expect(status === 401, operationId).toBe(security?.length !== 0);
    if (requestBody && !requestBody.content["application/octet-stream"])
      expect((await call(operationId, body)).status, operationId).toBe(400);
    else if (path.includes("{")) expect((await call(operationId)).status, operationId).toBe(404);
  }

  const token = agent.ready.setupLink.split("=")[1];
  await call("setPassword", { password, token });
  const cookie = (await call("signIn", { password })).headers.get("set-cookie").split(";")[0];
  await call("saveSettings", { media_servers: { plex2: { url: plex.url, token: hidden[3] } } });
  await call("pause");
  const { webhook } = await importFilm({ film: { subtitles: [{}] } });
  const { id } = (await call("webhook", webhook)).json.entry;
  for (const name of ["webhookByPut", "rootWebhook", "rootWebhookByPut"]) await call(name, webhook);
  await call("scriptEvent", "sonarr_eventtype=Test");
  await agent.send("POST", `/webhook?apikey=${KEY}`, "{", {});
  const other = (await call("addJob", { path: await putFilm(box.path("other.mkv")) })).json.id;
  await call("changeJob", { priority: 1 }, other);
  for (const name of ["cancelJob", "retryJob", "undoJob", "cancelJob", "prunerRetry"])
    await call(name, undefined, other);
  await call("prunerStatus");
  const tab = await lendingTab(agent.url, readingAs("Doubtful", 0.3));
  const [read] = (await call("addJobs", { paths: [await putPictureFilm(box.path("pictures.mkv")), "none"] })).json.jobs;
  const bytes = readFileSync(box.path("other.mkv"));
  const upload = (await call("addUpload", { name: "a.mkv", size: bytes.length, settings: {} })).json.id;
  await call("sendPart", bytes, upload);
  await call("resume");
  await agent.idle();
  await until(async () => (await call("upload", undefined, upload)).json.status === "done");
  for (const name of ["uploadFile", "removeUpload"]) await call(name, undefined, upload);
  await call("correct", { glyphs: {}, texts: { 0: "Certain" }, accepted: [] }, read);
  for (const name of ["review", "job"]) await call(name, undefined, read);
  mkdirSync(box.path("chores/Subs"), { recursive: true });
  await putFilm(box.path("chores/Film.mp4"), { audio: [{ codec: "aac" }] });
  for (const name of ["Subs/English.srt", "Subs/Film.srt", ".1.parts"])
    writeFileSync(box.path("chores", name), TWO_CUES);
  for (const name of ["tidySubs", "tidyParts"]) await call(name, { path: box.path("chores") });
  const [repack] = (await call("tidyContainer", { path: box.path("chores"), to: "mkv" })).json.items;
  await call("job", undefined, repack.job);
  const settings = {
    version: 1,
    inputs: [await putFilm(box.path("mux.mkv"))],
    output: box.path("mux.mkv"),
    title: "Muxed",
  };
  await call("planMux", { settings });
  const mux = (await call("addMux", { settings, overwrite: true })).json.id;
  await until(async () => isOver((await call("mux", undefined, mux)).json));
  expect((await call("mux", undefined, mux)).json).toMatchObject({ error: null, status: "done" });
  for (const name of ["cancelMux", "undoMux"]) await call(name, undefined, mux);
  await agent.finished((await call("addJob", { path: await putFilm(box.path("spare.mkv")) })).json.id);
  await call("emptyTrash", {});
  await call("undoOriginal", undefined, (await call("trash")).json.items[0].id);
  await call("checkFolder", { path: box.dir }, undefined, { cookie });
  await call("tryService", { name: "new", kind: "plex", settings: { url: plex.url, token: plex.token } });
  for (const name of ["prowlarr", "plex2", "sonarr"]) await call("checkService", undefined, name);
  await call("registerWebhook", undefined, "sonarr");
  await call("syncSuggest", { dryRun: true });
  await call("syncRollback", {}, (await call("syncApply", {})).json.instances[0].snapshot);
  for (const name of ["janitor", "backfill", "runRules", "fixPaths"]) await call(name, {});
  await call("stopBackfill");
  await call("explainRelease", { title: "Film.2020.1080p", offline: true });
  await call("addTitle", { kind: "series", term: "x" });
  await call("diagnoseError", { message: importFailed() });
  await call("analyseCompose", { files: [{ name: "compose.yml", text: SPLIT_STACK }] });
  await call("addToken", { name: "reader" });
  await call("tokens");
  await call("revokeToken", undefined, "reader");
  for (const name of ["testAlerts", "scan", "prunerStatus"]) await call(name);
  await callHousehold(call, { box, agent, cookie });
  await call("undoJob", undefined, id);
  for (const { operationId } of operations.filter(({ method }) => method === "GET"))
    await call(operationId, undefined, id, { cookie });
  for (const name of ["prunerClear", "forgetPlayback"]) await call(name);
  expect([...succeeded].sort()).toEqual(operations.map(({ operationId }) => operationId).sort());

  await until(
    () =>
      void expect(new Set(events.map(({ type }) => type))).toEqual(
        new Set(["queue", "library", "job", "progress", "playback"]),
      ),
  );
  for (const [name, messages] of Object.entries({ events, lend: tab.requests })) {
    const { schema } = document.paths[`/api/v1/${name}`].get.responses[101].content["application/json"];
    expect(new Set(messages.map((message) => validate(schema, message)))).toEqual(new Set(["valid"]));
  }

  const { stderr } = await agent.stop();
  const logs = readdirSync(join(box.home, "logs")).map((name) => readFileSync(join(box.home, "logs", name), "utf8"));
  const everything = [
    ...said,
    JSON.stringify(events),
    stderr,
    ...logs,
    readFileSync(join(box.home, "playfit.db"), "latin1"),
  ].join();
  const secrets = [KEY, arr.apiKey, plex.token, password, token, cookie.split("=")[1], ...hidden, "PRIVATE KEY"];
  expect([logs.join().includes("DEBUG"), secrets.filter((secret) => everything.includes(secret))]).toEqual([true, []]);
});
