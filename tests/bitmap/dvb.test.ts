import { expect, test } from "vitest";
import { dvbDisplays } from "../../shared/media/subtitles/bitmap/dvb.ts";
import { drawField } from "../../shared/media/subtitles/bitmap/dvb-pixels.ts";
import { cuesOf } from "../../shared/media/subtitles/bitmap/timeline.ts";
import { itemsOf, timesOf } from "../support/bitmaps.ts";

const packed = (bits) =>
  bits
    .replaceAll(" ", "")
    .match(/.{1,8}/g)
    .map((byte) => Number.parseInt(byte.padEnd(8, "0"), 2));
const run = (length, colour) => Array(length).fill(colour);

test.each([
  {
    name: "2-bit",
    depth: 2,
    data: [0x10, ...packed("11 001 001 10 0001 000001 000010 0001 01 000011 00000001 11 000000")],
    line: [3, ...run(4, 2), 0, 0, 0, ...run(13, 1), ...run(30, 3)],
  },
  {
    name: "4-bit",
    depth: 4,
    data: [
      0x11,
      ...packed("1001 00000001 00001001 0101 00001100 00001101 00001110 0001 0110 00001111 00000001 0111 00000000"),
    ],
    line: [9, 0, 0, 0, ...run(5, 5), 0, 0, 0, ...run(10, 6), ...run(26, 7)],
  },
  { name: "8-bit", depth: 8, data: [0x12, 200, 0, 2, 0, 0x83, 77, 0, 0], line: [200, 0, 0, 77, 77, 77] },
  { name: "2-bit, in a 4-bit region,", depth: 4, data: [0x10, ...packed("01 10 11 000000")], line: [7, 8, 15] },
  { name: "mapped 2-bit", depth: 4, data: [0x20, 0x04, 0x56, 0x10, ...packed("01 10 11 000000")], line: [4, 5, 6] },
])("a $name string is drawn", ({ depth, data, line }) => {
  const canvas = { width: line.length, height: 3, depth, pixels: new Uint8Array(line.length * 3).fill(99) };
  drawField(canvas, Uint8Array.from([...data, 0xf0, ...data, 0xf0]), 0, 0, false);
  expect([...canvas.pixels]).toEqual([...line, ...run(line.length, 99), ...line]);
});

test("a repeated page is one cue, placed in the display's window, that ends at its timeout", async () => {
  const segment = (type, ...body) => [0x0f, type, 0, 1, 0, body.length, ...body];
  const data = Uint8Array.from([
    ...segment(0x14, 0x08, 0x07, 0x7f, 0x04, 0x37, 0, 100, 7, 0, 0, 200, 4, 0),
    ...segment(0x10, 3, 0x04, 0, 0, 0, 10, 0, 20),
    ...segment(0x11, 0, 0x08, 0, 2, 0, 2, 0x04, 0, 0, 0, 0, 5, 0, 0, 0, 0),
    ...segment(0x12, 0, 0, 1, 0x81, 235, 128, 128, 55),
    ...segment(0x13, 0, 5, 0, 0, 4, 0, 0, 0x10, ...packed("01 10 000000"), 0xf0),
  ]);
  async function* packets() {
    yield* [1, 2].map((time) => ({ time, data }));
  }
  const cues = await itemsOf({ read: () => cuesOf(dvbDisplays(packets())) });
  expect(timesOf(cues)).toEqual([[1, 5]]);
  expect(cues[0]).toMatchObject({ screen: { width: 1920, height: 1080 }, pictures: [{ x: 110, y: 220 }] });
  expect([...cues[0].pictures[0].pixels.data]).toEqual([1, 2, 1, 2]);
  expect([...cues[0].pictures[0].palette.subarray(4, 8)]).toEqual([255, 255, 255, 200]);
});
