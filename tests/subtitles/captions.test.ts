import { expect, test } from "vitest";
import { carriedIn } from "../../shared/media/captions/carriage.ts";
import { decodeCaptions } from "../../shared/media/captions/decode.ts";
import { code, erase, letters, pause, popOn, rollUp } from "../support/captions.ts";

const bytes = (text) => [...Buffer.from(text, "latin1")];
const inFrames = (pairs, kind = 0) =>
  pairs.map(([first, second], at) => ({ time: at / 30, pairs: [{ kind, first, second }] }));
const texts = (packets) =>
  Object.fromEntries(decodeCaptions(packets).tracks.map(({ name, cues }) => [name, cues.map(({ text }) => text)]));

test.each([
  ["pop-on", [...popOn("ONE"), ...popOn("TWO"), ...erase()], { CC1: ["ONE", "TWO"] }],
  ["roll-up", ["ONE", "TWO", "THREE"].flatMap(rollUp), { CC1: ["ONE", "ONE\nTWO", "TWO\nTHREE"] }],
  [
    "paint-on at the top",
    [...code(0x14, 0x29), ...code(0x11, 0x40), ...letters("UP"), ...code(0x11, 0x60), ...letters("HERE")],
    { CC1: ["{\\an8}UP\nHERE"] },
  ],
  [
    "italics, a note and accents",
    popOn([...code(0x11, 0x37), ...code(0x11, 0x2e), ...letters("se~or U"), ...code(0x12, 0x24)]),
    { CC1: ["♪ <i>señor Ü</i>"] },
  ],
  ["two channels in a field", [...popOn("YES"), ...popOn("OUI", 0x1c)], { CC1: ["YES"], CC2: ["OUI"] }],
  ["guide data", [...rollUp("NEWS"), [0x01, 0x83], ...letters("Title"), [0x8f, 0x20]], { CC1: ["NEWS"] }],
  ["a page of text", [...code(0x14, 0x2a), ...letters("MENU"), ...popOn("HI")], { CC1: ["HI"] }],
  ["padding", pause(9), {}],
])("CEA-608: %s", (_, pairs, expected) => {
  expect(texts(inFrames(pairs))).toEqual(expected);
});

test("a caption shows from its swap to its erasure, in whatever order the frames are stored", () => {
  const packets = inFrames([...pause(23), ...popOn("HI"), ...pause(28), ...erase()]).reverse();
  expect(decodeCaptions(packets).tracks[0].cues).toEqual([{ start: 1, end: 2, text: "HI" }]);
});

function service(number, time, text) {
  const data = [(number << 5) | text.length, ...bytes(text), ...(text.length % 2 ? [0] : [])];
  const packet = [(data.length + 1) / 2, ...data];
  const pair = (_, at) => ({ kind: at === 0 ? 3 : 2, first: packet[at * 2], second: packet[at * 2 + 1] });
  return { time, pairs: Array.from({ length: packet[0] }, pair) };
}
const window = (visible) => `\x98${visible ? "\x20" : "\0"}\x46\0\x01\x1f\0`;

test("CEA-708 gives the services that say something else than CEA-608, and names those that it cannot read", () => {
  const packets = [
    ...inFrames(popOn("GOOD DAY")),
    service(1, 0, `${window(false)}Good day\x89\x01`),
    service(2, 0, `${window(false)}\x90\x05\x80Ol\xe9\x10\x25\r\x90\x05\0dos`),
    service(2, 1, "\x8b\x01"),
    service(2, 2, "\x8c\x01"),
    ...["a", "\rb", "\rc"].map((text, time) => service(3, time, window(true) + text)),
    service(4, 0, `${window(true)}\x18\xb0\xa1`),
  ];
  expect(texts(packets)).toEqual({
    CC1: ["GOOD DAY"],
    "service 2": ["<i>Olé…</i>\ndos"],
    "service 3": ["a", "a\nb", "b\nc"],
  });
  const { tracks, unreadable } = decodeCaptions(packets);
  expect([tracks[1].cues[0].start, tracks[1].cues[0].end, unreadable]).toEqual([1, 2, ["service 4"]]);
});

test.each([
  ["broadcast", "h264", "\x06\x04\xb5\0\x31GA94\x03\x42\xff\xfa\0\0\x03\xfc\xc8\x49\xff"],
  ["dvd", "mpeg2video", "\0\0\x01\xb2CC\x01\xf8\x82\xff\xc8\x49\0\0\x01"],
  ["cable", "mpeg2video", "\0\0\x01\xb2\x03\x81\x08\xac\x4e\x4a"],
])("captions are found in the %s form", (form, codec, units) => {
  const pairs = [{ kind: 0, first: 0xc8, second: 0x49 }];
  expect(carriedIn(Uint8Array.from(bytes(units)), codec)).toEqual({ form, pairs });
});
