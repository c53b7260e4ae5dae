import { join } from "node:path";
import { expect, test } from "vitest";
import { fakeEmby, fakeJellyfin } from "../fakes/jellyfin.ts";
import { fakePlex } from "../fakes/plex.ts";
import { agentBox, putFilm } from "../support/agent.ts";

test("smoke", async () => {
  const box = agentBox();
  const path = await putFilm(join(box.dir, "a.mkv"));
  const servers = { plex: await fakePlex(), jellyfin: await fakeJellyfin(), emby: await fakeEmby() };
  box.configure(
    Object.entries(servers)
      .map(([name, { url, token }]) => `[media_servers.${name}]\nurl = "${url}"\ntoken = "${token}"\n`)
      .join(""),
  );
  const agent = await box.serve("--device chromecast_3rd_gen --playback-poll-seconds 1");
  await Promise.all(
    Object.values(servers).map(async (server) => {
      await server.watch(path, { seconds: 30 });
      await server.watch(path, { seconds: 10, reasons: ["AudioCodecNotSupported"], remote: true });
    }),
  );
  const { items } = await agent.api.playback({ query: {} });
  expect(items).toHaveLength(6);
  expect(Object.values(servers).flatMap(({ violations }) => violations)).toEqual([]);
});
