import { expect, test } from "vitest";
import { stackHealth } from "../../agent/stack/workflows/health.ts";
import { fakeJellyfin } from "../fakes/jellyfin.ts";
import { fakePlex } from "../fakes/plex.ts";
import { fakeProwlarr } from "../fakes/prowlarr.ts";
import { entryOf, FAILED, scene, statusesOf } from "./scene.ts";

test("each service is judged by itself, and one that is down hides no other", async () => {
  const [prowlarr, plex, jellyfin] = await Promise.all([fakeProwlarr(), fakePlex(), fakeJellyfin()]);
  const media_servers = {
    plex: { url: plex.url, token: plex.token },
    jellyfin: { url: jellyfin.url, token: jellyfin.token },
  };
  const { stack, sonarr, radarr } = await scene({ arr: { prowlarr: entryOf(prowlarr) }, media_servers });
  const indexer = prowlarr.addIndexer({ name: "Flaky" });
  prowlarr.failIndexer(prowlarr.addIndexer({ name: "Mended" }), Date.now() - 1000);
  expect(statusesOf((await stackHealth(stack)).services)).toEqual(Array(6).fill("ok"));

  sonarr.down();
  radarr.health.push({ type: "error", message: "Missing root folder" });
  radarr.addQueueItem(FAILED);
  radarr.disks[0].freeSpace = 2e9;
  radarr.failNext(1, 500, "wanted");
  prowlarr.failIndexer(indexer);
  jellyfin.failNext(2, 401);
  const { status, services } = await stackHealth(stack);
  expect([status, statusesOf(services)]).toEqual(["down", ["down", "error", "warning", "ok", "down", "ok"]]);
  expect(services.flatMap(({ problems }) => problems.map(({ message }) => message))).toEqual(
    [
      "cannot be reached",
      "Missing root",
      "1 download stuck",
      "left out",
      "2 GB free",
      '"Flaky"',
      "refused the key",
    ].map((text) => expect.stringContaining(text)),
  );
  expect((await stackHealth(stack, { instance: "Plex" })).status).toBe("ok");
  expect(prowlarr.violations).toEqual([]);
});
