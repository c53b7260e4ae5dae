import { existsSync, rmSync, writeFileSync } from "node:fs";
import { expect } from "vitest";
import { RELEASE_ROOT } from "../release/release.ts";
import { agentBox, putFilm } from "../support/agent.ts";
import { sha } from "../support/films.ts";
import { KEEP_FOR_GOOD, restoreBox, storeBox } from "./store.ts";

// The database, config, saved settings, journal and trash.

const PASSWORD = "a stored password";
const SMALL = { seconds: 1, size: "64x48", subtitles: [{ language: "eng" }] };
const CONFIG = `device = ["chromecast_3rd_gen"]
keep_subtitles = ":eng:any+f"
${KEEP_FOR_GOOD}
[custom_devices.den]
extends = "roku_ultra@plex"

[alerts]
on = ["job-failed"]
`;

/** Kills a conversion at each step in turn, until one leaves a journal and the result beside the original. */
async function leaveJournal(box) {
  for (let at = 1; at < 20; at++) {
    rmSync(box.path("Cut"), { recursive: true, force: true });
    const original = sha(await putFilm(box.path("Cut/Cut.mkv"), SMALL));
    const fault = { NODE_OPTIONS: `--import ${new URL("../in-place/fault.mjs", import.meta.url)}`, FAULT_KIND: "kill" };
    await box.run("convert --in-place Cut/Cut.mkv", { env: { ...fault, FAULT_AT: at } });
    if (existsSync(box.path("Cut/Cut.mp4")) && box.files().some((name) => name.endsWith("journal.json")))
      return original;
  }
  throw new Error("No kill left a journal");
}

export async function write(folder) {
  const box = agentBox(RELEASE_ROOT);
  box.configure(CONFIG);
  const agent = await box.serve("");
  await agent.api.setPassword({ body: { password: PASSWORD, token: agent.ready.setupLink.split(/[/=]/).at(-1) } });
  await agent.api.saveSettings({ body: { title: "name", max_jobs: 3 } });
  const { secret } = await agent.api.addToken({ body: { name: "reader" } });

  const originals = {};
  const add = async (name) => {
    originals[name] = sha(await putFilm(box.path(name), SMALL));
    return (await agent.add(box.path(name))).id;
  };
  await agent.finished(await add("Done/Done.mkv"));
  await agent.act("undo", (await agent.finished(await add("Undone/Undone.mkv"))).id);
  writeFileSync(box.path("Broken.mkv"), "not a film");
  await agent.finished((await agent.add(box.path("Broken.mkv"))).id);
  await agent.api.pause();
  await agent.jobWhen(await add("Queued/Queued.mkv"), ({ plan }) => plan);
  const [jobs, audit] = [await agent.jobs(), (await agent.api.auditLog()).items];
  await agent.stop();
  originals["Cut/Cut.mkv"] = await leaveJournal(box);

  storeBox(box, folder, { jobs, audit, originals, token: secret });
}

export async function open(folder) {
  const { box, jobs, audit, originals, token } = restoreBox(folder);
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
}
