import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { fakeJellyfin } from "../fakes/jellyfin.ts";
import { agentBox, KEY, putFilm, until } from "../support/agent.ts";

const AAC = [{ codec: "aac" }];
const PLAYER = { name: '<b>"Roku Express"</b>', client: "Jellyfin Roku" };

test("plays lift and propose limits, which the agent and the commands obey until they are undone", async () => {
  const box = agentBox();
  const deep = await putFilm(box.path("deep.mkv"), {
    video: "-c:v libx264 -preset ultrafast -pix_fmt yuv420p10le",
    audio: AAC,
  });
  const flac = await putFilm(box.path("flac.mkv"), { audio: [{ codec: "flac" }] });
  const jellyfin = await fakeJellyfin();
  const server = `[media_servers.jellyfin]\nurl = "${jellyfin.url}"\ntoken = "${jellyfin.token}"\n`;
  box.configure(`device = "roku_express@jellyfin"\nallow_quality_loss = true\n${server}`);
  const agent = await box.serve("--playback-poll-seconds 1");
  const libraryComesTo = (actions) =>
    until(async () => void expect((await agent.scanned()).actions).toMatchObject(actions));
  const planned = async () => (await box.succeed(["plan", deep, flac])).lines.map(({ action }) => action);
  const listed = async ({ api }) => (await api.learnedLimits({ query: {} })).items;
  await libraryComesTo({ transcode: 1, none: 1 });

  await jellyfin.watch(deep, { player: PLAYER, user: "Annabel", seconds: 600 });
  await libraryComesTo({ transcode: 0, none: 2 });
  await jellyfin.watch(flac, { player: PLAYER, seconds: 0, reasons: ["AudioCodecNotSupported"] });
  const [depth, profile, proposal] = await until(
    async () => [await listed(agent)].find(({ length }) => length === 3) ?? false,
  );
  expect([depth, profile, proposal]).toMatchObject([
    { effect: "lift", state: "applied", message: "Plays 10-bit H.264.", evidence: [{ path: deep }] },
    { effect: "lift", state: "applied" },
    { effect: "limit", state: "proposed", message: "Cannot play FLAC.", evidence: [{ path: flac }] },
  ]);
  expect(await planned()).toEqual(["none", "none"]);
  expect((await box.run(["devices", `player:${depth.player}`])).stdout).toMatch(
    /plays 10-bit H.264 .* in MKV +real playback/,
  );

  const applied = await box.succeed(["playback", "apply", proposal.id], { env: { PLAYFIT_API_KEY: KEY } });
  expect(applied).toMatchObject({ id: proposal.id, state: "applied" });
  expect(await agent.api.undoLearnedLimit({ params: { id: depth.id } })).toMatchObject({ state: "undone" });
  await libraryComesTo({ transcode: 1, audio: 1 });
  expect(await planned()).toEqual(["transcode", "audio"]);
  expect((await agent.send("POST", "/api/v1/learned-limits/__proto__/undo")).status).toBe(404);

  // The past is read once at the start, and again only if the timed work was begun anew.
  expect(jellyfin.requests.filter(({ path }) => path === "/System/Logs")).toHaveLength(1);

  const decided = await listed(agent);
  await agent.api.forgetPlayback();
  await agent.stop();
  const again = await box.serve("");
  // Deciding waits for the record to be read.
  await again.api.undoLearnedLimit({ params: { id: depth.id } });
  expect(await listed(again)).toEqual(decided);
  await again.stop();

  const file = join(box.home, "learned-limits.json");
  expect(readFileSync(file, "utf8")).not.toContain("Annabel");
  writeFileSync(file, '{"version":2}');
  expect(await box.run(["plan", deep])).toMatchObject({ code: 2, stderr: expect.stringContaining("newer playfit") });
  for (const command of ["trash", "plan deep.mkv --device any"])
    expect(await box.run(command)).toMatchObject({ code: 0, stderr: "" });
  expect(await box.run("token list")).toMatchObject({ code: 0, stderr: expect.stringContaining("are left out") });
});
