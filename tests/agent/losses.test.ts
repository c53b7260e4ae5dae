import Sqlite from "libsql";
import { expect, test } from "vitest";
import { MIGRATIONS } from "../../agent/base/storage/migrations.ts";
import { consentLeft, consentOnRetry } from "../../agent/jobs/queue/job-consent.ts";
import { PLAYFIT_TOOLS } from "../../agent/server/mcp/playfit-tools.ts";
import { lossSchema } from "../../shared/api/plan.ts";
import { resolveTarget } from "../../shared/plan/devices/target.ts";
import { lossSentences } from "../../shared/plan/planner/loss-words.ts";
import { agentBox, putFilm, until } from "../support/agent.ts";
import { alertInbox } from "../support/alert-inbox.ts";

const WIDE = { size: "2560x360", seconds: 0.3 };
const DEVICE = "--device chromecast_3rd_gen";

test("a job is allowed a loss of its own, which outlasts a restart, is announced, and reaches no other film", async () => {
  const [box, inbox] = [agentBox(), await alertInbox()];
  box.configure(`[alerts]\non = ["quality-lowered"]\nwebhook = "${inbox.url}"`);
  const [a, b, c] = [await putFilm(box.path("a.mkv"), WIDE), box.path("b.mkv"), box.path("c.mkv")];
  for (const path of [b, c]) await putFilm(path, WIDE);
  const first = await box.serve(DEVICE);
  const refused = await first.finished((await first.add(a, { allowLoss: ["channels"] })).id);
  expect([refused.errorCode, refused.plan.losses[0].kind]).toEqual(["refused", "resolution"]);
  for (const body of [{ allowLoss: ["size"] }, { allowLoss: ["channels"], kind: "repack" }])
    expect((await first.send("POST", "/api/v1/jobs", { path: a, ...body })).status).toBe(400);

  await first.api.pause();
  const allowLoss = ["resolution"];
  await first.api.retryJob({ params: { id: refused.id }, body: { allowLoss } });
  // The second request may find the first one's job in the middle of being refused.
  await first.add(b);
  const { jobs } = await first.api.addJobs({ body: { paths: [b], allowLoss } });
  await first.stop();

  const agent = await box.serve(DEVICE);
  await agent.api.resume();
  for (const id of [refused.id, ...jobs]) expect(await agent.finished(id)).toMatchObject({ status: "done", allowLoss });
  expect((await agent.finished((await agent.add(c)).id)).errorCode).toBe("refused");
  await until(() => inbox.alerts.length === 2);
  expect(inbox.alerts[0]).toMatchObject({
    title: "A film is losing resolution",
    message: expect.stringMatching(/\.mkv": The resolution falls from 2560x360/),
  });

  await agent.act("undo", refused.id);
  await agent.act("retry", refused.id);
  expect((await agent.finished(refused.id)).errorCode).toBe("refused");
});

test("a command shows each file's losses first and once, and counts them at the end", async () => {
  const box = agentBox();
  for (const name of ["a.mkv", "b.mkv"]) await putFilm(box.path(name), WIDE);
  const { stdout } = await box.run(`plan . ${DEVICE}`);
  expect(stdout.split("\n")[1]).toMatch(/^ {2}Loss \(resolution\): The resolution falls/);
  expect(stdout.match(/The resolution falls/g)).toHaveLength(2);
  expect(stdout).toMatch(/\nLosses: resolution in 2 files.*\n2 files: 2 to transcode\.\n$/);
  const dry = await box.run(`convert --in-place --dry-run . ${DEVICE}`);
  expect(dry.stdout).toMatch(/\n\nRefused, since they would lose: resolution in 2 files\.\n2 files: 2 failed/);
});

test.each([
  [[], ""],
  [["den"], " Living room plays it today."],
  [["gone", "den"], " gone and Living room play it today."],
  [
    ["chrome", "den", "safari", "firefox"],
    ` ${resolveTarget(["chrome"])[0].name}, Living room and 2 others play it today.`,
  ],
])("a loss names the devices %j", (devices, who) => {
  const said = lossSentences({ message: "Atmos is lost", devices }, [{ id: "den", name: "Living room" }]);
  expect(said.message).toBe(`Atmos is lost.${who}`);
});

test.each([
  ["a failed job keeps it", { status: "failed" }, undefined, 9, ["channels"]],
  ["another film under the name does not get it", { status: "failed" }, undefined, 10, undefined],
  ["a cancelled job loses it", { status: "cancelled" }, undefined, 9, undefined],
  ["an empty list takes it back", { status: "failed" }, [], 9, undefined],
  ["a new list replaces it, for the file as it is", { status: "undone" }, ["captions"], 10, ["captions"]],
])("consent on a retry: %s", (_, state, asked, size, left) => {
  const job = { kind: "convert", allowLoss: ["channels"], sizeBefore: 9, ...state };
  expect(consentLeft({ ...job, sizeBefore: null, ...consentOnRetry(job, asked) }, size)).toEqual(left);
});

test.each([
  ["playfit_convert", { path: "/a.mkv" }],
  ["playfit_retry_job", { id: "1" }],
])("an assistant cannot allow a loss with %s", (name, call) => {
  const { input } = PLAYFIT_TOOLS.find((tool) => tool.name === name);
  const takes = (given) => input.safeParse(given).success;
  expect([takes(call), takes({ ...call, allowLoss: ["resolution"] })]).toEqual([true, false]);
});

test("plans that were stored without losses get those that their warnings name", () => {
  const db = new Sqlite(":memory:");
  db.exec(MIGRATIONS.slice(0, 4).join(";"));
  const warnings = [
    { code: "resolution-lowered", stream: 0, message: "It shrinks" },
    { code: "deinterlaced", stream: 0, message: "No loss" },
    { code: "metadata-lost", message: "A tag goes" },
  ];
  const jobs = [{ plan: { warnings }, pending: { becomes: { plan: { warnings: [] } } } }, { plan: null }];
  const addJob = db.prepare("INSERT INTO jobs (id, status, path, data) VALUES (?, 'done', '', ?)");
  for (const [at, job] of jobs.entries()) addJob.run(`${at}`, JSON.stringify(job));
  const addFile = db.prepare(
    "INSERT INTO files (path, library, size, modified, inode, disk, action, settings_key, checked, plan) VALUES (?, '', 0, 0, '', '', '', '', 0, ?)",
  );
  addFile.run("a", JSON.stringify({ warnings }));
  addFile.run("b", null);
  db.exec(MIGRATIONS.slice(4).join(";"));

  const stored = (sql) =>
    db
      .prepare(sql)
      .all()
      .map(({ json }) => JSON.parse(json));
  const losses = [
    { kind: "resolution", stream: 0, message: "It shrinks", devices: [], needsConsent: true },
    { kind: "metadata", stream: null, message: "A tag goes", devices: [], needsConsent: false },
  ];
  expect(lossSchema.array().parse(losses)).toEqual(losses);
  expect(stored("SELECT plan AS json FROM files ORDER BY path")).toEqual([{ warnings, losses }, null]);
  expect(stored("SELECT data AS json FROM jobs ORDER BY seq")).toEqual([
    { plan: { warnings, losses }, pending: { becomes: { plan: { warnings: [], losses: [] } } } },
    { plan: null },
  ]);
});
