import { writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { openBitmapTracks } from "../../shared/media/subtitles/bitmap/tracks.ts";
import { firstTrackItems, inflate, itemsOf, memorySource, shades, timesOf, tracksIn } from "../support/bitmaps.ts";
import { expectCleanFailure, sandbox } from "../support/cli.ts";
import { muxers, OBJECTS, RECIPES, TIMES } from "./muxed-files.ts";
import { withoutTables } from "./recordings.ts";
import { subpicture } from "./vobsub-files.ts";

const { film, ffmpeg, mkvmerge, recordings } = muxers();

function expectTheCues(cues, within = 0.0011) {
  expect(cues.map((cue) => cue.damaged)).toEqual(TIMES.map(() => undefined));
  for (const [index, { start, end, pictures }] of cues.entries()) {
    const { x, y, pixels } = OBJECTS[index];
    expect(Math.abs(start - TIMES[index][0])).toBeLessThan(within);
    expect(Math.abs(end - TIMES[index][1])).toBeLessThan(within);
    expect(pictures).toMatchObject([{ x, y }]);
    expect(shades(pictures[0]).join("")).toBe(pixels.join(""));
  }
}

test.each(RECIPES)("ffmpeg's $name has the cues of the .sup", async ({ name, args, codec, within }) => {
  const tracks = await tracksIn(ffmpeg(name, args));
  expect(tracks).toMatchObject([{ index: 1, codec }]);
  expectTheCues(await itemsOf(tracks[0]), within);
});

test.each([
  { name: "dvd.mp4", args: "-c:s dvdsub" },
  { name: "dvd.mkv", args: "-c:s dvdsub" },
  { name: "dvb.ts", args: "-c:s dvbsub" },
])("$name gives its language", async ({ name, args }) => {
  expect(await tracksIn(ffmpeg(name, args))).toMatchObject([{ language: "fra" }]);
});

test("WTV, and a transport stream that has lost its tables, have the cues of the .sup", async () => {
  for (const [name, bytes] of Object.entries(recordings())) {
    const tracks = await tracksIn(bytes);
    const codec = name.endsWith("m2ts") ? "hdmv_pgs_subtitle" : "dvb_subtitle";
    expect(tracks, name).toMatchObject([
      { index: 1, codec, language: name.startsWith("no-tables") ? undefined : "fra" },
    ]);
    expectTheCues(await itemsOf(tracks[0]));
  }
});

test("pictures that ffmpeg takes for data are not dropped in place", async () => {
  const box = sandbox();
  const whole = ffmpeg("whole.m2ts", "-c:s copy -c:v libx264 -preset ultrafast");
  writeFileSync(box.path("disc.m2ts"), withoutTables(whole, { stride: 192 }));
  const refused = await box.run("convert --in-place disc.m2ts --device any --container mkv");
  expectCleanFailure(refused, /cannot read subtitle stream 1, so it would be lost/);
});

test("a transport stream is read on after garbage", async () => {
  const bytes = ffmpeg("dvb.ts", "-c:s dvbsub");
  const at = 188 * 10;
  expectTheCues(
    await firstTrackItems(Buffer.concat([bytes.subarray(0, at), Buffer.alloc(1001, 9), bytes.subarray(at)])),
  );
});

test("clusters of unknown size are read", async () => {
  const bytes = ffmpeg("live.mkv", "-c:s copy -live 1");
  for (let at = bytes.indexOf("1f43b675", 0, "hex"); at >= 0; at = bytes.indexOf("1f43b675", at + 4, "hex")) {
    const width = Math.clz32(bytes[at + 4]) - 23;
    bytes.fill(0xff, at + 4, at + 4 + width)[at + 4] = 0xff >> (width - 1);
  }
  expectTheCues(await firstTrackItems(bytes));
});

test("a stripped header is put back, and a block's duration ends a cue that has no stop time", async () => {
  const element = (id, ...parts) => [...Buffer.from(id, "hex"), 0x40, parts.flat().length, ...parts.flat()];
  const [first, ...rest] = subpicture({ later: [] });
  const encoding = element("6d80", element("6240", element("5034", element("4254", 3), element("4255", first))));
  const entry = element(
    "ae",
    element("d7", 1),
    element("83", 0x11),
    element("86", ...Buffer.from("S_VOBSUB")),
    encoding,
  );
  const group = element("a0", element("a1", 0x81, 0, 50, 0, rest), element("9b", 0x1f, 0x40));
  const segment = element("18538067", element("1654ae6b", entry), element("1f43b675", element("e7", 200), group));
  expect(timesOf(await firstTrackItems(Buffer.from([...element("1a45dfa3"), ...segment])))).toEqual([[0.25, 8.25]]);
});

describe("files by mkvmerge", () => {
  test.each(["--compression 0:zlib", "--compression 0:none", "--no-cues", "--timestamp-scale 100000"])(
    "with %s",
    async (args) => {
      const [track] = await tracksIn(mkvmerge(`${args} --track-name 0:Signs --forced-track 0:1`));
      expect(track).toMatchObject({ index: 1, language: "fr-CA", title: "Signs", forced: true });
      expectTheCues(await itemsOf(track));
    },
  );

  test.each(["", "--disable-track-statistics-tags"])("the index spares reading the film %s", async (args) => {
    film("large.avi", "color=s=640x480:r=5:d=9", "rawvideo");
    const source = memorySource(mkvmerge(args, "large.avi"));
    expectTheCues(await itemsOf((await openBitmapTracks({ source, inflate }))[0]));
    expect(source.bytesRead / source.size).toBeLessThan(0.01);
  });

  // In an index entry, f7 81 02 names the second track, and f0 starts the block's position.
  test.each([
    { name: "leaves a block out", spoil: (bytes, entry) => bytes.writeUInt8(9, entry + 2) },
    {
      name: "points at the wrong place",
      spoil: (bytes, entry) => bytes.writeUInt8(1, bytes.indexOf(0xf0, entry + 6) + 2),
    },
  ])("an index that $name loses no cue", async ({ spoil }) => {
    const bytes = mkvmerge("");
    spoil(bytes, bytes.lastIndexOf("f78102f1", undefined, "hex"));
    expectTheCues(await firstTrackItems(bytes));
  });

  test("a file cut short gives the cues before the cut", async () => {
    const bytes = mkvmerge("--compression 0:none");
    const cut = bytes.subarray(0, bytes.lastIndexOf("0190003c", undefined, "hex") + 100);
    expect(timesOf(await firstTrackItems(cut))).toEqual([...TIMES.slice(0, 2), "damaged"]);
  });
});
