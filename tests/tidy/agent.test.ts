import { readdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { arrScene, handle, RADARR } from "../agent/arr-scene.ts";
import { agentBox, putFilm, until } from "../support/agent.ts";
import { tempFolder } from "../support/cli.ts";
import { probe, sha } from "../support/films.ts";
import { putFiles, saying } from "./scene.ts";

test("a change of container is an ordinary job, which ignores the library's rules and can be undone", async () => {
  const box = agentBox();
  const film = await putFilm(box.path("Film.mkv"), { audio: [{ language: "eng" }, { language: "fre" }] });
  await putFilm(box.path("Dts.mkv"), { audio: [{ codec: "dca" }] });
  const original = sha(film);
  const agent = await box.serve("--keep-audio eng");
  const ask = async (dryRun) => (await agent.api.tidyContainer({ body: { path: box.dir, to: "mp4", dryRun } })).items;

  expect(await ask(true)).toMatchObject([
    { status: "failed", message: expect.stringContaining("DTS") },
    { status: "planned", output: box.path("Film.mp4") },
  ]);
  expect(await agent.jobs()).toEqual([]);
  await agent.api.pause();
  const [, { job }] = await ask(false);
  expect((await ask(false))[1].job).toBe(job);
  await agent.api.resume();
  expect(await agent.finished(job)).toMatchObject({ status: "done", repack: "mp4", plan: { action: "remux" } });
  expect((await probe(box.path("Film.mp4"))).audio.map((track) => track.codec_name)).toEqual(["ac3", "ac3"]);
  await agent.act("undo", job);
  expect([box.visibleFiles(), sha(film)]).toEqual([["Dts.mkv", "Film.mkv"], original]);
});

test("no chore reads or writes outside the libraries", async () => {
  const [box, outside] = [agentBox(), tempFolder()];
  putFiles(outside, { "Secret.mkv": "", "Subs/en.srt": saying("Secret"), "a.parts": "" });
  putFiles(box.dir, { "A/A.mp4": "", "B/B.mp4": "", "B/Subs/readme": "", ".hidden/C.mp4": "" });
  const links = {
    link: outside,
    dangling: join(outside, "none"),
    "A/Subs": join(outside, "Subs"),
    "B/Subs/en.srt": join(outside, "Subs/en.srt"),
    "Linked.mkv": join(outside, "Secret.mkv"),
  };
  for (const [name, target] of Object.entries(links)) symlinkSync(target, box.path(name));
  const agent = await box.serve();
  for (const [chore, more] of Object.entries({ subs: {}, parts: {}, container: { to: "mp4" } })) {
    const post = (path) => agent.send("POST", `/api/v1/tidy/${chore}`, { path, ...more });
    for (const path of [
      outside,
      `${box.dir}/..`,
      ".",
      ...["link", "link/Subs", "dangling", ".hidden"].map((name) => box.path(name)),
    ]) {
      expect((await post(path)).status, `${chore} ${path}`).toBe(403);
    }
    expect((await post(box.path("none"))).status).toBe(404);
    const refused =
      chore === "container" ? [{ status: "failed", message: expect.stringContaining("symbolic link") }] : [];
    expect((await post(box.dir)).json.items).toMatchObject(refused);
  }
  expect((await agent.send("PATCH", "/api/v1/settings", { downloads: [outside] })).status).toBe(403);
  expect(readdirSync(outside).sort()).toEqual(["Secret.mkv", "Subs", "a.parts"]);
});

test("an import that is converted keeps the subtitles that it was given", async () => {
  const { box, mkv, named, importFilm, serve } = await arrScene();
  putFiles(dirname(mkv), {
    "Subs/S01E01/2_English.srt": saying("Pilot"),
    "Subs/S01E10/2_English.srt": saying("Tenth"),
  });
  box.configure(`[libraries.tv]\npath = "${box.dir}"\ntidy_subs = true`);
  const agent = await serve();
  const job = await handle(agent, await importFilm({ sidecars: [] }));
  expect(job).toMatchObject({ status: "done", tidied: [named(".en.srt")] });
  expect(readFileSync(named(".en.srt"), "utf8")).toBe(saying("Pilot"));
});

test("an import that needs no conversion gets subtitles from beside its download, if that folder is allowed", async () => {
  const { plex, named, importFilm, serve } = await arrScene(RADARR);
  const [downloads, elsewhere] = [tempFolder(), tempFolder()];
  for (const folder of [downloads, elsewhere]) putFiles(folder, { "Release/Subs/English.srt": saying(folder) });
  symlinkSync(elsewhere, join(downloads, "link"));
  const agent = await serve(`--device any --tidy-subs --downloads ${downloads}`);
  const { webhook } = await importFilm({ sidecars: [] });
  const importFrom = (folder, id) => {
    const movieFile = { ...webhook.movieFile, id, sourcePath: join(folder, "Release", `${RADARR.sceneName}.mkv`) };
    return handle(agent, { webhook: { ...webhook, movieFile } });
  };

  expect(await importFrom(elsewhere, 101)).toMatchObject({ status: "skipped", tidied: [] });
  expect(await importFrom(join(downloads, "link"), 102)).toMatchObject({ status: "skipped", tidied: [] });
  expect(await importFrom(downloads, 103)).toMatchObject({ status: "skipped", tidied: [named(".en.srt")] });
  expect(readFileSync(named(".en.srt"), "utf8")).toBe(saying(downloads));
  await until(() => plex.refreshes.length > 0);
});
