import { basename } from "node:path";
import { expect, test } from "vitest";
import { MODELS } from "../../shared/plan/devices/catalog/catalog.ts";
import { resolveTarget } from "../../shared/plan/devices/target.ts";
import { clipsFor } from "../../shared/plan/playback/test-clips/choose.ts";
import { fakeJellyfin } from "../fakes/jellyfin.ts";
import { agentBox, until } from "../support/agent.ts";
import { probe } from "../support/films.ts";

const testsFor = (id, passthrough = []) => clipsFor(resolveTarget([id])[0], passthrough).map(({ tests }) => tests);

test("a clip is for a limit in doubt, and not for a known one or for what plays", () => {
  const tests = testsFor("roku_ultra@plex");
  expect(tests).toEqual(expect.arrayContaining(["a plain file", "H.264 at 35 Mbps", "AV1 at 1080p", "DTS 5.1"]));
  for (const known of ["H.264 with 10 bits", "TrueHD 5.1", "HEVC at 4K"]) expect(tests).not.toContain(known);
  expect(testsFor("roku_ultra@plex", ["dts"])).not.toContain("DTS 5.1");
});

test("every device has a plain clip that breaks none of its limits", () => {
  for (const id of MODELS.flatMap(({ id, apps }) => ["native", ...Object.keys(apps)].map((app) => `${id}@${app}`)))
    expect(clipsFor(resolveTarget([id])[0], [])[0], id).toMatchObject({ tests: "a plain file", doubts: "" });
});

test("playing the clips settles a player's limits, one way or the other", async () => {
  const box = agentBox();
  const jellyfin = await fakeJellyfin({ libraries: [{ path: box.dir }] });
  const player = { name: "PlayStation 5", client: "Other app" };
  jellyfin.connect(player);
  box.configure('auto_convert = "all"');
  const env = { JELLYFIN_URL: jellyfin.url, JELLYFIN_API_KEY: jellyfin.token };
  const agent = await box.serve("--device chromecast_3rd_gen --playback-poll-seconds 1", { env });
  const [{ player: id, choice }] = (await agent.api.findPlayers()).items;
  await agent.api.changePlayer({ params: { id }, body: { device: "ps5@plex" } });

  const write = () => agent.api.writeTestClips({ body: { device: choice } });
  const { clips, untested, folder } = await write();
  expect(clips.map(({ path }) => basename(path))).toEqual([
    "playfit test 01 - a plain file.mp4",
    "playfit test 10 - interlaced H.264.mp4",
    "playfit test 16 - HEVC with HDR10.mp4",
  ]);
  expect(untested).toEqual([{ tests: "Dolby Vision profile 5", reason: expect.stringContaining("cannot make") }]);
  expect(jellyfin.refreshes).toMatchObject([{ path: folder }]);
  const [, interlaced, hdr] = clips.map(({ path }) => path);
  expect((await probe(hdr)).streams[0].color_transfer).toBe("smpte2084");

  await jellyfin.watch(hdr, { player, seconds: 25 });
  await jellyfin.watch(interlaced, { player, seconds: 25, reasons: ["InterlacedVideoNotSupported"] });
  await until(async () => {
    const { items } = await agent.api.learnedLimits({ query: {} });
    expect(items.map(({ effect, state }) => `${effect} ${state}`).sort()).toEqual(["lift applied", "limit applied"]);
  });
  const reasonsOf = async (path) => (await box.json(["plan", path, "--device", choice])).streams[0].reasons;
  await until(async () => expect(await reasonsOf(interlaced)).toMatchObject([{ code: "video-interlaced" }]));
  expect(await box.json(["plan", hdr, "--device", choice])).toMatchObject({ action: "none", warnings: [] });
  expect(await box.succeed(["test-clips", box.dir, "--device", choice])).toMatchObject({ clips: [clips[0]] });

  // The clips are meant not to fit, so nothing converts them.
  await agent.api.scan();
  expect(await agent.scanned()).toMatchObject({ files: 0 });
  expect(await agent.jobs()).toEqual([]);
});

test("clips are for one device, in a folder that is there", async () => {
  const box = agentBox();
  expect(await box.json("test-clips .")).toMatchObject({ code: 2, error: expect.stringContaining("one device") });
  expect(await box.json("test-clips gone -d shield")).toMatchObject({
    code: 2,
    error: expect.stringContaining("gone"),
  });
  expect(box.files()).toEqual([]);
});
