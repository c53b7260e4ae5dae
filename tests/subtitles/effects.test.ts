import { expect, test } from "vitest";
import { cuesOfAssPackets } from "../../shared/media/subtitles/ass.ts";
import { readSubtitles } from "../../shared/media/subtitles/read.ts";

/** Arial's widths, in thousandths of an em. */
const WIDTHS = { 222: "ijl", 278: " ft", 333: "r", 500: "cksvxyz", 667: "SK", 722: "w", 833: "mM" };
const widthOf = (text) =>
  [...text].reduce(
    (sum, letter) => sum + 0.06 * (Object.keys(WIDTHS).find((key) => WIDTHS[key].includes(letter)) ?? 556),
    0,
  );

/** Each piece of a line with the place of its middle, as a karaoke template finds it. `|` parts the syllables. */
function laidOut(line, pieces = /\S/g) {
  return [...line.matchAll(pieces)].map(({ 0: text, index }, at) => {
    const left = 400 + widthOf(line.slice(0, index).replaceAll("|", ""));
    return { text, at, left, x: Math.round(left + widthOf(text) / 2) };
  });
}

const event = (start, end, text, effect = "") => ({ start, end, text, effect });
const pos = (x, y, text) => `{\\an5\\pos(${x},${y})}${text}`;
const steps = (count) => Array.from({ length: count }, (_, at) => at);
const karaoke = (line, from) =>
  laidOut(line, /[^ |]+/g).flatMap(({ text, x, at }) => [
    event(from + at * 0.03, from + 0.3 + at * 0.03, `{\\move(${x + 90},${20 + at * 7},${x},80)}${text}`, "fx"),
    event(from + 0.3 + at * 0.03, from + 3, pos(x, 80, text), "fx"),
    event(from + 1 + at * 0.2, from + 1.2 + at * 0.2, pos(x, 70 - at, text), "fx"),
    event(from + 3, from + 3.4, `{\\move(${x},80,${x - 50},${150 + at * 3})}${text}`, "fx"),
    event(from + 1, from + 2, pos(x + at, 40 + at * 11, "*"), "fx"),
  ]);

const CASES = {
  "letters, in layers with a shadow": [
    laidOut("Morning light will follow").flatMap(({ text, x }) =>
      [0, 0, 3].map((by) => event(1, 3, pos(x + by, 80 + by, text))),
    ),
    ["Morning light will follow"],
  ],
  "letters placed by their left edge, last first": [
    laidOut("Still waiting for me")
      .map(({ text, left }) => event(1, 3, pos(left, 80, text)))
      .reverse(),
    ["Still waiting for me"],
  ],
  "letters at even steps that appear one by one": [
    [..."so little time"].map((text, at) => event(1 + at / 10, 4, pos(100 + at * 45, 80, text))),
    ["so little time"],
  ],
  "letters that each show only for a moment": [
    laidOut("good night").map(({ text, x, at }) => event(1 + at / 5, 1.2 + at / 5, pos(x, 80, text))),
    ["good night"],
  ],
  "syllables that fly in and out, with sparks": [
    [...karaoke("ki|mi no na|ma|e", 1), ...karaoke("so|ra wo mi|te", 4.1)],
    ["kimi no namae", "sora wo mite"],
  ],
  words: [
    laidOut("under the same stars", /\S+/g).map(({ text, x }) => event(1, 3, pos(x, 80, text))),
    ["under the same stars"],
  ],
  "two rows": [
    ["first row", "second row"].flatMap((row, y) =>
      laidOut(row).map(({ text, x }) => event(1, 3, pos(x, 80 + y * 70, text))),
    ),
    ["first row", "second row"],
  ],
  "letters that bob, one after another": [
    laidOut("up and down").map(({ text, x, at }) => event(1 + at / 10, 4, pos(x, 80 + (at % 3) * 4, text))),
    ["up and down"],
  ],
  "letters that ride a wave, frame by frame": [
    steps(30).flatMap((frame) =>
      laidOut("on the open sea").map(({ text, x, at }) =>
        event(
          1 + frame * 0.04,
          1.04 + frame * 0.04,
          pos(x, Math.round(80 + 25 * Math.sin((frame + at * 3) / 6)), text),
          "fx",
        ),
      ),
    ),
    ["on the open sea"],
  ],
  "a column": [[..."君の名前"].map((text, at) => event(1, 3, pos(90, 100 + at * 60, text))), ["君の名前"]],
  "a curve": [[..."Bakery"].map((text, at) => event(1, 3, pos(at * 40, 100 + at * at * 3, text))), ["Bakery"]],
  "letters at random places and times": [
    [..."abcdefgh"].map((text, at) => event(1 + at / 10, 3 + at / 10, pos(at * 97, 900 - at * 83, text))),
    [],
  ],
  "signs that move frame by frame": [
    steps(50).flatMap((at) =>
      ["Tokyo Station", "Exit"].map((text, row) =>
        event(1 + at * 0.04, 1.04 + at * 0.04, pos(at * 3, 500 + row * 90 + at, text)),
      ),
    ),
    ["Tokyo Station", "Exit"],
  ],
  "a typewriter": [
    steps(7).map((at) => event(1 + at / 10, 1.1 + at / 10, pos(9, 9, "Day one".slice(0, at + 1)))),
    ["Day one"],
  ],
  "dialogue and signs of one letter": [
    [
      event(1, 2, "I"),
      event(2, 3, "No!"),
      event(3, 4, "No!"),
      event(5, 6, pos(9, 9, "A")),
      event(7, 8, pos(99, 9, "B")),
      event(9, 10, pos(200, 9, "C")),
    ],
    ["I", "No!", "No!", "A", "B", "C"],
  ],
};

test.each(Object.entries(CASES))("ASS with %s becomes lines of text", (_, [events, texts]) => {
  const all = [...events, event(20, 21, "Hurry up")];
  const clock = (seconds) => `0:00:${seconds.toFixed(2).padStart(5, "0")}`;
  const lines = all.map(
    ({ start, end, text, effect }) => `Dialogue: 0,${clock(start)},${clock(end)},Song,,0,0,0,${effect},${text}`,
  );
  const { cues } = readSubtitles(Buffer.from(`[Script Info]\n[Events]\n${lines.join("\n")}`));
  expect(cues.map(({ text }) => text)).toEqual([...texts, "Hurry up"]);
  const packets = all.map(({ start, end, text, effect }, at) => ({
    start,
    end,
    text: `${at},0,Song,,0,0,0,${effect},${text}`,
  }));
  expect(cuesOfAssPackets(packets).flatMap(({ text }) => text || [])).toEqual([...texts, "Hurry up"]);
});
