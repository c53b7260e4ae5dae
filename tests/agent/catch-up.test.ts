import { join } from "node:path";
import Sqlite from "libsql";
import { expect } from "vitest";
import { putFilm, until } from "../support/agent.ts";
import { thorough } from "../support/depth.ts";
import { sha } from "../support/films.ts";
import { arrScene, RADARR } from "./arr-scene.ts";

thorough("after downtime it catches up from the history, within its connection's tags", async () => {
  const { arr, title, mp4, importFilm, serve } = await arrScene(RADARR, {}, { tags: ["playfit"] });
  const importOther = async (name, tags, more) => {
    const other = arr.addTitle({ title: name, tags });
    await putFilm(join(other.dir, "film.mkv"));
    await arr.importFile(other, "film.mkv", { silent: true, ...more });
  };
  await importOther("Before", ["playfit"], { date: new Date(Date.now() - 3_600_000) });
  arr.addConnection({ url: "http://127.0.0.1:1/playfit/webhook", tags: title.tags });
  await (await serve()).stop();

  const date = new Date(Date.now() + 2000);
  await importOther("Untagged", [], { date });
  await importFilm({ silent: true, date, sidecars: [] });
  for (const _start of [1, 2]) {
    const asked = () => arr.requests.filter(({ path }) => path.endsWith("/history/since")).length;
    const before = asked();
    const agent = await serve();
    await until(async () => asked() > before && (await agent.jobs()).length > 0);
    expect(await agent.idle()).toMatchObject([{ origin: "catch-up", output: mp4 }]);
    await agent.stop();
  }
  expect(arr.violations).toEqual([]);
});

thorough("the history's newest import stays undone once its job has been pruned", async () => {
  const { box, arr, mkv, importFilm, serve } = await arrScene(RADARR);
  const args = "--device any --title name";
  await (await serve(args)).stop();
  const date = new Date(Date.now() + 2000);
  await importFilm({ silent: true, date, sidecars: [] });
  const [original, first] = [sha(mkv), await serve(args)];
  const { id } = await first.settled(await until(async () => (await first.jobs())[0]?.id ?? false));
  await first.act("undo", id);
  await first.settled(id);
  await first.stop();
  const db = new Sqlite(join(box.home, "playfit.db"));
  db.exec("DELETE FROM jobs");
  db.close();

  // It comes later in the history, but in the same second.
  const other = arr.addTitle({ title: "Other" });
  const path = await putFilm(join(other.dir, "film.mkv"));
  await arr.importFile(other, "film.mkv", { silent: true, date });
  const agent = await serve(args);
  await until(async () => (await agent.jobs()).some((job) => job.path === path));
  expect([(await agent.idle()).length, sha(mkv)]).toEqual([1, original]);
});
