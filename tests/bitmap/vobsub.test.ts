import { expect, test } from "vitest";
import { decodePixels } from "../../shared/media/subtitles/bitmap/pixels.ts";
import { firstTrackItems, itemsOf, timesOf, tracksIn } from "../support/bitmaps.ts";
import { subFile, subpicture } from "./vobsub-files.ts";

const PALETTE = "palette: 000000, ff0000, 00ff00, 0000ff";
const AT_ONE = "id: en, index: 0\ntimestamp: 00:00:01:000, filepos: 000000000";
const read = (unit, idx = `${PALETTE}\n${AT_ONE}`, partBytes = 2000) =>
  firstTrackItems(subFile(unit, partBytes), { idx });
const colours = ([cue]) => [...cue.pictures[0].palette.subarray(0, 16)];

test("a unit split over packets is joined", async () => {
  const cues = await read(subpicture(), undefined, 7);
  expect(timesOf(cues)).toEqual([[1, 3.56]]);
  expect(cues[0].pictures).toMatchObject([{ x: 16, y: 32, width: 4, height: 2, forced: false }]);
  expect([...decodePixels(cues[0].pictures[0])]).toEqual([0, 1, 2, 3, 3, 3, 3, 3]);
});

test("a forced start marks the picture", async () => {
  expect((await read(subpicture({ start: 0 })))[0].pictures[0].forced).toBe(true);
});

test("a fade keeps its most opaque step", async () => {
  const cues = await read(
    subpicture({
      alphas: [0x11, 0x10],
      later: [
        [10, 4, 0xff, 0xf0],
        [200, 4, 0x22, 0x20],
        [225, 2],
      ],
    }),
  );
  expect(timesOf(cues)).toEqual([[1, 3.56]]);
  expect(colours(cues)).toEqual([0, 0, 0, 0, 255, 0, 0, 255, 0, 255, 0, 255, 0, 0, 255, 255]);
});

test("custom colours replace the cue's own", async () => {
  const custom = "custom colors: ON, tridx: 0100, colors: 010101, 020202, 030303, 040404";
  expect(colours(await read(subpicture(), `${PALETTE}\n${custom}\n${AT_ONE}`))).toEqual([
    1, 1, 1, 255, 2, 2, 2, 0, 3, 3, 3, 255, 4, 4, 4, 255,
  ]);
});

test("without a stop time, a cue lasts until the next, and five seconds at most", async () => {
  const idx = `${AT_ONE}\ntimestamp: 00:00:03:000, filepos: 0\ntimestamp: 00:01:00:000, filepos: 0`;
  expect(timesOf(await read(subpicture({ later: [] }), idx))).toEqual([
    [1, 3],
    [3, 8],
    [60, 65],
  ]);
});

test("an index is read in any letter case and with any line ends, with its delays and languages", async () => {
  const stamp = "TimeStamp: 00:00:01:000, FilePos: 0";
  const idx = [
    "LANGIDX: 1",
    "ID: EN, INDEX: 0",
    "DELAY: 00:00:10:000",
    "Delay: -00:00:00:500",
    stamp,
    "id: de, index: 1",
    stamp,
  ].join("\r");
  const tracks = await tracksIn(subFile(subpicture()), { idx });
  expect(tracks).toMatchObject([
    { index: 0, language: "en", default: false },
    { index: 1, language: "de", default: true },
  ]);
  expect(timesOf((await Promise.all(tracks.map(itemsOf))).flat())).toEqual([
    [10.5, 13.06],
    [1, 3.56],
  ]);
});

test("entries past the end of the .sub, and unreadable ones, are counted", async () => {
  const idx = `${AT_ONE}\ntimestamp: 00:00:09:000, filepos: 8000\ntimestamp: ?`;
  expect(timesOf(await read(subpicture(), idx))).toEqual([[1, 3.56], "damaged", "damaged"]);
});
