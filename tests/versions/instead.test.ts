import { mkdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Surveyor } from "../../shared/plan/survey/survey.ts";
import { chartsOf } from "../../shared/plan/survey/totals.ts";
import { fakeRadarr } from "../fakes/arr.ts";
import { agentBox, arrVariables, putFilm, until } from "../support/agent.ts";

const WIDE = { size: "2560x360", seconds: 0.3, audio: [{ codec: "aac" }] };

/** Clicks the offer as the page does, signed in. */
async function clicker({ send, ready, url }) {
  const token = ready.setupLink.split("#setup=")[1];
  const { headers } = await send("POST", "/api/v1/password", { password: "correct horse", token }, {});
  const cookie = headers.get("set-cookie").split(";")[0];
  return async (path) => (await send("POST", "/api/v1/versions/instead", { path }, { cookie, origin: url })).json;
}

/** How many films play on each device, as the page works it out. */
async function playing({ api }) {
  const rules = (await api.libraryRules()).items.map(({ library, rules }) => [library, JSON.parse(rules)]);
  const surveyed = await new Surveyor().survey((await api.probes()).items, new Map(rules), () => true);
  return Object.fromEntries(chartsOf(surveyed).devices.map(({ id, plays }) => [id, plays]));
}

test("a film that is refused in place gets a version in one step, and then counts as playing", async () => {
  const box = agentBox();
  const [a, b] = [await putFilm(box.path("A.mkv"), WIDE), await putFilm(box.path("B.mkv"), WIDE)];
  const bytes = readFileSync(a);
  box.configure('[versions.phone]\ndevice = "iphone"');
  const agent = await box.serve("--device shield,chromecast_3rd_gen");
  const actions = async () => (await agent.api.files()).items.map(({ action }) => action);
  await agent.scanned();
  expect(await actions()).toEqual(["refuse", "refuse"]);
  expect(await playing(agent)).toEqual({ shield: 2, chromecast_3rd_gen: 0, iphone: 0 });
  await expect(agent.api.makeVersionInstead({ body: { path: a } })).rejects.toMatchObject({ status: 403 });

  const first = await (await clicker(agent))(a);
  expect(first).toMatchObject({ version: "Chromecast 3rd gen", isNew: true, folder: null });
  const { status, output } = await agent.finished(first.job.id);
  expect([status, output]).toEqual(["done", box.path("A - Chromecast 3rd gen.mp4")]);
  await until(async () => expect(await actions()).toEqual(["none", "refuse"]));
  expect(await playing(agent)).toEqual({ shield: 2, chromecast_3rd_gen: 1, iphone: 1 });
  expect(await agent.finished((await agent.add(a)).id)).toMatchObject({ status: "skipped" });
  expect(readFileSync(a).equals(bytes)).toBe(true);

  // The version is there now, so a key is enough.
  const second = await agent.api.makeVersionInstead({ body: { path: b } });
  expect(second).toMatchObject({ version: first.version, isNew: false });
  await agent.finished(second.job.id);
  await until(async () => expect(await actions()).toEqual(["none", "none"]));

  await agent.api.pause();
  rmSync(output);
  await agent.api.scan();
  await until(async () => expect(await actions()).toEqual(["refuse", "none"]));
});

test("where Radarr would adopt it, that version goes into a mirror", async () => {
  const box = agentBox();
  const library = box.path("films");
  mkdirSync(library);
  const radarr = await fakeRadarr({ root: library });
  const title = radarr.addTitle({ title: "Harbor Watch", year: 2024 });
  const path = await putFilm(join(title.dir, "Harbor Watch (2024).mkv"), WIDE);
  const agent = await box.serve("--device chromecast_3rd_gen", { library, env: arrVariables(radarr, "RADARR") });

  const { job, folder } = await (await clicker(agent))(path);
  expect(folder).toBe(box.path("playfit-versions", "Chromecast 3rd gen"));
  expect(await agent.finished(job.id)).toMatchObject({
    status: "done",
    output: join(folder, "films", "Harbor Watch (2024)", "Harbor Watch (2024).mp4"),
  });
});
