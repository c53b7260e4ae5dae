import { chmodSync, chownSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { agentBox, putFilm, until } from "../support/agent.ts";
import { probe, sha, streamHash } from "../support/films.ts";
import { smtpServer } from "../support/smtp.ts";

const TRUSTED = "--trusted-networks 127.0.0.0/8";
const CONVERTING =
  'device = "shield"\nvideo_quality = "360p"\nvideo_codec = "hevc"\naudio_quality = "96k"\nallow_quality_loss = true';
const SUBTITLES = [
  { language: "eng" },
  { language: "fre", title: "Français" },
  { language: "eng", flags: "forced" },
  { language: "ger" },
];

test.each(["subtitle-pruner", "striparr"])(
  "%s stops, with the lines to add, until it is told whom to trust and where",
  async (tool) => {
    const box = agentBox();
    const start = (flags) => box.run(`compat ${tool} --host 127.0.0.1 --port 0${flags}`);
    expect(await start("")).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/^ {2}trusted_networks = \[.*\n {2}library = \[/m),
    });
    const { stderr } = await start(` ${TRUSTED}`);
    expect([/PLAYFIT_LIBRARY=/.test(stderr), /trusted_networks/.test(stderr)]).toEqual([true, false]);
  },
);

test("subtitle-pruner's variables, routes and replies work with no key, and nothing is encoded", async () => {
  const box = agentBox();
  box.configure(CONVERTING);
  const path = await putFilm(box.path("Film/in.mkv"), { video: "-c:v mpeg4", subtitles: SUBTITLES });
  const streams = async () => [await streamHash(path, "v"), await streamHash(path, "a")];
  const before = await streams();
  const env = {
    PORT: "0",
    ALLOWED_LANGUAGES: "eng, deu",
    PATH_MAPPINGS: `\\\\nas\\movies\\=${box.dir}/,/other=/x`,
    LOG_LEVEL: "WARNING",
    PROCESS_TIME: "soon",
  };
  const agent = await box.serve(TRUSTED, { command: ["compat", "subtitle-pruner"], env });
  const send = (method, route, body?) => agent.send(method, route, body, {});
  const hook = (body) => send("POST", "/webhook", body);

  expect(await hook({ eventType: "Test" })).toMatchObject({ status: 200, json: { status: "ok" } });
  expect(await hook({ file_path: "/a.mp4" })).toMatchObject({ status: 200, json: { status: "ignored" } });
  expect(await hook({})).toMatchObject({ status: 400, json: { status: "error", message: expect.any(String) } });
  const entry = {
    id: expect.stringMatching(/^[\da-f]{8}$/),
    file_path: path,
    status: "pending",
    added_at: expect.stringMatching(/T[\d:.]+$/),
  };
  expect(await hook({ movieFile: { path: "\\\\nas\\movies\\Film\\in.mkv" } })).toMatchObject({
    status: 202,
    json: { status: "queued", entry },
  });
  await hook({ file_path: box.path("missing.mkv") });
  await agent.idle();

  const { json: status } = await send("GET", "/api/status");
  expect(status).toMatchObject({
    worker_running: true,
    current_file: null,
    process_time: null,
    counts: { completed: 1, failed: 1, pending: 0, total: 2 },
  });
  expect(status.recent_completed[0].result).toMatchObject({
    action: "processed",
    kept_tracks: [{ language: "eng", forced: false }, { language: "eng", forced: true }, { language: "ger" }],
    removed_tracks: 1,
    removed_details: [{ id: 3, language: "fre", name: "Français", reason: expect.any(String) }],
    new_size: statSync(path).size,
  });
  expect([await streams(), (await probe(path)).subtitles.length]).toEqual([before, 3]);

  expect(await send("POST", `/api/retry/${status.recent_completed[0].id}`)).toMatchObject({
    status: 404,
    json: { status: "error" },
  });
  expect(await send("POST", `/api/retry/${status.recent_failed[0].id}`)).toMatchObject({
    status: 200,
    json: { status: "ok" },
  });
  await agent.idle();
  expect((await send("DELETE", "/api/queue")).json).toEqual({ status: "ok", cleared: 2 });
  expect([
    (await send("GET", "/api/status")).json.counts.total,
    (await send("GET", "/")).headers.get("content-type"),
  ]).toEqual([0, expect.stringMatching(/html/)]);
});

