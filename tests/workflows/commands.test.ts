import { writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { agentBox, until } from "../support/agent.ts";
import { PLAIN_FILE } from "../sync/scene.ts";
import { arrs, FAILED } from "./scene.ts";

test("each command previews, applies, and tells how it went by its exit code", async () => {
  const [box, { sonarr, radarr, film, env }] = [agentBox(), await arrs()];
  radarr.addQueueItem({ ...FAILED, title: "Bad\u001b[2J", movieId: radarr.addTitle({ monitored: false }).id });
  for (const year of [1984, 2021]) radarr.addListing({ title: "Dune", year });
  const all = (...lines) => Promise.all(lines.map((line) => box.run(line, { env })));
  const printed = (code, pattern) => ({ code, stdout: expect.stringMatching(pattern) });

  expect(await all("janitor", "backfill", "add film Dune", "janitor --limit lots", "health")).toMatchObject([
    printed(0, /Bad\ufffd.*Unpacking failed.*Add --apply/s),
    printed(0, /Night Ferry.*1 search would take/s),
    printed(2, /tmdb:\d+ +Dune \(1984\)/),
    { code: 2, stderr: expect.stringContaining('--limit: "lots"') },
    printed(0, /Radarr [\d.]+: warning/),
  ]);
  expect(radarr.writes()).toEqual([]);

  sonarr.down();
  expect(await box.json("janitor --apply --protect open", { env })).toMatchObject({
    code: 1,
    findings: [{ action: "ignore", status: "done" }],
  });
  expect(await box.json("backfill --apply --instance radarr", { env })).toMatchObject({ code: 0, state: "finished" });
  expect(await all("add movie Dune 2021 --apply --no-search", "health")).toMatchObject([
    printed(0, /^Added Dune \(2021\).*without a search/),
    printed(1, /Sonarr: down/),
  ]);
  expect(radarr.commands).toEqual([{ name: "MoviesSearch", movieIds: [film.id] }]);
});

test("a title is scored against a sync file with no service at all", async () => {
  const box = agentBox();
  writeFileSync(box.path("sync.yml"), PLAIN_FILE);
  const { code, stdout } = await box.run(
    "explain Film 2020 1080p BluRay x265-GRP -f sync.yml --device chromecast_3rd_gen",
  );
  expect([code, stdout]).toEqual([
    0,
    expect.stringMatching(/rejected · Bluray-1080p · score -100.*needs a new picture/s),
  ]);
});

test("schedules only preview until they are switched on", async () => {
  const [box, { sonarr, radarr, series, env }] = [agentBox(), await arrs()];
  sonarr.addQueueItem({ ...FAILED, seriesId: series.id });
  box.configure('janitor_schedule = "* * * * * *"\nbackfill_schedule = "* * * * * *"');
  const { api } = await box.serve("--device any", { env });
  await until(async () => (await api.routines({ query: {} })).items.filter(({ last }) => last).length === 2);
  expect([sonarr.writes(), radarr.writes()]).toEqual([[], []]);
  await api.saveSettings({ body: { janitor_apply: true, backfill_apply: true } });
  await until(() => sonarr.removals.length === 1 && radarr.commands.length === 1);
  expect((await api.auditLog({ query: {} })).items).toMatchObject([{ actor: "schedule" }, { actor: "schedule" }]);
});
