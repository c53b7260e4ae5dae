import { appendFileSync, existsSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { planConvertJob } from "../../agent/jobs/kinds/convert.ts";
import { resolveSettings } from "../../shared/plan/settings/resolve.ts";
import { putFilm, until } from "../support/agent.ts";
import { H264 } from "../support/films.ts";
import { fileOf, films, seasons } from "./files.ts";
import { fates, rulesScene } from "./scene.ts";

const OLD = films("delete", "radarr.added older_than 1y");

test("the command refuses a mistake before it asks anything, previews, and applies", async () => {
  const { box, radarr, addFilm, write, writes } = await rulesScene();
  const film = await addFilm("Old \u001b[2J", { folder: "Old" });
  writeFileSync(box.path("wrong.yml"), fileOf(films("delete", "radarr.added older_than 6m")));
  const wrong = await box.run("rules -f wrong.yml --apply");
  expect([wrong.code, wrong.stderr, radarr.requests]).toEqual([
    2,
    expect.stringMatching(/wrong.yml, line 2: .*"6mo"/),
    [],
  ]);

  write(OLD);
  const { stdout } = await box.run("rules");
  expect(stdout).toContain(`Old \ufffd[2J (2001): to delete (5 kB, delete:radarr:${film.id})`);
  expect(stdout).toMatch(/✓ radarr.added older_than 1y \(is: \d{4}-.*Add --apply/s);
  expect(writes()).toEqual([]);
  radarr.failWrite(1);
  expect(await box.json("rules --apply")).toMatchObject({ code: 1, items: [{ status: "failed" }] });
  expect(await box.json("rules --apply")).toMatchObject({ code: 0, applied: true, items: [{ status: "done" }] });
  expect(existsSync(film.file)).toBe(false);
});

test("a schedule previews until it is switched on", async () => {
  const { box, addFilm, write, writes } = await rulesScene();
  await addFilm("Old");
  write(OLD, 'dry_run: false\nschedule: "* * * * * *"');
  const { api, send } = await box.serve();
  const last = async () => (await api.routines({ query: {} })).items.find(({ name }) => name === "rules").last ?? false;
  expect([await until(last), writes()]).toMatchObject([
    { applied: false, summary: "Of 1 item, 1 to delete (5 kB)." },
    [],
  ]);
  expect((await send("PATCH", "/api/v1/settings", { rulesApply: true })).status).toBe(200);
  await until(async () => {
    expect((await api.auditLog({ query: {} })).items).toMatchObject([{ actor: "schedule", outcome: "done" }]);
  });
});

test("what the scan finds unplayable is converted, and a loss of quality counts against the cap", async () => {
  const { box, addFilm, addSeries, write } = await rulesScene();
  const sound = (codec, more?) => (path) => putFilm(path, { audio: [{ codec }], ...more });
  const [silent, replaced] = [await addFilm("Silent", {}, sound("dca")), await addFilm("Replaced", {}, sound("dca"))];
  appendFileSync(replaced.file, "later");
  await addFilm("Huge", {}, sound("aac", { size: "2560x1440", seconds: 0.3, video: H264 }));
  await addSeries("Show", ["S01E01"], {}, sound("dca"));
  const unplayed = "playfit.plays_on not_includes chromecast_3rd_gen";
  write([films("convert", unplayed), seasons("convert", unplayed)], "safety: { max_deletes_per_run: 0 }");
  const agent = await box.serve("--device chromecast_3rd_gen --allow-quality-loss");
  await agent.scanned();
  const run = (body) => agent.api.runRules({ body });

  const refused = await run({ apply: true });
  expect(fates(refused)).toEqual({
    Silent: "convert planned",
    Huge: "convert planned",
    "Show, season 1": "convert planned",
  });
  expect([refused.refusal, await agent.jobs()]).toEqual([expect.stringContaining("1 item would"), []]);

  await agent.api.pause({});
  await box.succeed(`rules --apply --only convert:radarr:${silent.id}`);
  expect(fates(await run({ apply: true, instance: "sonarr" }))).toEqual({ "Show, season 1": "convert done" });
  expect(fates(await run({}))).toMatchObject({ Silent: "convert unchanged" });
  await agent.api.resume({});
  expect(await agent.idle()).toMatchObject([{ path: silent.file, status: "done" }, { status: "done" }]);
});

test("a job that was not counted against the cap may not lower quality", async () => {
  const run = {
    settings: resolveSettings([{ values: { allowQualityLoss: true, allowLoss: "channels" }, place: String }]),
  };
  const convert = ({ settings }) => [settings.allowQualityLoss, settings.allowLoss];
  const allows = (job) => planConvertJob({ job, run, arrs: [], convert });
  expect(await allows({ allowLoss: ["resolution"] })).toEqual([true, ["resolution", "channels"]]);
  expect(await allows({ sparesQuality: true })).toEqual([false, []]);
});
