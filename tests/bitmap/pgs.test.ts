import { expect, test } from "vitest";
import { MOST_CUES } from "../../shared/media/subtitles/bitmap/limits.ts";
import { decodePixels } from "../../shared/media/subtitles/bitmap/pixels.ts";
import { firstTrackItems, PALETTE, pgs, stripes, timesOf, tracksIn } from "../support/bitmaps.ts";

const [one, two, three] = [stripes(1), stripes(2, { x: 10, y: 20 }), stripes(3)];
const show = (time, ...objects) => ({ time, objects });
const again = ({ x, y }) => ({ x, y });
const faded = (time, alpha) => ({
  ...show(time, again(one)),
  palette: [PALETTE[0], [255, 255, 255, alpha], [0, 0, 0, alpha]],
});
const threeCues = [show(1, one), show(2), show(3, two), show(4), show(5, three), show(6)];

test.each([
  {
    name: "cues anywhere on the screen",
    sets: threeCues,
    times: [
      [1, 2],
      [3, 4],
      [5, 6],
    ],
  },
  {
    name: "a cue that replaces another",
    sets: [show(1, one), show(2, three), show(3)],
    times: [
      [1, 2],
      [2, 3],
    ],
  },
  { name: "a repeated display set", sets: [show(1, one), show(2, one), show(3)], times: [[1, 3]] },
  {
    name: "an acquisition point",
    sets: [show(1, one), { ...show(2, one), state: "acquisition" }, show(3)],
    times: [[1, 3]],
  },
  {
    name: "an object shown again after a gap",
    sets: [show(1, one), show(2), show(3, again(one)), show(4)],
    times: [
      [1, 2],
      [3, 4],
    ],
  },
  { name: "a last cue that nothing clears", sets: [show(1, one)], times: [[1, 6]] },
  {
    name: "an object that was never sent",
    sets: [show(1, again(one)), show(2), show(3, one), show(4)],
    times: ["damaged", [3, 4]],
  },
])("times of $name", async ({ sets, times }) => {
  expect(timesOf(await firstTrackItems(pgs(sets)))).toEqual(times);
});

test("two objects at once keep their places and forced flags", async () => {
  const [cue] = await firstTrackItems(pgs([show(1, one, { ...two, forced: true }), show(2)]));
  expect(cue.pictures).toMatchObject([
    { x: 200, y: 400, forced: false },
    { x: 10, y: 20, forced: true },
  ]);
  expect(cue.pictures.map(decodePixels)).toEqual([one.pixels, two.pixels]);
});

test("an object split over segments is joined", async () => {
  const wide = stripes(90, { width: 700 });
  const [cue] = await firstTrackItems(pgs([show(1, wide), show(2)], { segmentBytes: 50 }));
  expect(decodePixels(cue.pictures[0])).toEqual(wide.pixels);
});

test("a cropped object shows only its part", async () => {
  const object = {
    width: 3,
    height: 3,
    pixels: [0, 0, 0, 0, 1, 2, 0, 2, 1],
    crop: { x: 1, y: 1, width: 2, height: 9 },
  };
  const [cue] = await firstTrackItems(pgs([show(1, object), show(2)]));
  expect([...decodePixels(cue.pictures[0])]).toEqual([1, 2, 2, 1]);
});

test("a fade is one cue with the most opaque palette", async () => {
  const cues = await firstTrackItems(
    pgs([{ ...faded(1, 0), objects: [one] }, faded(1.1, 120), faded(1.2, 250), faded(3, 90), show(3.1)]),
  );
  expect(timesOf(cues)).toEqual([[1, 3.1]]);
  expect([...cues[0].pictures[0].palette.subarray(4, 8)]).toEqual([255, 255, 255, 250]);
});

test("cues share no buffer, so that each can be transferred", async () => {
  const cues = await firstTrackItems(pgs([show(1, one), show(2), show(3, again(one)), show(4)]));
  const buffers = cues.flatMap(({ pictures: [{ palette, pixels }] }) => [palette.buffer, pixels.data.buffer]);
  expect(new Set(buffers).size).toBe(4);
});

const whole = pgs(threeCues);
const second = pgs(threeCues.slice(0, 2)).length;
test.each([
  { name: "a cut", bytes: whole.subarray(0, -200), times: [[1, 2], [3, 4], "damaged"] },
  {
    name: "a hole",
    bytes: Buffer.concat([whole.subarray(0, second + 150), whole.subarray(second + 170)]),
    times: [[1, 2], "damaged", [5, 6]],
  },
  { name: "a lost start", bytes: Buffer.from(whole).fill(7, second, second + 40), times: [[1, 2], "damaged", [5, 6]] },
  {
    name: "a loss across two display sets",
    bytes: Buffer.from(whole).fill(7, second - 13, second + 40),
    times: [[1, 2], "damaged", [5, 6]],
  },
  { name: "garbage at the head", bytes: Buffer.from(whole).fill(7, 0, 40), times: ["damaged", [3, 4], [5, 6]] },
])("$name costs one cue", async ({ bytes, times }) => {
  expect(timesOf(await firstTrackItems(bytes))).toEqual(times);
});

test("a picture past the size limit is refused", async () => {
  const bytes = pgs([show(1, { width: 60_000, height: 60_000, pixels: [1] })]);
  await expect(firstTrackItems(bytes)).rejects.toMatchObject({ code: "refused" });
});

test("a track past the cue limit is refused", async () => {
  const lines = "timestamp: 00:00:01:000, filepos: 0\n".repeat(MOST_CUES + 1);
  await expect(tracksIn(Buffer.alloc(0), { idx: `id: en\n${lines}` })).rejects.toMatchObject({ code: "refused" });
});

test.each(["", "1\n00:00:01,000 --> 00:00:02,000\nText\n"])("%j is not a picture track", async (text) => {
  await expect(tracksIn(Buffer.from(text))).rejects.toMatchObject({ code: "not-video" });
});

test("reading stops when it is cancelled", async () => {
  await expect(firstTrackItems(whole, { signal: AbortSignal.abort() })).rejects.toMatchObject({ name: "AbortError" });
});
