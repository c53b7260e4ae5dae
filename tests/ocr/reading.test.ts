import { readFileSync, writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { pgs, stripes } from "../support/bitmaps.ts";
import { expectCleanFailure, sandbox } from "../support/cli.ts";
import { oneIn, thorough } from "../support/depth.ts";
import { cuesIn, DIALOGUE, drawn, paletteOf, textsIn, writeSup } from "../support/drawn-text.ts";
import { film, mkvmerge } from "../support/films.ts";

async function read(texts, look, flags = "--language eng") {
  const box = sandbox();
  await writeSup(box.path("in.sup"), texts, look);
  const result = await box.succeed(`ocr in.sup -o out.srt ${flags}`.trim());
  return { ...result, box, texts: textsIn(box.path("out.srt")) };
}

async function readSets(sets) {
  const box = sandbox();
  writeFileSync(box.path("in.sup"), Buffer.isBuffer(sets) ? sets : pgs(sets));
  const result = await box.succeed("ocr in.sup -o out.srt --language eng");
  return { ...result, cues: cuesIn(readFileSync(box.path("out.srt"), "utf8")) };
}

oneIn(3).each([
  ["white", {}],
  ["yellow", { fill: [255, 255, 0] }],
  ["dark with a light outline", { fill: [32, 32, 32], outline: [255, 255, 255] }],
  ["boxed", { box: [0, 0, 0, 160] }],
  ["dark on a light box", { fill: [0, 0, 0], outline: [230, 230, 230], box: [230, 230, 230, 255] }],
  ["small", { size: 26 }],
  ["serif", { font: "DejaVu Serif" }],
])("%s text reads exactly, with capital I and small L in their places", async (_, look) => {
  const texts = ["It will fill Illinois", "I'll tell all I like.", "- Is it 11 or 10?\n- [ALL SILENT]"];
  expect((await read(texts, look)).texts).toEqual(texts);
});

oneIn(3).each([
  ["♪ Just a song ♪"],
  ["♫ Just a song ♫"],
  ["MAN: <i>Over here.</i>"],
  ["A word in <i>the middle</i> leans."],
  ['He said "no" and left...'],
  ["Open 24/7, and/or never."],
])("a track of the one cue %s reads so", async (text) => {
  expect((await read([text])).texts).toEqual([text]);
});

describe("times and places", () => {
  const palette = paletteOf();

  test("a sign and dialogue shown at once are two cues, the top one first", async () => {
    const [sign, speech] = await drawn(["Central Station", "Here we are."]);
    const { cues } = await readSets([{ time: 1, objects: [speech, { ...sign, y: 40 }], palette }, { time: 3.5 }]);
    const time = "00:00:01,000 --> 00:00:03,500";
    expect(cues).toEqual([
      { time, text: "{\\an8}Central Station" },
      { time, text: "Here we are." },
    ]);
  });

  test("a fade is one cue, from its first showing to the clear", async () => {
    const [{ pixels, ...placed }] = await drawn(["Fading words"]);
    const steps = [120, 255, 120, 20].map((alpha, at) => ({
      time: 1.1 + at * 0.4,
      objects: [placed],
      palette: paletteOf({ alpha }),
    }));
    const { cues } = await readSets([
      { time: 1, objects: [{ ...placed, pixels }], palette: paletteOf({ alpha: 20 }) },
      ...steps,
      { time: 3 },
    ]);
    expect(cues).toEqual([{ time: "00:00:01,000 --> 00:00:03,000", text: "Fading words" }]);
  });

  test("a dim line beside a white one in the same picture is read too", async () => {
    const [object] = await drawn(["White speaker\nNavy speaker"]);
    const lower = (index, at) => (index > 0 && at > object.pixels.length * 0.58 ? index + 16 : index);
    const both = [...palette, ...paletteOf({ fill: [0, 0, 128] }).slice(1)];
    const { cues } = await readSets([
      { time: 1, objects: [{ ...object, pixels: object.pixels.map(lower) }], palette: both },
      { time: 2 },
    ]);
    expect(cues.map((cue) => cue.text)).toEqual(["White speaker\nNavy speaker"]);
  });

  test("a cue away from the centre keeps its own times", async () => {
    const { box } = await read(["One", "Two", "Three"], { change: (at) => (at === 1 ? { x: 0, y: 500 } : {}) });
    expect(cuesIn(readFileSync(box.path("out.srt"), "utf8"))).toEqual(
      ["One", "Two", "Three"].map((text, at) => ({
        text,
        time: `00:00:0${2 * at + 1},000 --> 00:00:0${2 * at + 2},000`,
      })),
    );
  });

  test("a cut track gives the cues that are whole, and counts the other", async () => {
    const objects = await drawn(["First line", "Second line"]);
    const whole = pgs(
      objects.flatMap((object, at) => [{ time: at * 2, objects: [object], palette }, { time: at * 2 + 1 }]),
    );
    const { cues, unread } = await readSets(whole.subarray(0, Math.round(whole.length * 0.8)));
    expect([cues.map((cue) => cue.text), unread.length]).toEqual([["First line"], 1]);
  });
});

thorough("most of a long track is read by look-up, and no worse than by the engine alone", async () => {
  const words = DIALOGUE.join(" ")
    .toLowerCase()
    .match(/[a-z]{2,}/g);
  const texts = Array.from({ length: 60 }, (_, cue) =>
    Array.from({ length: 7 }, (_, at) => words[(cue * (at + 3) + at * at) % words.length]).join(" "),
  );
  const { texts: got, glyphs, recognisedGlyphs, box } = await read(texts);
  expect(got).toEqual(texts);
  expect(recognisedGlyphs).toBeLessThan(glyphs / 2);
  expect((await box.succeed("ocr in.sup -o all.srt --language eng --no-ocr-glyph-cache")).recognisedGlyphs).toBe(
    glyphs,
  );
});

test("a doubtful cue is reported with its glyph, and one correction applies to the whole track", async () => {
  const { doubtful, confidences, box } = await read(["We all ☂ it", DIALOGUE[0], "They ☂ it too"]);
  expect([doubtful.map((cue) => cue.number), confidences.length]).toEqual([[1, 3], 3]);
  await box.succeed(`ocr in.sup -o fixed.srt --language eng --correct ${doubtful[0].glyph}=☂`);
  expect(textsIn(box.path("fixed.srt"))).toEqual(["We all ☂ it", DIALOGUE[0], "They ☂ it too"]);
});

oneIn(3).each([
  ["eng", DIALOGUE],
  [
    "deu",
    [
      "Ich hätte nie gedacht, dass wir so weit kommen.",
      "Wo hast du die Schlüssel hingelegt?",
      "Es ist spät, und der letzte Zug ist weg.",
    ],
  ],
  [
    "fra",
    [
      "Je n'aurais jamais cru que nous irions si loin.",
      "Où est-ce que tu as mis les clés ?",
      "Il est tard, et le dernier train est déjà parti.",
    ],
  ],
  [
    "spa",
    [
      "Nunca pensé que llegaríamos tan lejos.",
      "¿Dónde has puesto las llaves, señor?",
      "Es tarde y el último tren ya se ha ido.",
    ],
  ],
  ["spa", ["¿Qué pasa?", "¡Vámonos ya!"]],
  ["rus", ["Я не думал, что мы зайдем так далеко.", "Куда ты положил ключи?", "Уже поздно, и последний поезд ушел."]],
])("an untagged track in %s is detected and read", async (language, texts) => {
  expect(await read(texts, {}, "")).toMatchObject({ language, languageDetected: true, texts });
});

thorough("a short track takes no language from the model that reads it, and keeps its own accents", async () => {
  const texts = ["Förlåt, älskling.", "Vi möts på söndag."];
  expect(await read(texts, {}, "")).toMatchObject({ language: "und", languageDetected: false, readAs: "deu", texts });
});

test("foreign letters in an English track are read from their shapes, and Al is in doubt where it may be AI", async () => {
  const foreign = ["Zoë and Müller had a piña colada in São Paulo.", "Her naïve fiancé had déjà vu at the façade."];
  const texts = [...DIALOGUE, ...foreign, "Ian and McIntyre weigh 180 lbs.", "We asked Al."];
  // As in Arial, the two letters are drawn alike.
  const drawnAlike = texts.map((text) => text.replaceAll("l", "I"));
  const result = await read(drawnAlike, {});
  expect(result.texts).toEqual(texts);
  expect(result.doubtful.map(({ text }) => text)).toContain("We asked Al.");
  expect(result.confidences.slice(0, DIALOGUE.length).every((confidence) => confidence >= 0.6)).toBe(true);
});

thorough("ASS and WebVTT keep italics and the top, and forced cues can be a file of their own", async () => {
  const { box } = await read(["<i>Far above</i>", "Forced here"], {
    change: (at) => (at === 0 ? { y: 20 } : { forced: true }),
  });
  await box.succeed("ocr in.sup -o out.ass --ocr-split-forced");
  await box.succeed("ocr in.sup -o out.vtt");
  await box.succeed("ocr in.sup -o only.srt --forced-only");
  const text = (name) => readFileSync(box.path(name), "utf8");
  expect(text("out.ass")).toContain("0:00:01.00,0:00:02.00,Default,,0,0,0,,{\\an8}{\\i1}Far above{\\i0}");
  expect(text("out.vtt")).toContain("00:00:01.000 --> 00:00:02.000 line:0\n<i>Far above</i>");
  expect([text("out.forced.ass").match(/Dialogue.*/g), textsIn(box.path("only.srt"))]).toEqual([
    [expect.stringContaining("Forced here")],
    ["Forced here"],
  ]);
});

thorough("a film's track is chosen by language or by index", async () => {
  const box = sandbox();
  await Promise.all([
    film(box.path("base.mkv")),
    writeSup(box.path("en.sup"), ["Good morning"]),
    writeSup(box.path("de.sup"), ["Schöne Grüße"]),
  ]);
  await mkvmerge("-o", [
    box.path("in.mkv"),
    box.path("base.mkv"),
    "--language",
    "0:en",
    box.path("en.sup"),
    "--language",
    "0:de",
    box.path("de.sup"),
  ]);
  for (const [flags, text] of [
    ["", "Good morning"],
    [" --language German", "Schöne Grüße"],
    [" --track 3", "Schöne Grüße"],
  ]) {
    await box.succeed(`ocr in.mkv -o out.srt --overwrite${flags}`);
    expect(textsIn(box.path("out.srt"))).toEqual([text]);
  }
  expectCleanFailure(
    await box.run("ocr in.mkv -o new.srt --track 1"),
    /--track with one of 2 \(PGS, English\), 3 \(PGS, German\)/,
  );
  expectCleanFailure(await box.run("ocr in.mkv -o out.srt"), /already exists/);
  expectCleanFailure(await box.run("ocr base.mkv -o new.srt"), /no picture subtitles/);
});

test.each([
  [
    "a blank track",
    "in.sup",
    pgs([{ time: 1, objects: [{ ...stripes(1), pixels: new Uint8Array(64 * 16) }] }, { time: 2 }]),
    /came out blank/,
  ],
  ["an empty file", "in.sup", "", /empty|not a/i],
  ["an .idx alone", "in.idx", "# VobSub index file, v7", /\.sub is missing/],
])("%s is a failure, and nothing is written", async (_, name, content, message) => {
  const box = sandbox();
  writeFileSync(box.path(name), content);
  expectCleanFailure(await box.run(`ocr ${name} -o out.srt`), message);
  expect(box.files()).toEqual([name]);
});

test("a text subtitle file is converted, whatever its encoding", async () => {
  const box = sandbox();
  writeFileSync(box.path("in.srt"), Buffer.from("1\r\n00:00:01,000 --> 00:00:02,000\r\nDéjà vu, garçon\r\n", "latin1"));
  expect(await box.succeed("ocr in.srt -o out.srt")).toMatchObject({ cues: 1, encoding: "windows-1252" });
  expect(textsIn(box.path("out.srt"))).toEqual(["Déjà vu, garçon"]);
});
