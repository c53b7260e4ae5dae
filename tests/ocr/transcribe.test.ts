import { expect, test } from "vitest";
import { transcribe } from "../../shared/media/ocr/learning/transcribe.ts";

const BASELINE = 100;
const [SMALL, TALL] = [22, 30];

/** One word whose glyphs an engine has labelled so. Each is a label, a height, and how far it reaches back. */
function wordOf(...marks) {
  const glyphs = marks.map(([, height, back = 0], id) => {
    const shape = { width: 20, height: height + 2, parts: 1 };
    return { kind: { id, zone: "letter", lean: 0 }, shape, x: id * 22 - back, y: BASELINE - height - 1, gap: 0 };
  });
  const winners = new Map(
    glyphs.map(({ kind }, at) => [kind, { label: marks[at][0], votes: 3, share: 1, confidence: 0.9, settled: true }]),
  );
  const line = { glyphs, baseline: BASELINE, size: TALL };
  const spacing = new Map(glyphs.slice(1).map((glyph) => [glyph, 0]));
  return transcribe([line], { winners, aligned: new Map() }, spacing, "eng")
    .get(line)
    .map(({ text }) => text)
    .join("");
}

const all = (text, height) => [...text].map((letter) => [letter, height]);

test.each([
  ["Were", [["w", TALL], ...all("ere", SMALL)]],
  ["ease", all("eaSe", SMALL)],
  ["читки", [...all("чит", SMALL), ["КИ", SMALL]]],
  ["SO", all("SO", TALL)],
])("%s takes its case from the height of its letters", (text, marks) => {
  expect(wordOf(...marks)).toBe(text);
});

test.each([
  ["at?", 20],
  ["at?.", 0],
])("a dot belongs to a question mark only if it lies under it: %s", (text, back) => {
  expect(wordOf(["a", SMALL], ["t?", TALL], [".", 4, back])).toBe(text);
});