test("subtitle-pruner's unfinished queue is taken over, analysed at once, and held until PROCESS_TIME", async () => {
  const box = agentBox();
  const path = await putFilm(box.path("in.mkv"), { subtitles: SUBTITLES });
  const original = sha(path);
  const QUEUE_FILE = join(box.home, "queue.json");
  writeFileSync(
    QUEUE_FILE,
    JSON.stringify([
      { file_path: path, status: "processing" },
      { file_path: "/done.mkv", status: "completed" },
    ]),
  );
  const PROCESS_TIME = new Date(Date.now() - 3_600_000).toTimeString().slice(0, 5);
  const agent = await box.serve(TRUSTED, { command: ["compat", "subtitle-pruner"], env: { QUEUE_FILE, PROCESS_TIME } });
  await agent.jobWhen((await agent.jobs())[0].id, ({ waiting }) => waiting);
  expect(await agent.api.prunerStatus()).toMatchObject({
    process_time: PROCESS_TIME,
    counts: { awaiting_processing: 1, total: 1 },
  });
  expect(sha(path)).toBe(original);
});

test("striparr clears the title and the comment, answers OK to anything, and mails its failures", async () => {
  const box = agentBox();
  box.configure(CONVERTING);
  const smtp = await smtpServer();
  const path = await putFilm(box.path("in.mp4"), {
    video: "-c:v mpeg4",
    more: "-metadata title=Rip.By.GRP -metadata comment=Visit",
  });
  const picture = await streamHash(path, "v");
  const mail = {
    ALERT_EMAIL_ENABLE: "1",
    ALERT_EMAIL_TO: "to@example.org",
    ALERT_EMAIL_FROM: "from@example.org",
    ALERT_EMAIL_SMTP_HOST: "127.0.0.1",
  };
  const agent = await box.serve(TRUSTED, {
    command: ["compat", "striparr"],
    env: { ...mail, ALERT_EMAIL_SMTP_PORT: smtp.port },
  });
  const manual = (relativePath) => ({
    eventType: "download",
    series: { path: box.dir },
    episodeFile: { relativePath },
  });
  for (const body of [
    "not json",
    { eventType: "Test" },
    { eventType: "Download" },
    manual("in.mp4"),
    manual("missing.mkv"),
  ]) {
    expect(await agent.send("POST", "/", body, {})).toMatchObject({ status: 200, text: "OK" });
  }
  await agent.idle();
  const { tags } = (await probe(path)).format;
  expect([tags.title, tags.comment, await streamHash(path, "v"), box.visibleFiles()]).toEqual([
    undefined,
    undefined,
    picture,
    ["in.mp4"],
  ]);

  await agent.send("POST", "/", manual("in.mp4"), {});
  expect((await agent.idle()).map(({ status }) => status)).toEqual(["done", "failed", "skipped"]);
  await until(() => smtp.mails.length === 1);
  expect(smtp.mails[0].to).toEqual(["to@example.org"]);
});

test("PUID and PGID make it give up root", async ({ skip }) => {
  if (process.getuid?.() !== 0) skip("changing user needs root");
  const box = agentBox();
  const path = await putFilm(box.path("in.mkv"), { more: "-metadata title=Rip" });
  chownSync(box.dir, 1035, 100);
  chmodSync(path, 0o644);
  const agent = await box.serve(TRUSTED, { command: ["compat", "striparr"], env: { PUID: 1035, PGID: 100 } });
  expect((await agent.finished((await agent.add(path)).id)).status).toBe("done");
  expect([path, join(box.home, "playfit.db")].map((file) => [statSync(file).uid, statSync(file).gid])).toEqual([
    [1035, 100],
    [1035, 100],
  ]);
});
