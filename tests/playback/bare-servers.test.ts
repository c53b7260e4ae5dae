import { basename } from "node:path";
import { expect, test } from "vitest";
import { reply, serve } from "../fakes/server.ts";
import { agentBox, putFilm, until } from "../support/agent.ts";

// These servers tell what is playing in the fewest fields that they document, and have no other route.

const only = (route, answer) => serve(({ path }) => (path === route ? answer() : reply(404)), []);

const session = (Client, Path, PlayMethod, TranscodeReasons?) => ({
  Client,
  DeviceName: "Living room",
  DeviceId: `${Client} ${Path}`,
  NowPlayingItem: { Path },
  PlayState: { PlayMethod },
  TranscodingInfo: TranscodeReasons && { TranscodeReasons },
});

const plexSession = (file, decision, TranscodeSession?) => ({
  Player: { product: "Plex Web", machineIdentifier: file },
  Media: [{ Part: [{ file, decision }] }],
  TranscodeSession,
});

test("the least that a server tells is recorded, and fixes a series that is still being scanned", async () => {
  const box = agentBox();
  const episodes = [1, 2, 3].map((number) => box.path("Show", `Show S01E0${number}.mkv`));
  for (const path of episodes) await putFilm(path, { audio: [{ codec: "dts" }] });
  const sessions = [
    session("Jellyfin Web", episodes[0], "Transcode", ["AudioCodecNotSupported"]),
    session("Jellyfin Web", "/else/direct.mkv", "DirectPlay", []),
    session("Jellyfin Web", "/else/remux.mkv", "DirectStream", ["ContainerNotSupported"]),
    session("Jellyfin Web", "/else/sound.mkv", "DirectStream", ["AudioCodecNotSupported"]),
    session("Android TV", "/else/untold.mkv", "DirectStream"),
    session("Kodi", "/else/as it is.mkv", "DirectStream"),
  ];
  const Metadata = [
    plexSession("/plex/direct.mkv", "directplay"),
    plexSession("/plex/remux.mkv", "transcode", { videoDecision: "copy", audioDecision: "copy" }),
    plexSession("/plex/untold.mkv", "transcode"),
  ];
  const servers = {
    jellyfin: await only("/Sessions", () => sessions),
    plex: await only("/status/sessions", () => ({ MediaContainer: { Metadata } })),
  };
  const tables = Object.entries(servers).map(
    ([name, { url }]) => `[media_servers.${name}]\nurl = "${url}"\ntoken = "t"`,
  );
  box.configure(`auto_convert = "played"\nplayback_poll_seconds = 1\n${tables.join("\n")}`);
  const agent = await box.serve();

  const plays = async () => (await agent.api.playback({ query: {} })).items;
  await until(async () => (await plays()).length === 9);
  const told = (await plays()).map(({ path, client, method, reasons }) => [path, [client, method, ...reasons]]);
  expect(Object.fromEntries(told)).toEqual({
    [episodes[0]]: ["Jellyfin Web", "transcode", "AudioCodecNotSupported"],
    "/else/direct.mkv": ["Jellyfin Web", "direct"],
    "/else/remux.mkv": ["Jellyfin Web", "remux", "ContainerNotSupported"],
    "/else/sound.mkv": ["Jellyfin Web", "transcode", "AudioCodecNotSupported"],
    "/else/untold.mkv": ["Android TV", "remux"],
    "/else/as it is.mkv": ["Kodi", "direct"],
    "/plex/direct.mkv": ["Plex Web", "direct"],
    "/plex/remux.mkv": ["Plex Web", "remux", "ContainerNotSupported"],
    "/plex/untold.mkv": ["Plex Web", "transcode"],
  });

  const states = async () => (await agent.jobs()).map(({ path, status }) => `${basename(path, ".mkv")} ${status}`);
  await until(async () =>
    expect((await states()).sort()).toEqual(["Show S01E01 queued", "Show S01E02 done", "Show S01E03 done"]),
  );
  sessions.length = 0;
  await until(async () => expect(await states()).toContain("Show S01E01 done"));
  expect(await plays()).toHaveLength(9);
});
