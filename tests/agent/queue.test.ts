import { existsSync, linkSync, readFileSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { GpuSlots } from "../../agent/engine/ffmpeg/gpu-slots.ts";
import { fakePlex } from "../fakes/plex.ts";
import { agentBox, putFilm, until, windowIn } from "../support/agent.ts";
import { tempFolder } from "../support/cli.ts";
import { thorough, whenThorough } from "../support/depth.ts";
import { sha } from "../support/films.ts";
import { mountSmallDisk } from "../support/privileges.ts";
import { slowFfmpeg, standInFfmpeg } from "../support/stand-in.ts";
import { QUEUES } from "../support/workers.ts";

const LONG_TRANSCODE = { seconds: 60, video: "-c:v mpeg4", size: "160x120" };
const waitsFor = (agent, id, reason) => agent.jobWhen(id, ({ waiting }) => waiting?.reason === reason);

describe.each(["sqlite", ...whenThorough("redis")])("on %s", (queue) => {
  thorough("a pause outlasts a restart, and jobs then run by priority", async () => {
    const box = await QUEUES[queue]();
    const first = await box.serve();
    await first.api.pause();
    const jobs = [];
    for (const name of ["a", "b", "c", "d"])
      jobs.push(await first.add(await putFilm(box.path(`${name}.mkv`)), { priority: name === "c" ? 5 : 0 }));
    expect((await first.add(jobs[0].path, { priority: 0 })).id).toBe(jobs[0].id);
    await first.api.changeJob({ params: { id: jobs[1].id }, body: { priority: 9 } });
    expect((await first.act("cancel", jobs[3].id)).status).toBe("cancelled");
    await first.stop();

    const agent = await box.serve();
    for (const { id } of jobs.slice(0, 3)) await agent.jobWhen(id, ({ plan }) => plan);
    expect(await agent.api.queue()).toMatchObject({
      paused: true,
      pausedBy: "user",
      counts: { queued: 3, cancelled: 1 },
    });
    await agent.api.resume();
    const ran = (await agent.idle())
      .filter(({ startedAt }) => startedAt)
      .sort((a, b) => a.startedAt.localeCompare(b.startedAt));
    expect(ran.map(({ output }) => output)).toEqual(["b.mp4", "c.mp4", "a.mp4"].map((name) => box.path(name)));
    expect(ran[0]).toMatchObject({
      worker: expect.any(String),
      plan: { action: "audio" },
      error: null,
      sizeAfter: expect.any(Number),
    });

    await agent.act("retry", jobs[3].id);
    expect((await agent.finished(jobs[3].id)).status).toBe("done");
    for (const action of ["retry", "cancel"])
      await expect(agent.act(action, jobs[3].id)).rejects.toMatchObject({ status: 409 });
    expect((await agent.finished((await agent.add(box.path("a.mp4"))).id)).status).toBe("skipped");
  });

  thorough(
    "a remux overtakes long transcodes, which run one at a time at low priority and leave nothing when cancelled",
    async () => {
      const box = await QUEUES[queue]();
      const nice = join(tempFolder(), "nice");
      const ffmpeg = standInFfmpeg(
        ({ args, output, fs, data }) => {
          if (output) fs.writeFileSync(data.nice, String(require("node:os").getPriority()));
          return args.includes("libx264") && output ? ["-re", ...args] : args;
        },
        { nice },
      );
      const agent = await box.serve(undefined, { env: { ...ffmpeg.env, PLAYFIT_NICE: "" } });
      const long = [];
      for (const name of ["1.mkv", "2.mkv"]) long.push(await agent.add(await putFilm(box.path(name), LONG_TRANSCODE)));
      const original = sha(box.path("1.mkv"));
      await until(async () => (await agent.jobs()).some(({ progress }) => progress));
      const quick = await agent.add(await putFilm(box.path("quick.mkv"), { audio: [{ codec: "aac" }] }), {
        priority: -5,
      });
      expect(await agent.finished(quick.id)).toMatchObject({ status: "done", plan: { action: "remux" } });
      expect((await agent.jobs()).map(({ status }) => status).sort()).toEqual(["done", "queued", "running"]);
      expect(Number(readFileSync(nice, "utf8"))).toBeGreaterThanOrEqual(10);

      for (const { id } of long) expect((await agent.act("cancel", id)).status).toBe("cancelled");
      expect(box.files().filter((name) => !name.includes("trash."))).toEqual(["1.mkv", "2.mkv", "quick.mp4"]);
      expect(sha(box.path("1.mkv"))).toBe(original);
    },
  );

  thorough("a stop puts the running job back, and the next start finishes it", async () => {
    const box = await QUEUES[queue]();
    const first = await box.serve(undefined, slowFfmpeg());
    const { id } = await first.add(await putFilm(box.path("in.mkv"), { seconds: 20 }));
    await first.jobWhen(id, ({ progress }) => progress);
    expect([(await first.stop()).code, box.files()]).toEqual([0, ["in.mkv"]]);
    expect((await (await box.serve()).finished(id)).status).toBe("done");
  });

  thorough("a job waits for the window, the file's age, its links and its viewers", async () => {
    const box = await QUEUES[queue]();
    const plex = await fakePlex({ sections: [{ path: box.dir }] });
    const path = await putFilm(box.path("in.mkv"));
    const seeding = join(tempFolder(), "seeding");
    linkSync(path, seeding);
    plex.play(path, { transcoding: true });
    const flags = `--device chromecast_3rd_gen --min-age-minutes 10 --wait-while-linked --wait-while-playing --plex-url ${plex.url}`;
    const agent = await box.serve(flags, { env: { PLEX_TOKEN: plex.token } });
    const setWindow = (from, to) => agent.api.saveSettings({ body: { window: windowIn(from, to) } });
    await setWindow(3, 5);

    const { id } = await agent.add(path);
    const lifts = {
      age: () => utimesSync(path, 1000, 1000),
      window: () => setWindow(-2, 2),
      linked: () => rmSync(seeding),
      playing: () => plex.stop(),
    };
    for (const [reason, lift] of Object.entries(lifts)) {
      expect((await waitsFor(agent, id, reason)).status).toBe("queued");
      await lift();
      await agent.api.resume();
    }
    expect((await agent.finished(id)).status).toBe("done");

    await setWindow(3, 5);
    const urgent = await agent.add(await putFilm(box.path("urgent.mkv")), { immediately: true });
    expect((await agent.finished(urgent.id)).status).toBe("done");
  });

  thorough("low disk space pauses the queue until there is room", async ({ skip }) => {
    const box = await QUEUES[queue]();
    if (!mountSmallDisk(box.dir, "4m")) skip("mounting a small disk needs root");
    const path = await putFilm(box.path("in.mkv"));
    writeFileSync(box.path("ballast"), Buffer.alloc(3e6));
    const agent = await box.serve("--device chromecast_3rd_gen --min-free-space 2MB");
    const { id } = await agent.add(path);
    await waitsFor(agent, id, "low-disk");
    expect(await agent.api.queue()).toMatchObject({
      paused: true,
      pausedBy: "low-disk",
      message: expect.stringMatching(/free/),
    });
    rmSync(box.path("ballast"));
    expect((await agent.finished(id)).status).toBe("done");
  });

  test("the trash expires, and an undo then says so", async () => {
    const box = await QUEUES[queue]();
    const first = await box.serve("--device chromecast_3rd_gen --trash-days 0");
    const { id } = await first.finished((await first.add(await putFilm(box.path("in.mkv")))).id);
    await first.stop();
    const agent = await box.serve();
    await until(() => !existsSync(box.path(".playfit")));
    await expect(agent.act("undo", id)).rejects.toMatchObject({ status: 409, code: "nothing-to-undo" });
    expect(box.files()).toEqual(["in.mp4"]);
  });

  test("two jobs on one file are undone in reverse order only", async () => {
    const box = await QUEUES[queue]();
    const path = await putFilm(box.path("in.mkv"));
    const original = sha(path);
    const agent = await box.serve();
    const first = await agent.finished((await agent.add(path)).id);
    await agent.api.saveSettings({ body: { title: "name" } });
    const second = await agent.finished((await agent.add(first.output)).id);
    await expect(agent.act("undo", first.id)).rejects.toMatchObject({ status: 409 });
    for (const { id } of [second, first]) expect((await agent.act("undo", id)).status).toBe("undone");
    expect([box.files(), sha(path)]).toEqual([["in.mkv"], original]);
  });
});

test("without chosen devices a file is planned and never changed", async () => {
  const box = agentBox();
  const path = await putFilm(box.path("in.mkv"));
  const agent = await box.serve("--auto-convert all");
  expect((await agent.scanned()).actions.audio).toBe(1);
  expect(await agent.finished((await agent.add(path)).id)).toMatchObject({
    status: "failed",
    error: expect.stringMatching(/--device/),
  });
  expect([box.files(), (await agent.jobs()).length]).toEqual([["in.mkv"], 1]);
});

test("transcodes spread over the GPUs, each within its limit", async () => {
  const slots = new GpuSlots();
  const gpus = [{ family: "qsv", renderNode: "128" }, { family: "vaapi", renderNode: "128" }, { family: "nvenc" }];
  const [started, ends] = [[], []];
  const work = (gpu) => new Promise((end) => [started.push(gpu.family), ends.push(end)]);
  for (let job = 0; job < 5; job++) slots.use(gpus, 2, new AbortController().signal, work);
  expect(started).toEqual(["qsv", "nvenc", "qsv", "nvenc"]);
  ends[1]();
  await until(() => started.length === 5);
  expect(started[4]).toBe("nvenc");
});
