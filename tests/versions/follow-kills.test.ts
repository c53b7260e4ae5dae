import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { expect, test } from "vitest";
import { fakeRadarr } from "../fakes/arr.ts";
import { fakeJellyfin } from "../fakes/jellyfin.ts";
import { agentBox, isOver, putFilm, until } from "../support/agent.ts";
import { thorough } from "../support/depth.ts";
import { faultAt } from "../support/faults.ts";
import { probe, sha, TWO_CUES } from "../support/films.ts";
import { NEEDS_WORK } from "./films.ts";
import { arrTable, serverTable } from "./household.ts";
import { mirrorFor, statesOf } from "./mirror.ts";

const TITLE = "Harbor Watch (2024)";

/**
 * One film's life in Radarr, with a mirror that Jellyfin shows. `killer` gives each step the options of its agent, and may
 * kill it once the step has begun. Gives the steps in which the agent died.
 */
async function lifeOfAFilm(killer) {
  const box = agentBox();
  const mirror = mirrorFor(box);
  const arr = await fakeRadarr({ root: box.dir });
  const jellyfin = await fakeJellyfin({ version: "12.0", libraries: [{ path: box.dir }, { path: mirror.folder }] });
  jellyfin.setReadDelay(20);
  const title = arr.addTitle({ title: "Harbor Watch", year: 2024 });
  const services = `${arrTable("radarr", arr)}register_webhook = true\n${serverTable("jellyfin", jellyfin)}`;
  box.configure(`device = "vlc"\n${services}${mirror.table('auto_convert = "all"')}`);
  const deaths = [];
  const everMade = new Set();
  let film = null;

  async function start(options?) {
    const agent = await box.serve([], options);
    const isDead = () => agent.child.signalCode !== null;
    await until(() => isDead() || JSON.stringify(arr.connections).includes(`:${agent.ready.port}/`));
    return { ...agent, isDead };
  }
  async function command(body) {
    const headers = { "x-api-key": arr.apiKey, "content-type": "application/json" };
    await fetch(`${arr.url}/api/v3/command`, { method: "POST", headers, body: JSON.stringify(body) });
  }
  async function importFilm(stem, seconds, quality) {
    const path = await putFilm(join(title.dir, `${stem}.mkv`), { ...NEEDS_WORK, seconds });
    writeFileSync(join(title.dir, `${stem}.en.srt`), TWO_CUES);
    film = { stem, seconds, sha: sha(path), sceneName: `Harbor.Watch.2024.${quality}-GRP` };
    film.id = (await arr.importFile(title, `${stem}.mkv`, { quality, sceneName: film.sceneName })).id;
  }

  /** Whatever has become of the agent. Radarr's own rescan would adopt or delete anything that it should not see. */
  async function expectOriginalRight() {
    await arr.scan(title);
    const path = film && join(title.dir, `${film.stem}.mkv`);
    expect(arr.filesOf(title)).toMatchObject(film ? [{ id: film.id, path, sceneName: film.sceneName }] : []);
    if (film) expect(sha(path)).toBe(film.sha);
    expect(arr.violations).toEqual([]);
  }
  async function expectInStep(agent) {
    const [version, subtitles] = [".mp4", ".en.srt"].map((ending) => `${TITLE}/${film?.stem}${ending}`);
    expect(await statesOf(agent)).toEqual(film ? { [`${film.stem}.mkv`]: "made" } : {});
    expect(mirror.contents()).toEqual(film ? [subtitles, version, `${TITLE}/record`] : []);
    expect((await agent.jobs()).filter((job) => !isOver(job) || job.status === "failed")).toEqual([]);
    if (film) everMade.add(mirror.path(version));
    expect([...everMade].filter(jellyfin.itemAt)).toEqual(film ? [mirror.path(version)] : []);
    if (!film) return;
    expect((await probe(mirror.path(version))).video.nb_frames).toBe(`${film.seconds * 10}`);
    expect(readFileSync(mirror.path(subtitles), "utf8")).toBe(TWO_CUES);
  }

  async function step(name, act) {
    const { options, strike } = killer(name, mirror);
    let agent = await start(options);
    await act();
    await strike?.(agent);
    await until(() => agent.isDead() || expectInStep(agent));
    await expectOriginalRight();
    if (agent.isDead()) {
      deaths.push(name);
      agent = await start();
      await until(() => expectInStep(agent));
      await expectOriginalRight();
    }
    const made = (await agent.jobs().catch(() => [])).filter(({ status, version }) => version && status === "done");
    await agent.stop();
    return made.length;
  }

  await step("import", () => importFilm(`${TITLE} WEBDL-720p`, 1, "WEBDL-720p"));
  await step("upgrade", () => importFilm(`${TITLE} Bluray-1080p`, 2, "Bluray-1080p"));
  const version = sha(mirror.path(TITLE, `${film.stem}.mp4`));
  const madeInAll = await step("rename", async () => {
    film.stem = TITLE;
    arr.setNaming(() => TITLE);
    await command({ name: "RenameFiles", movieId: title.id, files: [film.id] });
    await until(() => basename(arr.filesOf(title)[0].path) === `${TITLE}.mkv`);
  });
  expect([madeInAll, sha(mirror.path(TITLE, `${TITLE}.mp4`))]).toEqual([2, version]);
  await step("delete", async () => {
    for (const ending of [".mkv", ".en.srt"]) rmSync(join(title.dir, TITLE + ending));
    film = null;
  });
  expect([box.files(), jellyfin.violations]).toEqual([[TITLE], []]);
  return deaths;
}

const STEPS = ["import", "upgrade", "rename", "delete"];

/** Dies at this change to the mirror, counted from the start of the step. */
const atChange = (at, { folder }, on = folder) => ({ options: faultAt(at, "kill", true, { FAULT_ON: on }) });

thorough(
  "a version follows an import, an upgrade, a rename and a deletion, with the agent killed in each",
  async () => {
    // Each dies as its version's film is about to come or go, when the record and the subtitles have changed already.
    const names = { import: "720p.mp4", upgrade: "720p.mp4", rename: `${TITLE}.mp4`, delete: `${TITLE}.en.srt` };
    expect(await lifeOfAFilm((step, mirror) => atChange(1, mirror, names[step]))).toEqual(STEPS);
  },
);

// Too long for each run. PLAYFIT_KILLS is the number of lives with random kills.
const KILLS = Number(process.env.PLAYFIT_KILLS ?? 0);

if (KILLS > 0) {
  test("so it does with a kill at each change to the mirror", async () => {
    let kills = 0;
    for (let at = Number(process.env.PLAYFIT_FIRST_KILL ?? 1); ; at++) {
      const deaths = await lifeOfAFilm((_, mirror) => atChange(at, mirror));
      console.info(`At change ${at}: ${deaths.join(", ")}`);
      if (deaths.length === 0) break;
      kills += deaths.length;
    }
    expect(kills).toBeGreaterThan(0);
  }, 3_600_000);

  const pauses = fc.sample(fc.integer({ min: 0, max: 2500 }), { seed: 16, numRuns: KILLS * 4, unbiased: true });
  test.each(Array.from({ length: KILLS }, (_, life) => life))(
    "and with kills at random moments, %i",
    async () => {
      const strike = (agent) => sleep(pauses.pop()).then(() => agent.stop("SIGKILL"));
      expect(await lifeOfAFilm(() => ({ strike }))).toEqual(STEPS);
    },
    300_000,
  );
}
