import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import fc from "fast-check";
import { expect, test } from "vitest";
import { agentBox, putFilm, until } from "../support/agent.ts";
import { THOROUGH, thorough } from "../support/depth.ts";
import { faultAt } from "../support/faults.ts";
import { probe, sha, TWO_CUES } from "../support/films.ts";
import { arrScene, SONARR } from "./arr-scene.ts";

thorough(
  "killed at random moments, the agent loses no accepted job and no file",
  async () => {
    const { box, arr, title, serve } = await arrScene();
    const films = [];
    const pauses = fc.sample(fc.integer({ min: 0, max: 1500 }), {
      seed: 4,
      numRuns: Number(process.env.PLAYFIT_KILLS ?? (THOROUGH ? 12 : 2)),
      unbiased: true,
    });
    for (const [at, pause] of pauses.entries()) {
      const stem = `Harbor Watch - S01E${String(at + 1).padStart(2, "0")}`;
      const path = (ending) => join(title.dir, stem + ending);
      await putFilm(path(".mkv"));
      writeFileSync(path(".en.srt"), TWO_CUES);
      const known = { sceneName: SONARR.sceneName, quality: "WEBDL-1080p", season: 1, episodes: [{ number: at + 1 }] };
      // An old date keeps the catch-up from making up for a lost job.
      const { webhook } = await arr.importFile(title, `${stem}.mkv`, { ...known, date: new Date(0) });
      const original = sha(path(".mkv"));
      const agent = await serve();
      films.push({ path, original, id: (await agent.hook(webhook)).json.entry.id });
      await sleep(pause);
      await agent.stop("SIGKILL");
      for (const film of films)
        expect(existsSync(film.path(".mp4")) || sha(film.path(".mkv")) === film.original).toBe(true);
    }

    const agent = await serve();
    for (const { id, path } of films) {
      expect(await agent.settled(id)).toMatchObject({ status: "done", output: path(".mp4") });
      expect([(await probe(path(".mp4"))).video.nb_frames, readFileSync(path(".en.srt"), "utf8")]).toEqual([
        "20",
        TWO_CUES,
      ]);
    }
    expect(
      arr
        .filesOf(title)
        .map(({ sceneName, path }) => [sceneName, path])
        .sort(),
    ).toEqual(films.map(({ path }) => [SONARR.sceneName, path(".mp4")]).sort());
    for (const { id, path, original } of films) {
      await agent.act("undo", id);
      expect(sha(path(".mkv"))).toBe(original);
    }
    for (const { id } of films) await agent.settled(id);
    expect([box.files().length, (await agent.jobs()).length]).toEqual([films.length * 2, films.length]);
  },
  900_000,
);

test("a job that is killed before its swap is not taken for done because a film with the same bytes was swapped", async () => {
  const box = agentBox();
  const paths = [await putFilm(box.path("a.mkv")), await putFilm(box.path("b.mkv"))];
  const first = await box.serve(undefined, faultAt(1, "kill", true, { FAULT_ON: "b.mp4" }));
  await first.api.pause();
  const { jobs } = await first.api.addJobs({ body: { paths } });
  // Plans are made side by side, and a job that has one does not wait for an earlier job's.
  for (const id of jobs) await first.jobWhen(id, ({ plan }) => plan);
  await first.api.resume();
  expect([(await first.ended).signal, box.visibleFiles()]).toEqual(["SIGKILL", ["a.mp4", "b.mkv"]]);

  const agent = await box.serve();
  for (const id of jobs) expect((await agent.finished(id)).status).toBe("done");
  expect(box.visibleFiles()).toEqual(["a.mp4", "b.mp4"]);
});

const FAULT = fileURLToPath(new URL("../in-place/fault.mjs", import.meta.url));

thorough("killed at each change to the folder, a job still ends done, once, with the Arr told", async () => {
  let kills = 0;
  for (let at = 1; ; at++) {
    const { box, arr, title, mp4, importFilm, serve } = await arrScene();
    const { webhook } = await importFilm({ sidecars: [".en.srt"], date: new Date(0) });
    const first = await serve(undefined, {
      env: { NODE_OPTIONS: `--import ${FAULT}`, FAULT_AT: at, FAULT_KIND: "kill" },
    });
    const { id } = (await first.hook(webhook)).json.entry;
    await until(async () => first.child.signalCode !== null || (await first.job(id)).services[0]?.status === "done");
    if (first.child.signalCode === null) break;
    kills += 1;
    const agent = await serve();
    expect((await agent.settled(id)).status, `kill ${at}`).toBe("done");
    expect(arr.filesOf(title), `kill ${at}`).toMatchObject([{ path: mp4, sceneName: SONARR.sceneName }]);
    expect(
      box
        .files()
        .map((name) => name.split(".").at(-1))
        .sort(),
      `kill ${at}`,
    ).toEqual(["json", "kept", "mp4", "srt"]);
    await agent.stop();
  }
  expect(kills).toBeGreaterThan(8);
});
