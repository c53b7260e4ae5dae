import { expect, test } from "vitest";
import { serve } from "../fakes/server.ts";
import { until } from "../support/agent.ts";
import { PLAIN_FILE, syncScene } from "./scene.ts";

async function scheduled() {
  const scene = await syncScene();
  const hook = await serve(() => ({}), []);
  scene.box.configure(`sync_file = ${JSON.stringify(scene.box.path("sync.yml"))}\n[alerts]\nwebhook = "${hook.url}"`);
  const start = () => scene.box.serve("--device any", { env: scene.env });
  return { ...scene, start, alerts: () => hook.requests.map(({ body }) => body) };
}

const lastRun = (agent, after = "") =>
  until(async () => [(await agent.api.syncStatus()).last].find((last) => last?.time > after) ?? false);

test("the agent alerts once on drift and writes nothing, until it is told to apply", async () => {
  const { arr, start, alerts, write } = await scheduled();
  let agent = await start();
  const first = await lastRun(agent);
  await until(() => alerts().length > 0);
  await agent.stop();
  agent = await start();
  const second = await lastRun(agent, first.time);
  expect([second.ok, arr.writes()]).toEqual([false, []]);

  await agent.api.saveSettings({ body: { sync_mode: "apply" } });
  const third = await lastRun(agent, second.time);
  expect([third.ok, third.summary, arr.config().tags]).toEqual([true, "Sonarr: 2 created, 1 updated.", ["uhd"]]);

  write("sync.yml", PLAIN_FILE.replace("tags", "tgas"));
  await agent.api.saveSettings({ body: { sync_hours: 2 } });
  await until(() => alerts().length > 1);
  expect(alerts()).toMatchObject([
    { event: "sync-drift", message: expect.stringContaining('custom format "x265"') },
    { event: "sync-failed", message: expect.stringContaining("line 2") },
  ]);
  expect((await agent.send("PATCH", "/api/v1/settings", { sync_file: "other.yml" })).status).toBe(403);
});

test("an apply through the API writes only the changes that were shown", async () => {
  const { arr, start, write } = await scheduled();
  const { api, send } = await start();
  const { digest } = await api.syncApply({ body: { dryRun: true } });
  write("sync.yml", PLAIN_FILE.replace("-100", "-200"));
  expect([(await send("POST", "/api/v1/sync/apply", { digest })).status, arr.writes()]).toEqual([409, []]);
  write("sync.yml", PLAIN_FILE);
  expect((await api.syncApply({ body: { digest } })).instances).toMatchObject([{ status: "applied" }]);
});
