import { readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { sandbox } from "../support/cli.ts";
import { thorough } from "../support/depth.ts";
import { DIALOGUE, textsIn, writeSup } from "../support/drawn-text.ts";
import { film, mkvmerge, probe, srt } from "../support/films.ts";

const cues = (texts) => srt(...texts.map((text, at) => [`00:00:0${at},100`, `00:00:0${at},900`, text]));
const FULL = cues([...DIALOGUE, ...DIALOGUE]);

test("untagged text without statistics is told apart by Matroska's index, and gets its flag and language", async () => {
  const box = sandbox();
  const subtitles = [{ text: cues(["Ugh"]) }, { text: FULL }];
  await film(box.path("in.mkv"), { seconds: 9, size: "64x48", audio: [{ codec: "aac" }], subtitles });
  const { streams } = await box.succeed("convert in.mkv out.mp4 --device apple_tv");
  expect(streams.map(({ purpose }) => purpose)).toEqual([undefined, "main", "forced", "main"]);
  expect((await probe(box.path("out.mp4"))).subtitles).toMatchObject([
    { disposition: { forced: 1 } },
    { disposition: { forced: 0 }, tags: { language: "eng" } },
  ]);
});

thorough("forced cues are read out of full pictures that have a text already, once", async () => {
  const box = sandbox();
  const [base, sup, text] = ["base.mkv", "in.sup", "text"].map((name) => box.path(name));
  await film(base, { seconds: 9, size: "64x48", audio: [{ codec: "aac" }] });
  await writeSup(sup, DIALOGUE, { change: (at) => ({ forced: at === 3 }) });
  writeFileSync(text, FULL);
  await mkvmerge("-o", [box.path("film.mkv"), base, "--language", "0:en", sup, "--language", "0:en", text]);
  const command = "convert --in-place film.mkv --device roku";
  await box.succeed(command);
  expect(box.visibleFiles().filter((name) => name.startsWith("film"))).toEqual(["film.en.forced.srt", "film.mkv"]);
  expect(textsIn(box.path("film.en.forced.srt"))).toEqual(DIALOGUE.slice(3));
  expect((await box.succeed(command)).status).toBe("skipped");
});

thorough("of two nameless picture tracks, the full one is read", async () => {
  const box = sandbox();
  await writeSup(box.path("few.sup"), ["Far away."]);
  await writeSup(box.path("full.sup"), [...DIALOGUE, "Good night."]);
  await mkvmerge("-o", [
    box.path("in.mkv"),
    ...["few.sup", "full.sup"].flatMap((name) => ["--language", "0:en", box.path(name)]),
  ]);
  await box.succeed("ocr in.mkv -o out.srt");
  expect(readFileSync(box.path("out.srt"), "utf8")).toContain("Good night.");
});
