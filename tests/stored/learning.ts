import { join } from "node:path";
import { expect } from "vitest";
import { fakeJellyfin } from "../fakes/jellyfin.ts";
import { RELEASE_ROOT } from "../release/release.ts";
import { agentBox, putFilm, until } from "../support/agent.ts";
import { readJson, STORED_LIBRARY, writeJson } from "./store.ts";

// A player, and a lift that its playback has earned.

const FILES = ["players.json", "learned-limits.json"];

export async function write(folder) {
  const [box, jellyfin] = [agentBox(RELEASE_ROOT), await fakeJellyfin()];
  const film = await putFilm(box.path("film.mkv"));
  box.configure(`[media_servers.jellyfin]\nurl = "${jellyfin.url}"\ntoken = "${jellyfin.token}"\n`);
  const agent = await box.serve("--playback-poll-seconds 1");
  await jellyfin.watch(film, { player: { name: "Roku Express", client: "Jellyfin Roku" }, seconds: 600 });
  await until(async () => (await agent.api.learnedLimits({ query: {} })).total > 0);
  await agent.stop();
  for (const name of FILES)
    writeJson(join(folder, name), readJson(join(box.home, name)), { [box.dir]: STORED_LIBRARY });
}

export async function open(folder) {
  const box = agentBox();
  const plan = () => box.succeed("plan film.mkv --device roku_express@jellyfin");
  await putFilm(box.path("film.mkv"));
  expect((await plan()).action).toBe("audio");
  for (const name of FILES) writeJson(join(box.home, name), readJson(join(folder, name)));
  expect((await plan()).action).toBe("none");
}
