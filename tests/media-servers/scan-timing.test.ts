import { appendFileSync, renameSync, utimesSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { range } from "es-toolkit";
import { expect, test } from "vitest";
import { Database } from "../../agent/base/storage/database.ts";
import { holdMediaMessage, mediaRecipient } from "../../agent/integrations/services/media-messages.ts";
import { Outbox } from "../../agent/integrations/services/outbox.ts";
import { filmScene } from "./scene.ts";

// A server scans when it likes, so its scan is put before each of a message's requests in turn.

/** More than a message makes before it asks for a scan itself. */
const MOMENTS = range(1, 26);

/** Runs `attempt` on a film of its own for each moment. */
async function atEachMoment(attempt) {
  // The first encodes the film, and the others copy it.
  const scenes = [await filmScene(), ...(await Promise.all(MOMENTS.slice(1).map(() => filmScene())))];
  return Promise.all(scenes.map((scene, at) => attempt({ ...scene, ...courier(scene) }, MOMENTS[at])));
}

/** Changes a film, by default while its server is down, and delivers the news one try at a time. */
function courier({ box, server }) {
  const [outbox, warnings] = [new Outbox(Database.inMemory()), []];
  const { url, token } = server;
  const instance = { name: "jellyfin", kind: "jellyfin", url, token, pathMap: { "/data": box.dir } };
  const hooks = { onWarning: (_, { message }) => warnings.push(message), isMoreComing: () => false };
  const { service, deliver } = mediaRecipient(outbox, instance, hooks);

  async function change(before, after, { isUp = false } = {}) {
    await holdMediaMessage(outbox, "job", { service, instance: isUp ? instance : undefined }, { before, after });
    renameSync(before, after);
    appendFileSync(after, "more");
    utimesSync(after, new Date(), new Date());
    return outbox.ofJob("job").at(-1);
  }
  const tryOnce = (message) => deliver(message, () => outbox.saveData(message), new AbortController().signal);
  async function settle(message) {
    while ((await tryOnce(message)) !== undefined) await sleep(100);
    outbox.save({ ...message, state: "done" });
  }
  return { warnings, change, tryOnce, settle };
}

test.each([
  { name: "a new name", changes: ({ change, mkv, mp4 }) => change(mkv, mp4) },
  { name: "the same name", changes: ({ change, mkv }) => change(mkv, mkv) },
  {
    name: "a third name, once the server is back",
    changes: ({ change, mkv, mp4 }) => change(mkv, mp4).then(() => change(mp4, `${mp4}.mkv`, { isUp: true })),
  },
])("whenever the scan comes, a film with $name keeps its standing or is warned of", async ({ changes }) => {
  const outcomes = await atEachMoment(async (scene, nth) => {
    const { server, settle, warnings, expectKept } = scene;
    const message = await changes(scene);
    server.scanBefore(nth);
    await settle(message);
    if (warnings.length === 0) expectKept(message.data.after);
    else expect(warnings).toEqual([expect.stringMatching(/before playfit could ask/)]);
    return warnings.length === 0 ? "kept" : "warned";
  });
  expect([outcomes[0], outcomes.at(-1)]).toEqual(["warned", "kept"]);
});

test.each([
  { reader: "first", order: [0, 1] },
  { reader: "second", order: [1, 0] },
])("whenever the scan comes, what the $reader of two changes has read serves both", async ({ order }) => {
  await atEachMoment(async ({ server, mkv, mp4, change, tryOnce, settle, warnings, expectKept }, nth) => {
    const messages = [await change(mkv, mp4), await change(mp4, mp4)];
    const [reader, other] = order.map((at) => messages[at]);
    server.failNext(1, 503, "/Refresh");
    await expect(tryOnce(reader)).rejects.toThrow(/503/);
    server.scanBefore(nth);
    await tryOnce(other);
    await settle(reader);
    await settle(other);
    expectKept(mp4);
    expect(warnings).toEqual([]);
  });
});

test("a second change that is told after the first is over needs no warning", async () => {
  const scene = await filmScene();
  const { mkv, mp4, change, settle, warnings, expectKept } = { ...scene, ...courier(scene) };
  for (const message of [await change(mkv, mp4), await change(mp4, mp4)]) await settle(message);
  expectKept(mp4);
  expect(warnings).toEqual([]);
});
