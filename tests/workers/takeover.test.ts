import { existsSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { putFilm, until } from "../support/agent.ts";
import { tempFolder } from "../support/cli.ts";
import { oneIn, thorough } from "../support/depth.ts";
import { probe, sha } from "../support/films.ts";
import { standInFfmpeg } from "../support/stand-in.ts";
import { workersBox } from "../support/workers.ts";

/** An ffmpeg that writes the whole film, and then does not end until it is let go. */
function heldFfmpeg() {
  const [hold, written] = ["hold", "written"].map((name) => join(tempFolder(), name));
  writeFileSync(hold, "");
  const ffmpeg = standInFfmpeg(
    ({ args, output, real, fs, data }) => {
      if (!output) return args;
      const { status } = real(args);
      fs.writeFileSync(data.written, "");
      while (fs.existsSync(data.hold)) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 50);
      return status;
    },
    { hold, written },
  );
  return { ...ffmpeg, reached: () => until(() => existsSync(written)), release: () => rmSync(hold) };
}

async function addFilms(box, agent, count) {
  const films = [];
  for (let at = 0; at < count; at++) {
    const path = await putFilm(box.path(`${at}.mkv`));
    films.push({ path, original: sha(path), id: (await agent.add(path)).id });
  }
  return films;
}

async function expectEachConvertedOnce(box, agent, films) {
  expect((await agent.idle()).map(({ status }) => status)).toEqual(films.map(() => "done"));
  expect(box.visibleFiles()).toEqual(films.map((_, at) => `${at}.mp4`));
  expect(readdirSync(box.path(".playfit"))).toEqual(films.map(() => expect.stringMatching(/^trash\./)));
  for (const { id, path, original } of films) {
    expect((await probe(path.replace(".mkv", ".mp4"))).video.nb_frames).toBe("20");
    await agent.act("undo", id);
    expect(sha(path)).toBe(original);
  }
}

oneIn(3).each(["SIGKILL", "SIGSTOP", "SIGTERM"])(
  "when one of two workers gets %s, each file is converted once",
  async (signal) => {
    const box = await workersBox();
    const held = heldFfmpeg();
    const [victim, agent] = await Promise.all([
      box.worker("victim", held),
      box.serve("--device chromecast_3rd_gen --worker-timeout 4"),
    ]);
    const films = await addFilms(box, agent, 2);
    await held.reached();
    await box.worker("survivor");
    victim.child.kill(signal);
    const jobs = await agent.idle();
    expect(jobs.map(({ worker }) => worker)).toEqual(["survivor", "survivor"]);

    const results = jobs.map(({ output }) => sha(output));
    held.release();
    if (signal === "SIGSTOP") {
      victim.child.kill("SIGCONT");
      await until(() => /\.mkv": /.test(victim.text.stderr));
      await agent.sees("survivor", "victim");
    }
    expect([await agent.jobs(), jobs.map(({ output }) => sha(output))]).toEqual([jobs, results]);
    await expectEachConvertedOnce(box, agent, films);
  },
);

thorough("a Redis that restarts empty loses no job: running, waiting or coming meanwhile", async () => {
  const box = await workersBox();
  const held = heldFfmpeg();
  const [agent] = await Promise.all([box.serve(), box.worker("only", held)]);
  const films = await addFilms(box, agent, 2);
  await held.reached();
  await box.redis.stop();
  await until(async () => (await agent.api.workers()).redis === "unreachable");
  const path = await putFilm(box.path("2.mkv"));
  films.push({ path, original: sha(path), id: (await agent.add(path)).id });
  held.release();
  await box.redis.start();
  await expectEachConvertedOnce(box, agent, films);
  expect(held.conversions()).toHaveLength(3);
});
