import { appendFileSync, copyFileSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { picturesFromJson } from "../../shared/api/reviews.ts";
import { NO_CORRECTIONS } from "../../shared/media/ocr/corrections.ts";
import { agentBox, until } from "../support/agent.ts";
import { shades } from "../support/bitmaps.ts";
import { oneIn, thorough } from "../support/depth.ts";
import { textsIn } from "../support/drawn-text.ts";
import { probe, sha, streamHash } from "../support/films.ts";
import { LINES, lendingTab, putPictureFilm, readingAs, textsInside } from "./pictures.ts";

const correcting = (agent, id) => (corrections) =>
  agent.api.correct({ params: { id, stream: "3" }, body: { ...NO_CORRECTIONS, ...corrections } });
const toReview = async (agent) => (await agent.api.jobs({ query: { stage: "to-review" } })).items.map(({ id }) => id);

thorough("a doubtful cue is reviewed after a restart, and only playfit's own sidecar is rewritten", async () => {
  const box = agentBox();
  const original = sha(await putPictureFilm(box.path("in.mkv"), [...LINES, "Mind the ⌘♞ gap."]));
  const first = await box.serve("--device chromecast");
  const { id, reviews } = await first.finished((await first.add(box.path("in.mkv"))).id);
  expect(reviews).toMatchObject([{ stream: 3, cues: 3, doubtful: 1 }]);
  await first.stop();

  const agent = await box.serve("--device chromecast");
  const [correct, sidecar] = [correcting(agent, id), box.path("in.en.srt")];
  const review = () => agent.api.review({ params: { id, stream: "3" } });
  const { pictures } = await review();
  expect([Object.keys(pictures), await toReview(agent)]).toEqual([["2"], [id]]);
  expect(shades(picturesFromJson(pictures)[2][0]).includes(1)).toBe(true);
  await expect(agent.api.review({ params: { id, stream: "2" } })).rejects.toMatchObject({ status: 404 });

  copyFileSync(sidecar, box.path("as first read.srt"));
  const untouched = () => ["as first read.srt", "in.mp4"].map((name) => sha(box.path(name)));
  const before = untouched();
  for (const text of ["Mind the cap.", "Mind the gap."]) {
    expect(await correct({ texts: { 2: text } })).toEqual({ rewritten: [sidecar], job: null });
    expect(textsIn(sidecar)).toEqual([...LINES, text]);
  }
  expect([untouched(), await toReview(agent)]).toEqual([before, []]);
  await correct({});
  expect(await toReview(agent)).toEqual([id]);

  appendFileSync(sidecar, "4\n00:00:06,500 --> 00:00:06,900\nMy own line\n\n");
  const edited = readFileSync(sidecar, "utf8");
  await expect(correct({ accepted: [2] })).rejects.toMatchObject({
    status: 409,
    message: expect.stringMatching(/has been changed/),
  });
  expect([(await review()).corrections.accepted, await toReview(agent)]).toEqual([[2], []]);

  await agent.act("undo", id);
  expect([sha(box.path("in.mkv")), readFileSync(sidecar, "utf8")]).toEqual([original, edited]);
  await expect(correct({})).rejects.toMatchObject({ status: 409 });
  await agent.stop();
  await box.serve();
  await until(() => readdirSync(join(box.home, "reviews")).length === 0);
});

oneIn(2).each([
  { device: "roku", name: "in.mkv" },
  { device: "apple_tv", name: "in.mp4" },
])("text inside $name is corrected by a job that changes nothing else, and is undone", async ({ device, name }) => {
  const box = agentBox();
  const original = sha(await putPictureFilm(box.path("in.mkv")));
  const agent = await box.serve(`--device ${device} --no-ocr-glyph-cache --ocr-write-srt-sidecar`);
  await lendingTab(agent.url, readingAs("Wrang", 0.3));
  const { id } = await agent.finished((await agent.add(box.path("in.mkv"))).id);
  const [correct, film] = [correcting(agent, id), box.path(name)];
  const allElse = async () => {
    const { streams } = await probe(film);
    const labels = streams.map(({ codec_name, disposition, tags }) => [codec_name, disposition, tags.language]);
    return [labels, await streamHash(film, "v"), await streamHash(film, "a"), await textsInside(film, "s:0")];
  };
  const [before, converted] = [await allElse(), sha(film)];
  expect(await correct({ accepted: [0] })).toMatchObject({ job: null });

  await agent.api.pause();
  const { job } = await correct({ texts: { 0: "Wring" } });
  expect(await correct({ texts: { 0: "Wrong" } })).toEqual({ job, rewritten: [box.path("in.en.srt")] });
  await agent.api.resume();
  expect(await agent.finished(job)).toMatchObject({ status: "done", corrects: id, output: film, error: null });
  expect([await textsInside(film, "s:1"), await allElse()]).toEqual([["Wrong", "Wrang"], before]);

  const second = (await correct({ texts: { 0: "<i>Richtig</i> é", 1: "" } })).job;
  expect(await agent.finished(second)).toMatchObject({ status: "done" });
  expect(await textsInside(film, "s:1")).toEqual([expect.stringContaining("<i>Richtig</i> é")]);

  await expect(agent.act("undo", id)).rejects.toMatchObject({ status: 409 });
  for (const each of [second, job]) await agent.act("undo", each);
  expect(sha(film)).toBe(converted);
  await agent.act("undo", id);
  expect(sha(box.path("in.mkv"))).toBe(original);
});

test("a film that was replaced since its subtitles were read gets none of their text", async () => {
  const box = agentBox();
  const agent = await box.serve("--device roku --no-ocr-glyph-cache");
  await lendingTab(agent.url, readingAs("Wrang", 0.3));
  const { id, output } = await agent.finished((await agent.add(await putPictureFilm(box.path("in.mkv")))).id);
  const correct = () => correcting(agent, id)({ texts: { 0: "Wrong" } });
  await agent.api.pause();
  const { job } = await correct();
  await agent.jobWhen(job, ({ plan }) => plan);
  const replaced = sha(await putPictureFilm(output));
  await agent.api.resume();
  expect(await agent.finished(job)).toMatchObject({ status: "failed", errorCode: "conflict" });
  await expect(correct()).rejects.toMatchObject({ status: 409 });
  expect(sha(output)).toBe(replaced);
});
