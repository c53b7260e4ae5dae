import { existsSync, readFileSync, symlinkSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { arrScene, RADARR, SONARR } from "../agent/arr-scene.ts";
import { agentBox, isOver, putFilm, until } from "../support/agent.ts";
import { codesOf, tempFolder } from "../support/cli.ts";
import { thorough } from "../support/depth.ts";
import { sha, TWO_CUES } from "../support/films.ts";

const CAST = ["--device", "chromecast_3rd_gen"];
const DUBBED = { film: { audio: [{ language: "eng" }, { language: "ger" }] }, languages: ["English", "German"] };

describe.each([SONARR, RADARR])("$app", (app) => {
  test.each([
    ["convert --in-place", (mkv) => ["convert", "--in-place", mkv, ...CAST]],
    ["tidy container", (mkv) => ["tidy", "container", mkv, "--to", "mp4"]],
  ])("%s and its undo keep the Arr's details, the sidecars and Plex in step", async (_, command) => {
    const { box, env, arr, plex, title, mkv, mp4, named, importFilm } = await arrScene(app);
    await importFilm();
    const original = sha(mkv);
    const expectInStep = (path, refreshesBefore) => {
      expect(arr.filesOf(title)).toMatchObject([{ path, sceneName: app.sceneName, releaseGroup: "GRP" }]);
      expect([arr.isMonitored(title), arr.extrasOf(title).length]).toEqual([true, 2]);
      expect(readFileSync(named(".en.srt"), "utf8")).toBe(TWO_CUES);
      expect(plex.refreshes.slice(refreshesBefore)).toContainEqual(expect.objectContaining({ path: dirname(path) }));
    };

    await box.succeed(command(mkv), { env });
    expectInStep(mp4, 0);
    const refreshes = plex.refreshes.length;
    await box.succeed(["undo", mp4], { env });
    expectInStep(mkv, refreshes);
    expect([sha(mkv), box.files().length, arr.violations, plex.violations]).toEqual([original, 3, [], []]);
  });
});

test.each(["command", "agent"])("a mux by the %s tells the Arr of a dub that it dropped, and Plex", async (by) => {
  const { box, env, arr, plex, title, mkv, importFilm, serve } = await arrScene(RADARR);
  await importFilm(DUBBED);
  const languages = () => arr.filesOf(title)[0].languages.map(({ name }) => name);
  const command = ["mux", mkv, "-o", mkv, "--drop", "2", "--overwrite"];
  if (by === "command") await box.succeed(command, { env });
  else {
    await box.succeed([...command, "--dry-run", "--save-settings", `${box.home}/mux.json`]);
    const agent = await serve();
    const settings = JSON.parse(readFileSync(`${box.home}/mux.json`, "utf8"));
    const { id } = await agent.api.addMux({ body: { settings, overwrite: true } });
    expect(await agent.settled(id)).toMatchObject({ status: "done", kind: "mux", undoable: true });
  }
  expect([languages(), plex.refreshes.at(-1).path]).toEqual([["English"], dirname(mkv)]);

  await box.succeed(["undo", mkv], { env });
  await until(() => expect(languages()).toEqual(["English", "German"]));
});

thorough("the services follow a film that is named through a link which they do not use", async () => {
  const { box, env, arr, plex, title, mkv, mp4, importFilm } = await arrScene(RADARR);
  await importFilm({ sidecars: [] });
  const link = join(tempFolder(), "link");
  symlinkSync(dirname(mkv), link);
  const { warnings } = await box.succeed(["convert", "--in-place", join(link, basename(mkv)), ...CAST], { env });
  expect([warnings, arr.filesOf(title)[0].path, plex.refreshes.at(-1).path]).toEqual([[], mp4, dirname(mkv)]);
  await box.succeed(["undo", join(link, basename(mp4))], { env });
  expect(arr.filesOf(title)).toMatchObject([{ path: mkv, releaseGroup: "GRP" }]);
});

test("a new file is shown to Plex, but is not pressed on the Arr", async () => {
  const { box, env, plex, mkv, named, importFilm, rescans } = await arrScene(RADARR);
  await importFilm();
  await box.succeed(["mux", mkv, "-o", named(" - Copy.mkv")], { env });
  expect([plex.refreshes.length, rescans()]).toEqual([1, []]);
});

thorough("a command waits for a viewer", async () => {
  const { box, env, plex, mkv, mp4, importFilm } = await arrScene();
  await importFilm();
  plex.play(mkv);
  const { text, ended } = box.start(["convert", "--in-place", mkv, ...CAST, "--wait-while-playing"], { env });
  await until(() => text.stderr.includes("Someone is playing it"));
  expect(box.files().filter((name) => name.includes(".playfit"))).toEqual([]);
  plex.stop();
  expect([(await ended).code, existsSync(mp4)]).toEqual([0, true]);
});

thorough("an Arr that is down costs a command a warning, and the agent tells it later", async () => {
  const { box, env, arr, title, mkv, mp4, importFilm, serve } = await arrScene();
  await importFilm();
  await arr.down();
  const { status, warnings } = await box.succeed(["convert", "--in-place", mkv, ...CAST], { env });
  expect([status, codesOf(warnings)]).toEqual(["done", ["service-not-told"]]);

  await arr.up();
  const agent = await serve();
  await until(() => expect(arr.filesOf(title)).toMatchObject([{ path: mp4, releaseGroup: "GRP" }]));
  await until(() => expect(arr.extrasOf(title)).toHaveLength(2));
  expect((await agent.jobs()).every(isOver)).toBe(true);
});

test("a service that is half set up is named, and stops no conversion", async () => {
  const box = agentBox();
  const film = await putFilm(box.path("film.mkv"));
  const { status, stderr } = await box.succeed(["convert", "--in-place", film, ...CAST], { env: { PLEX_TOKEN: "t" } });
  expect([status, stderr]).toEqual(["done", expect.stringContaining("PLEX_URL")]);
});

test("an output that is overwritten is told of, and a link's target is left alone", async () => {
  const { box, env, plex, mkv, importFilm, rescans } = await arrScene(RADARR);
  await importFilm();
  const original = sha(mkv);
  await putFilm(box.path("in.mkv"), { seconds: 1 });
  symlinkSync(mkv, box.path("link.mkv"));
  await box.succeed("convert in.mkv link.mkv --overwrite");
  expect([sha(mkv) === original, sha(box.path("link.mkv")) === original]).toEqual([true, false]);

  await box.succeed(["convert", "in.mkv", mkv, "--overwrite"], { env });
  expect([sha(mkv) === original, rescans().length, plex.refreshes.length]).toEqual([false, 1, 1]);
});
