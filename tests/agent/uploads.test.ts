import { randomUUID } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, readlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { agentBox, KEY, putFilm, until } from "../support/agent.ts";
import { tempFolder } from "../support/cli.ts";
import { thorough } from "../support/depth.ts";
import { cuesIn } from "../support/drawn-text.ts";
import { probe, streamHash } from "../support/films.ts";
import { slowFfmpeg } from "../support/stand-in.ts";
import { putPictureFilm } from "./pictures.ts";

const CAST = { device: "chromecast_3rd_gen" };

async function uploadScene(args?, more?) {
  const box = agentBox();
  const agent = await box.serve(args, more);
  const { api } = agent;
  const start = (size, body) => api.addUpload({ body: { name: "in.mkv", size, settings: CAST, ...body } });
  const part = (id, offset, body) => api.sendPart({ params: { id }, query: { offset }, body });
  const when = (id, check) => until(async () => [await api.upload({ params: { id } })].find(check) ?? false);
  const ended = (id) => when(id, ({ status }) => status === "done" || status === "failed");
  const send = async (bytes, body?) => (await part((await start(bytes.length, body)).id, 0, bytes)).id;
  const get = (id, number, headers?, method = "GET") =>
    fetch(`${agent.url}/api/v1/uploads/${id}/files/${number}`, { method, headers: { "x-api-key": KEY, ...headers } });
  async function download(id) {
    const path = join(tempFolder(), "result");
    writeFileSync(path, await bytesOf(await get(id, 0)));
    return path;
  }
  const held = () => readdirSync(join(box.home, "uploads"));
  return { box, agent, start, part, when, ended, send, get, download, held };
}

const bytesOf = async (response) => Buffer.from(await response.arrayBuffer());
const filmBytes = async (options?) => readFileSync(await putFilm(join(tempFolder(), "in.mkv"), options));

test("a film goes up in parts over a bad connection, and comes back converted, whole or in ranges", async () => {
  const { box, agent, start, part, ended, get, download, held } = await uploadScene("--device any --keep-audio fre");
  const audio = [{ language: "eng" }, { language: "ger" }];
  const source = await putFilm(join(tempFolder(), "in.mkv"), {
    audio,
    video: "-c:v libx264 -preset ultrafast -qp 1",
    size: "640x480",
    seconds: 9,
  });
  const bytes = readFileSync(source);
  const { id } = await start(bytes.length, {
    name: '../..\\Amélie $& "1"\r\n.mkv',
    settings: { device: "any", container: "mp4" },
  });
  await part(id, 0, bytes.subarray(0, 1000));
  const refusal = { status: 400, message: expect.stringMatching(/^offset: 1000 of/) };
  await expect(part(id, 1001, bytes.subarray(1001))).rejects.toMatchObject(refusal);
  await expect(part(id, 1000, bytes)).rejects.toMatchObject(refusal);
  expect(await part(id, 0, bytes.subarray(0, 500))).toMatchObject({ received: 1000, status: "receiving" });
  expect((await get(id, 0)).status).toBe(404);
  await part(id, 500, bytes.subarray(500));
  const { files, error } = await ended(id);
  expect([error, (await part(id, 500, bytes.subarray(500))).status]).toEqual([null, "done"]);

  const result = await download(id);
  const whole = readFileSync(result);
  expect(files).toEqual([{ name: 'Amélie $& "1"\r\n.mp4', size: whole.length }]);
  expect([(await probe(result)).audio.length, await streamHash(result, "v")]).toEqual([
    2,
    await streamHash(source, "v"),
  ]);
  const { headers } = await get(id, 0, {}, "HEAD");
  expect([headers.get("content-type"), decodeURIComponent(headers.get("content-disposition").split("''")[1])]).toEqual([
    "video/mp4",
    files[0].name,
  ]);
  for (const [range, status, expected] of [
    ["10-19", 206, whole.subarray(10, 20)],
    ["-7", 206, whole.subarray(-7)],
    [`${whole.length - 3}-99999999`, 206, whole.subarray(-3)],
    [`${whole.length}-`, 416, Buffer.of()],
  ]) {
    const response = await get(id, 0, { range: `bytes=${range}` });
    expect([response.status, await bytesOf(response)], range).toEqual([status, expected]);
  }

  await agent.api.removeUpload({ params: { id } });
  expect([(await get(id, 0)).status, held(), box.files()]).toEqual([404, [], []]);
  // A file that stayed open would keep its room on the disk.
  const open = `/proc/${agent.child.pid}/fd`;
  if (existsSync(open))
    await until(() => !readdirSync(open).some((fd) => readlinkSync(join(open, fd)).includes(id)), 5);
});

