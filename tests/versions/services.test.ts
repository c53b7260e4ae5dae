import { existsSync, mkdirSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { fakeRadarr } from "../fakes/arr.ts";
import { fakeJellyfin } from "../fakes/jellyfin.ts";
import { agentBox, putFilm, until } from "../support/agent.ts";
import { tempFolder } from "../support/cli.ts";
import { arrTable, serverTable } from "./household.ts";

test("the agent makes and merges the chosen titles, follows what is watched, and removes nothing on a doubt", async () => {
  const [box, mirror] = [agentBox(), tempFolder()];
  const [library, mirrored] = [box.path("films"), join(mirror, "films")];
  mkdirSync(mirrored);
  const radarr = await fakeRadarr({ root: library });
  const films = [];
  for (const name of ["Anchor", "Buoy", "Cove"]) {
    const title = radarr.addTitle({ title: name, folder: name, tags: name === "Cove" ? ["gran"] : [] });
    films.push(await putFilm(join(title.dir, `${name}.mkv`), { audio: [{ codec: "ac3" }] }));
    await radarr.importFile(title, `${name}.mkv`);
  }
  const jellyfin = await fakeJellyfin({ version: "12.0", libraries: [{ path: library }, { path: mirrored }] });
  jellyfin.setReadDelay(20);
  jellyfin.setWidths((path) => (path.startsWith(mirror) ? 1280 : 3840));
  await jellyfin.scan();
  const gran = jellyfin.addUser("Gran");
  const watch = (path) => jellyfin.markWatched(gran, jellyfin.itemAt(path), { at: "2024-01-02" });
  watch(films[0]);
  watch(films[2]);
  const version = (name) => `[versions.${name}]\ndevice = "chrome"\nauto_convert = "all"\n`;
  const choice = 'unwatched = true\ntags = "gran"\nviewers = "Gran"\nmax_size = "1GB"\n';
  const services = arrTable("radarr", radarr) + serverTable("jellyfin", jellyfin);
  const toml = `${services}${version("kids")}${version("gran")}path = "${mirror}"\n${choice}`;
  box.configure(toml);
  let agent = await box.serve(undefined, { library });
  const [anchor, buoy, cove] = ["Anchor", "Buoy", "Cove"].map((name) => join(mirrored, name, `${name}.mp4`));
  const files = async () => (await agent.api.versionFiles({ query: { version: "gran" } })).items;
  const problemOf = async (name) =>
    (await agent.api.versions({})).items.find((each) => each.name === name).problem?.message;
  /** Each scan has the titles chosen again. */
  const afterScans = (check) => until(() => agent.api.scan().then(agent.scanned).then(check));

  await until(async () => expect((await files()).map(({ state }) => state)).toEqual(["left-out", "made", "made"]));
  expect((await files())[0].reason.message).toBe('It has no tag "gran", and has been watched.');
  // Merging is turned on late, and catches up.
  await agent.stop();
  box.configure(`${toml}merge = true`);
  agent = await box.serve(undefined, { library });
  await until(() =>
    expect([buoy, cove].map((path) => jellyfin.itemAt(path).primaryId)).toEqual(
      films.slice(1).map((path) => jellyfin.itemAt(path).Id),
    ),
  );
  await until(async () => expect(await problemOf("kids")).toMatch(/^Radarr manages/));
  await expect(agent.add(films[0], { version: "kids" })).rejects.toMatchObject({ code: "refused" });

  await radarr.down();
  watch(films[1]);
  await afterScans(async () => expect(await problemOf("gran")).toMatch(/cannot be chosen\. Radarr cannot be reached/));
  expect([buoy, cove].map(existsSync)).toEqual([true, true]);
  await radarr.up();
  await afterScans(() => !existsSync(buoy));
  await until(() => !jellyfin.itemAt(buoy));
  // A version that is made from now on is merged at once.
  await agent.settled((await agent.add(films[0], { version: "gran" })).id);
  expect(jellyfin.itemAt(anchor).primaryId).toBe(jellyfin.itemAt(films[0]).Id);

  expect([existsSync(cove), await problemOf("gran"), (await agent.idle()).length]).toEqual([true, undefined, 3]);
  expect([readdirSync(library, { recursive: true }).length, radarr.violations, jellyfin.violations]).toEqual([
    6,
    [],
    [],
  ]);
});

test("a mirror for a tag links only the films that have it, though the others play too", async () => {
  const [box, mirror] = [agentBox(), tempFolder()];
  const library = box.path("films");
  const radarr = await fakeRadarr({ root: library });
  const titles = ["Cartoon", "Horror"].map((title, at) =>
    radarr.addTitle({ title, folder: title, tags: at ? [] : ["kids"] }),
  );
  for (const title of titles) {
    await putFilm(join(title.dir, "Film.mp4"), { audio: [{ codec: "aac" }] });
    await radarr.importFile(title, "Film.mp4");
  }
  const table = `[versions.kids]\ndevice = "chrome"\nauto_convert = "all"\ntags = "kids"\npath = "${mirror}"`;
  box.configure(arrTable("radarr", radarr) + table);
  const agent = await box.serve("", { library });
  const holds = (names, states) =>
    until(async () => {
      await agent.api.scan().then(agent.scanned);
      expect((await agent.api.versionFiles()).items.map(({ state }) => state)).toEqual(states);
      expect(readdirSync(join(mirror, "films"))).toEqual(names);
    });
  await holds(["Cartoon"], ["plays", "left-out"]);
  [titles[0].tags, titles[1].tags] = [titles[1].tags, titles[0].tags];
  await holds(["Horror"], ["left-out", "plays"]);
  expect(titles.map(({ dir }) => readdirSync(dir))).toEqual([["Film.mp4"], ["Film.mp4"]]);
});
