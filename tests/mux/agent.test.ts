import { symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { agentBox, isOver, putFilm, until } from "../support/agent.ts";
import { tempFolder } from "../support/cli.ts";
import { identify, sha, TWO_CUES } from "../support/films.ts";

test("the agent muxes library files in turn, and undoes only its own replacement", async () => {
  const box = agentBox();
  const film = await putFilm(box.path("Harbor/Harbor.mkv"));
  writeFileSync(box.path("Harbor/Harbor.de.srt"), TWO_CUES);
  const before = sha(film);
  const agent = await box.serve();
  const start = (more, overwrite = true) =>
    agent.api.addMux({ body: { settings: { version: 1, inputs: [film], output: film, ...more }, overwrite } });
  const ended = ({ id }) => until(async () => [await agent.api.mux({ params: { id } })].find(isOver) ?? false);
  const undo = ({ id }) => agent.api.undoMux({ params: { id } });

  const { items } = await agent.api.folderEntries({ query: { path: box.path("Harbor"), search: "DE." } });
  await expect(start({}, false)).rejects.toThrow("already exists");
  const first = await start({ inputs: [film, items[0].path] });
  const [second, third] = await Promise.all([start({ title: "Second" }), start({ output: box.path("never.mkv") })]);
  expect((await agent.api.cancelMux({ params: { id: third.id } })).status).toBe("cancelled");
  expect(await ended(second)).toMatchObject({ status: "done", replaced: [film] });
  const { container, tracks } = await identify(film);
  expect([container.properties.title, tracks.at(-1).properties.language]).toEqual(["Second", "ger"]);

  await expect(undo(first)).rejects.toThrow("not the last change");
  for (const mux of [second, first]) expect((await undo(mux)).status).toBe("undone");
  expect(sha(film)).toBe(before);
  expect(box.files()).toEqual(["Harbor/Harbor.de.srt", "Harbor/Harbor.mkv"]);
});

test("no input, attachment, output or listing is outside the libraries", async () => {
  const [box, away] = [agentBox(), tempFolder()];
  const [film, secret] = [await putFilm(box.path("film.mkv")), await putFilm(join(away, "secret.mkv"))];
  symlinkSync(away, box.path("door"));
  symlinkSync(secret, box.path("pair.sub"));
  writeFileSync(box.path("pair.idx"), "# VobSub index file, v7 (do not modify this line!)\n");
  const agent = await box.serve();
  const answer = async (more) => {
    const settings = { version: 1, inputs: [film], output: box.path("out.mkv"), ...more };
    return (await agent.send("POST", "/api/v1/muxes", { settings, overwrite: true })).json.error?.code;
  };
  for (const path of [secret, box.path("door/secret.mkv"), box.path("pair.sub"), "film.mkv"]) {
    for (const more of [{ inputs: [path] }, { attachments: [{ path }] }, { output: path }])
      expect(await answer(more), JSON.stringify(more)).toBe("outside-library");
    await expect(agent.api.muxInput({ query: { path } })).rejects.toMatchObject({ status: 403 });
  }
  expect(await answer({ inputs: [film, box.path("pair.idx")] })).toBe("not-found");
  expect(await answer({ output: box.path("nowhere/out.mkv") })).toBe("not-found");
  await expect(agent.api.folderEntries({ query: { path: box.path("door") } })).rejects.toMatchObject({ status: 403 });
  expect((await agent.api.folderEntries({ query: { path: box.dir } })).items.map(({ path }) => path)).toEqual([
    film,
    box.path("pair.idx"),
  ]);
});