thorough("the sender chooses tracks and gives text, but never how the agent works", async () => {
  const { start, ended, send, get, download } = await uploadScene();
  const tracks = await filmBytes({ audio: [{ language: "eng" }, { language: "ger" }, { language: "fre" }] });
  const chosen = await ended(await send(tracks, { tracks: { drop: [1], makeDefault: [3] } }));
  const { audio } = await probe(await download(chosen.id));
  expect(Object.fromEntries(audio.map(({ tags, disposition }) => [tags.language, disposition.default]))).toEqual({
    ger: 0,
    fre: 1,
  });
  expect((await ended(await send(tracks, { tracks: { drop: [0] } }))).error).toMatch(
    /Stream 0 is no audio or subtitle/,
  );

  const texts = { 3: { language: "eng", cues: [{ start: 1, end: 2, text: "As corrected", forced: false }] } };
  const { id, files } = await ended(
    await send(readFileSync(await putPictureFilm(join(tempFolder(), "in.mkv"))), { texts }),
  );
  const number = files.findIndex(({ name }) => name === "in.en.srt");
  expect(cuesIn(await (await get(id, number)).text())).toEqual([
    { time: "00:00:01,000 --> 00:00:02,000", text: "As corrected" },
  ]);

  for (const bytes of [Buffer.from("not a film"), tracks.subarray(0, tracks.length / 2)]) {
    const { status, error, files } = await ended(await send(bytes));
    expect([status, files, error]).toEqual(["failed", [], expect.not.stringContaining("uploads")]);
  }
  for (const [settings, status] of [
    [{ ffmpeg: "other-ffmpeg" }, 403],
    [{ ocrExternalCommand: "other-ocr" }, 403],
    [{ work_dir: tempFolder() }, 403],
    [{ validate_output: false }, 403],
    [{ devices: join(tempFolder(), "mine.json") }, 403],
    [{ device: "rokku" }, 400],
    [{ no_such_key: 1 }, 400],
  ]) {
    await expect(start(10, { settings }), JSON.stringify(settings)).rejects.toMatchObject({ status });
  }
  await expect(start(1e15)).rejects.toMatchObject({ status: 409, code: "disk-full" });
});

test("removing cancels, only so many are held, and only the agent's own folders are cleared", async () => {
  const { box, agent, start, when, send, held } = await uploadScene(undefined, slowFfmpeg());
  const bytes = await filmBytes({ seconds: 90, size: "64x48", rate: 2 });
  const running = await send(bytes);
  await when(running, ({ progress }) => progress);
  await agent.api.pause();
  const waiting = await send(bytes);
  expect((await agent.api.removeUpload({ params: { id: waiting } })).status).toBe("queued");
  expect((await agent.api.removeUpload({ params: { id: running } })).files).toEqual([]);
  expect(held()).toEqual([]);

  for (let count = 0; count < 20; count++) await start(10);
  await expect(start(10)).rejects.toMatchObject({ status: 409 });
  await agent.stop("SIGKILL");
  mkdirSync(join(box.home, "uploads/holiday"));
  const unrecorded = randomUUID();
  mkdirSync(join(box.home, "uploads", unrecorded));
  await box.serve();
  expect([held().length, held().includes("holiday"), held().includes(unrecorded)]).toEqual([21, true, false]);
});
