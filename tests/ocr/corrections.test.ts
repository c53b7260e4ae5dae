import { expect, test } from "vitest";
import {
  correctedCues,
  cuesWithGlyph,
  glyphBehindEdit,
  isDoubtful,
  NO_CORRECTIONS,
  withText,
} from "../../shared/media/ocr/corrections.ts";

const glyphOf = (letter) => letter.codePointAt(0);

/** Each letter is a glyph of its own shape, and a zero is in doubt. */
function cue(text, more = {}) {
  const tokensOf = (line) =>
    line.split(" ").flatMap((word) =>
      [...word].map((letter, at) => ({
        text: letter,
        glyph: glyphOf(letter),
        startsWord: at === 0,
        italic: false,
        confidence: letter === "0" ? 0.3 : 0.9,
      })),
    );
  return { start: 1, end: 2, forced: false, top: false, lines: text ? text.split("\n").map(tokensOf) : [], ...more };
}

const ZERO = glyphOf("0");
const reading = { cues: [cue("G0 on"), cue("N0\nway", { top: true }), cue("")] };
const AS_READ = ["G0 on", "{\\an8}N0\nway"];

test.each([
  [{}, AS_READ, [0, 1, 2]],
  [{ glyphs: { [ZERO]: "o" } }, ["Go on", "{\\an8}No\nway"], [2]],
  [{ glyphs: { [ZERO]: "" } }, ["G on", "{\\an8}N\nway"], [2]],
  [{ glyphs: { [ZERO]: "o" }, texts: { 0: "G0!" } }, ["G0!", "{\\an8}No\nway"], [2]],
  [{ texts: { 1: " No \r\n\r\n way\n" } }, ["G0 on", "{\\an8}No\nway"], [0, 2]],
  [{ texts: { 0: "", 1: " " } }, [], [2]],
  [{ texts: { 2: "Typed in" } }, [...AS_READ, "Typed in"], [0, 1]],
  [{ accepted: [0, 2] }, AS_READ, [1]],
  [{ texts: { 9: "No such cue" }, glyphs: { 1: "x" }, accepted: [9] }, AS_READ, [0, 1, 2]],
])("%j gives %j, and leaves %j in doubt", (corrections, texts, doubtful) => {
  const cues = correctedCues(reading, { ...NO_CORRECTIONS, ...corrections });
  expect(withText(cues).map(({ text }) => text)).toEqual(texts);
  expect(cues.flatMap((each, number) => (isDoubtful(each) ? number : []))).toEqual(doubtful);
});

test.each([
  ["G0 on", "Go on", { glyph: ZERO, from: "0", to: "o" }],
  ["N0\nway", "No\nway", { glyph: ZERO, from: "0", to: "o" }],
  ["a0b", "ax0b", { glyph: ZERO, from: "0", to: "x0" }],
  ["com", "corn", { glyph: glyphOf("m"), from: "m", to: "rn" }],
  ["G0 n0w", "Go now", { glyph: ZERO, from: "0", to: "o" }],
  ["G0 n0w", "G0 now", { glyph: ZERO, from: "0", to: "o" }],
  ["G00d\nn0w", "Go0d\nnow", { glyph: ZERO, from: "0", to: "o" }],
  ["G0 n0w", "Go new", undefined],
  ["G0 on", "G0 on", undefined],
  ["G0 on", "Go in", undefined],
  ["G0 on", "G0on", undefined],
  ["G0 on", "G on", undefined],
  ["G0 on", "Going on", undefined],
  ["", "Typed", undefined],
])("the edit of %j to %j comes from %j", (read, typed, glyph) => {
  expect(glyphBehindEdit(cue(read, { top: true }), typed)).toEqual(glyph);
});

test("a glyph counts once for each cue that has it", () => {
  expect(cuesWithGlyph({ cues: [cue("00\n0"), cue("o"), cue("a\n0")] }, ZERO)).toBe(2);
});
