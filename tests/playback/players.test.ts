import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { MODELS } from "../../shared/plan/devices/catalog/catalog.ts";
import { matchPlayer, withSighting } from "../../shared/plan/playback/match.ts";
import { PLATFORMS } from "../../shared/plan/playback/platforms.ts";
import { fakeJellyfin } from "../fakes/jellyfin.ts";
import { agentBox, putFilm, until } from "../support/agent.ts";

const names = (client, playerName, platform = null, model = null) => ({
  player: "a",
  client,
  playerName,
  platform,
  model,
});

test.each([
  ["jellyfin", names("Jellyfin Roku", "Roku Ultra (4800X)"), "roku_ultra@jellyfin", "model"],
  ["jellyfin", names("Jellyfin Roku", "Roku Ultra (4660X)"), "roku_express_4k@jellyfin", "guess"],
  ["plex", names("Plex for Roku", "Den", "Roku", "Streaming Stick 4K 3820X"), "roku_streaming_stick_4k@plex", "model"],
  ["plex", names("Plex for Roku", "Next to the Xbox One X", "Roku"), "roku_express@plex", "guess"],
  ["plex", names("Plex for Android (TV)", "Afternoon TV", "Android"), "chromecast_google_tv_hd@plex", "guess"],
  ["plex", names("Plex for Android (TV)", "Bedroom", "Android", "AFTKA"), "fire_tv_stick_4k_max@plex", "model"],
  ["jellyfin", names("Android TV", "SHIELD"), "shield@jellyfin", "model"],
  ["jellyfin", names("Android TV", "Chromecast"), "chromecast_google_tv@jellyfin", "model"],
  ["plex", names("Plex for Chromecast", "Chromecast", "Chromecast"), "chromecast_1st_gen@plex", "guess"],
  ["plex", names("Plex for Apple TV", "Lounge", "tvOS", "AppleTV14,1"), "apple_tv_4k_3rd_gen@plex", "model"],
  ["jellyfin", names("Infuse-Direct", "Apple TV"), "apple_tv_hd@infuse", "guess"],
  ["jellyfin", names("Jellyfin Web", "Firefox"), "firefox@jellyfin", "model"],
  ["jellyfin", names("Jellyfin Web", "Edge Chromium iPad"), "safari@jellyfin", "model"],
  ["jellyfin", names("Jellyfin Web", "LG Smart TV"), "lg_webos_1080p@jellyfin", "guess"],
  ["jellyfin", names("Jellyfin Android", "Pixel 8"), "android_phone@jellyfin", "model"],
  ["emby", names("Emby for iOS", "Sam's iPad"), "ipad@emby", "model"],
  ["plex", names("Plex for Windows", "DESKTOP-1", "Windows"), "plex_desktop", "model"],
  ["jellyfin", names("Kodi", "Kodi (SHIELD)"), "shield@kodi", "model"],
  ["jellyfin", names("Kodi", "htpc"), "kodi", "guess"],
  ["jellyfin", names("Jellyseerr", "Jellyseerr"), null, null],
])("on %s, %j is %s", (server, told, device, matchedBy) => {
  expect(matchPlayer(told, server)).toEqual({ device, matchedBy });
});

test("every model that a player can be matched to is in the catalogue", () => {
  const named = PLATFORMS.flatMap(({ models, otherwise = [] }) => [models.map(([, id]) => id), otherwise].flat());
  expect(MODELS.map(({ id }) => id)).toEqual(expect.arrayContaining(named));
});

test("a new name, or a list that tells less, does not make a player another model", () => {
  const server = { name: "plex", kind: "plex" };
  const seen = (told, day) => ({ ...told, lastSeen: `2026-01-0${day}T00:00:00.000Z` });
  const first = withSighting(undefined, seen(names("Plex for Roku", "Roku Express 4K", "Roku"), 2), server);
  expect(withSighting(first, seen(names("Plex", "Old name"), 1), server)).toEqual(first);
  expect(withSighting(first, seen(names("Plex for Roku", "Den"), 3), server)).toMatchObject({
    playerName: "Den",
    device: "roku_express_4k@plex",
  });
});

test("a player is a device by its own profile, or by the model that its owner names", async () => {
  const [box, jellyfin] = [agentBox(), await fakeJellyfin()];
  const path = await putFilm(box.path("Film.mkv"));
  const profile = {
    MaxStreamingBitrate: 10_000,
    DirectPlayProfiles: [{ Type: "Video", Container: "mkv", VideoCodec: "h264", AudioCodec: "ac3" }],
  };
  const name = '<b>Den</b> "1", (4800X)';
  jellyfin.connect({ id: "../den", name, client: "Jellyfin Roku" }, { profile });
  jellyfin.connect({ name: "Toaster", client: "Unheard of" });
  const env = { JELLYFIN_URL: jellyfin.url, JELLYFIN_API_KEY: jellyfin.token };
  const agent = await box.serve("", { env });

  const { items } = await agent.api.findPlayers();
  const den = items.find(({ playerName }) => playerName === name);
  expect(den).toMatchObject({
    device: "roku_ultra@jellyfin",
    deviceName: "Roku Ultra with Jellyfin",
    hasProfile: true,
  });
  const toaster = items.find(({ playerName }) => playerName === "Toaster");
  expect(toaster).toMatchObject({ device: null, choice: null });
  await expect(agent.api.saveSettings({ body: { device: [`player:${toaster.player}`] } })).rejects.toThrow(
    "name its model",
  );

  const actionIs = (action) =>
    until(async () => expect((await agent.api.files({ query: {} })).items[0].action).toBe(action));
  await agent.api.saveSettings({ body: { device: [den.choice] } });
  await actionIs("none");
  const change = (device) => agent.api.changePlayer({ params: { id: den.player }, body: { device } });
  await expect(change("roku")).rejects.toThrow("is a group");
  await change("roku_express@jellyfin");
  await actionIs("audio");
  expect((await box.succeed(["plan", path])).streams[1].reasons[0]).toMatchObject({
    device: den.choice,
    deviceName: name,
  });
  const withReceiver = await box.succeed(["plan", path, "--passthrough", "roku:ac3"]);
  expect(withReceiver.streams).toContainEqual(expect.objectContaining({ codec: "ac3", action: "copy" }));
  expect(withReceiver.stdout).not.toContain("without a receiver");
  expect(jellyfin.violations).toEqual([]);

  await agent.stop();
  const file = join(box.home, "players.json");
  const old = JSON.parse(readFileSync(file, "utf8")).players.map((each) => ({ ...each, lastSeen: null }));
  const players = [...old, { ...toaster, player: "left", server: "a former one", lastSeen: null }];
  writeFileSync(file, JSON.stringify({ version: 1, players }));
  jellyfin.down();
  const again = await box.serve("", { env });
  const known = async () => (await again.api.players({ query: {} })).items.map(({ player }) => player);
  await until(async () => !(await known()).includes("left"));
  expect(await known()).toContain(toaster.player);
  await again.stop();

  const newer = readFileSync(file, "utf8").replace('"version":1', '"version":2');
  writeFileSync(file, newer);
  expect(await box.json(["plan", path])).toMatchObject({ code: 2, error: expect.stringContaining("newer playfit") });
  expect(readFileSync(file, "utf8")).toBe(newer);
});
