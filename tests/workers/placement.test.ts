import { copyFileSync, mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { expect, test } from "vitest";
import { LINES, putPictureFilm } from "../agent/pictures.ts";
import { putFilm, until } from "../support/agent.ts";
import { ROOT, sandbox, tempFolder } from "../support/cli.ts";
import { thorough } from "../support/depth.ts";
import { textsIn } from "../support/drawn-text.ts";
import { mkvmerge, probe } from "../support/films.ts";
import { gpu, standInFfmpeg } from "../support/stand-in.ts";
import { workersBox } from "../support/workers.ts";

thorough(
  "a transcode goes to the GPU, and OCR to the worker that has its language, with the agent's settings",
  async () => {
    const box = await workersBox();
    const [card, home] = [standInFfmpeg(gpu, { family: "nvenc" }), tempFolder()];
    // The English model under another name stands for a language that only one machine has.
    const english = join(ROOT, "node_modules/@tesseract.js-data/eng/4.0.0_best_int/eng.traineddata.gz");
    await sandbox().succeed(["languages", "add", "ita", "--file", english], { env: { PLAYFIT_HOME: home } });
    const [agent] = await Promise.all([
      box.serve("--device chromecast_3rd_gen --hw-accel auto --title name"),
      box.worker("gamer", { env: { ...card.env, PLAYFIT_HW_ACCEL: "auto" } }),
      box.worker("italian", { env: { PLAYFIT_HOME: home }, args: ["--work-dir", tempFolder()] }),
    ]);
    await agent.sees("gamer", "italian");
    expect((await agent.api.workers()).items.find(({ name }) => name === "gamer").gpuEncoders).toContain("h264_nvenc");

    const old = await agent.finished(
      (await agent.add(await putFilm(box.path("Old.mkv"), { video: "-c:v mpeg2video" }))).id,
    );
    expect([old.status, old.worker, card.conversions()]).toEqual([
      "done",
      "gamer",
      [expect.stringContaining("h264_nvenc")],
    ]);
    expect((await probe(old.output)).format.tags.title).toBe("Old");

    const pictures = await putPictureFilm(join(tempFolder(), "in.mkv"));
    await mkvmerge("-o", [box.path("Roma.mkv")], "--language 3:it", [pictures]);
    const read = await agent.finished((await agent.add(box.path("Roma.mkv"))).id);
    expect([read.status, read.worker, textsIn(box.path("Roma.it.srt"))]).toEqual(["done", "italian", LINES]);
  },
);

thorough("a worker that does not see the library says so, and one with a path map does the job", async () => {
  const box = await workersBox();
  const [mount, copy] = [join(tempFolder(), "mount"), join(tempFolder(), "copy")];
  const path = await putFilm(box.path("in.mkv"));
  symlinkSync(box.dir, mount);
  mkdirSync(copy);
  copyFileSync(path, join(copy, "in.mkv"));
  const [agent] = await Promise.all([
    box.serve(),
    box.worker("astray", { args: ["--path-map", `${box.dir}=${copy}`] }),
  ]);
  const { id } = await agent.add(path);
  const waiting = await agent.jobWhen(id, (job) => /No worker can do it/.test(job.waiting?.message));
  expect(waiting).toMatchObject({ status: "queued", waiting: { reason: "worker", message: /--path-map/ } });
  expect((await agent.api.workers()).items).toMatchObject([{ name: "astray", problem: expect.stringContaining(copy) }]);

  await box.worker("mapped", { env: { PLAYFIT_PATH_MAP: `${box.dir}=${mount}` } });
  expect(await agent.finished(id)).toMatchObject({ status: "done", worker: "mapped", output: box.path("in.mp4") });
  expect(readdirSync(copy)).toEqual(["in.mkv"]);
});

thorough("the agent works by itself while Redis is away, and never shows its password", async () => {
  const box = await workersBox();
  await box.redis.stop();
  const agent = await box.serve(undefined, { env: { PLAYFIT_AGENT_WORKS: "" } });
  const job = await agent.finished((await agent.add(await putFilm(box.path("in.mkv")))).id);
  expect([job.status, job.worker, (await agent.api.workers()).redis]).toEqual(["done", hostname(), "unreachable"]);
  await until(() => /Redis at .* cannot be used/.test(agent.text.stderr));
  expect(JSON.stringify([await agent.api.settings(), agent.text])).not.toContain("redis-password");
  expect((await agent.stop()).code).toBe(0);
});

test.each([
  [[], /PLAYFIT_REDIS_URL/],
  [["--redis-url", "nas:6379"], /--redis-url.*redis:\/\/nas:6379/],
  [["--redis-url", "redis://127.0.0.1:1", "--path-map", "films"], /--path-map.*whole path/],
])("playfit worker %j is refused with the fix", async (args, message) => {
  expect(await sandbox().json(["worker", ...args])).toMatchObject({ code: 2, error: expect.stringMatching(message) });
});
