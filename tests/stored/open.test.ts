import { cpSync, existsSync, readdirSync, readFileSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { agentBox } from "../support/agent.ts";
import { sha } from "../support/films.ts";
import { PASSWORD, RELEASES, replaceInDatabase, STORED_LIBRARY } from "./store.ts";

test.each(readdirSync(RELEASES))("the database, config, journal and trash of %s open whole", async (release) => {
  const box = agentBox();
  cpSync(join(RELEASES, release, "home"), box.home, { recursive: true });
  cpSync(join(RELEASES, release, "library"), box.dir, { recursive: true });
  replaceInDatabase(box.home, { [STORED_LIBRARY]: box.dir });
  const facts = readFileSync(join(RELEASES, release, "facts.json"), "utf8").replaceAll(STORED_LIBRARY, box.dir);
  const { jobs, audit, originals, token, times } = JSON.parse(facts);
  for (const [name, time] of Object.entries(times)) {
    if (existsSync(box.path(name))) utimesSync(box.path(name), time / 1000, time / 1000);
  }

  const agent = await box.serve("");
  const gist = ({ id, path, status }) => ({ id, path, status });
  expect(await agent.jobs()).toMatchObject(jobs.map((job) => (job.status === "queued" ? gist(job) : job)));
  expect((await agent.api.auditLog()).items).toMatchObject(audit);
  expect((await agent.api.settings()).values).toMatchObject({
    device: ["chromecast_3rd_gen"],
    keepSubtitles: ":eng:any+f",
    trashDays: 36_500,
    title: "name",
    maxJobs: 3,
    customDevices: { den: {} },
    alerts: { on: ["job-failed"] },
  });
  expect((await agent.send("POST", "/api/v1/session", { password: PASSWORD }, {})).status).toBe(200);
  expect((await agent.send("GET", "/mcp", undefined, { authorization: `Bearer ${token}` })).status).toBe(405);

  expect((await agent.api.queue()).pausedBy).toBe("user");
  await agent.api.resume();
  const done = (await agent.idle()).filter(({ status }) => status === "done");
  expect(done.map(({ output }) => output)).toEqual([box.path("Done/Done.mp4"), box.path("Queued/Queued.mp4")]);
  for (const { id } of done) await agent.act("undo", id);
  await box.succeed("undo Cut/Cut.mkv");
  expect(box.files()).toEqual(["Broken.mkv", ...Object.keys(originals).sort()]);
  for (const [name, original] of Object.entries(originals)) expect(sha(box.path(name)), name).toBe(original);
});
