import { expect } from "vitest";
import { NO_CORRECTIONS } from "../../shared/media/ocr/corrections.ts";
import { LINES, putPictureFilm, textsInside } from "../agent/pictures.ts";
import { RELEASE_ROOT } from "../release/release.ts";
import { agentBox } from "../support/agent.ts";
import { textsIn } from "../support/drawn-text.ts";
import { sha } from "../support/films.ts";
import { KEEP_FOR_GOOD, restoreBox, storeBox } from "./store.ts";

// Doubtful cues of two jobs: one wrote its text beside the film and was corrected once, the other wrote it inside.

const SPOKEN = [LINES[0], "Mind the ⌘♞ gap."];
const correct = (agent, id, text) =>
  agent.api.correct({ params: { id, stream: "3" }, body: { ...NO_CORRECTIONS, texts: { 1: text } } });

export async function write(folder) {
  const box = agentBox(RELEASE_ROOT);
  box.configure(KEEP_FOR_GOOD);
  const films = {};
  for (const [name, device] of Object.entries({ beside: "chromecast", inside: "roku" })) {
    const original = sha(await putPictureFilm(box.path(`${name}.mkv`), SPOKEN));
    const agent = await box.serve(`--device ${device}`);
    const { id } = await agent.finished((await agent.add(box.path(`${name}.mkv`))).id);
    if (name === "beside") await correct(agent, id, "Mind the cap.");
    films[name] = { id, original, review: await agent.api.review({ params: { id, stream: "3" } }) };
    await agent.stop();
  }
  storeBox(box, folder, films);
}

export async function open(folder) {
  const { box, beside, inside } = restoreBox(folder);
  const agent = await box.serve("--device roku");
  for (const { id, review } of [beside, inside])
    expect(await agent.api.review({ params: { id, stream: "3" } })).toMatchObject(review);
  expect((await agent.api.jobs({ query: { stage: "to-review" } })).items).toMatchObject([
    { id: inside.id, reviews: [{ stream: 3, cues: 2, doubtful: 1 }] },
  ]);

  const corrected = [LINES[0], "Mind the gap."];
  const sidecar = box.path("beside.en.srt");
  expect(await correct(agent, beside.id, corrected[1])).toEqual({ rewritten: [sidecar], job: null });
  expect(textsIn(sidecar)).toEqual(corrected);
  const { job } = await correct(agent, inside.id, corrected[1]);
  expect(await agent.finished(job)).toMatchObject({ status: "done", corrects: inside.id });
  expect(await textsInside(box.path("inside.mkv"), "s:1")).toEqual(corrected);

  for (const id of [job, inside.id, beside.id]) await agent.act("undo", id);
  expect([sha(box.path("beside.mkv")), sha(box.path("inside.mkv"))]).toEqual([beside.original, inside.original]);
}
