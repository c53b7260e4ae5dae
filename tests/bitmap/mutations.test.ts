import fc from "fast-check";
import { expect, test } from "vitest";
import { PlayfitError } from "../../shared/errors.ts";
import { LONGEST_SIDE } from "../../shared/subtitles/bitmap/limits.ts";
import { decodePixels } from "../../shared/subtitles/bitmap/pixels.ts";
import { openBitmapTracks } from "../../shared/subtitles/bitmap/tracks.ts";
import { inflate, memorySource } from "../support/bitmaps.ts";
import { hasMkvmerge, muxers, RECIPES, SUP } from "./muxed-files.ts";
import { subFile, subpicture } from "./vobsub-files.ts";

const { ffmpeg, mkvmerge } = muxers();
const RUNS = { seed: 20_261, numRuns: Number(process.env.PLAYFIT_MUTATIONS ?? 120) };
const IDX =
  "size: 720x480\npalette: 000000, ffffff\nid: en, index: 0\ndelay: 00:00:01:000\ntimestamp: 00:00:01:000, filepos: 0";

const changes = fc.array(
  fc.record({
    kind: fc.constantFrom("write", "write", "write", "write", "insert", "remove", "cut"),
    // Headers and indexes lie at the ends of a file.
    zone: fc.constantFrom("head", "tail", "anywhere", "anywhere"),
    place: fc.noBias(fc.nat()),
    bytes: fc.array(fc.oneof(fc.constantFrom(0, 0x7f, 0x80, 0xff), fc.nat(255)), { minLength: 1, maxLength: 6 }),
  }),
  { minLength: 1, maxLength: 8 },
);

function mutated(original, list) {
  return list.reduce((file, { kind, zone, place, bytes }) => {
    const distance = place % (Math.min(zone === "anywhere" ? Infinity : 1000, file.length) + 1);
    const at = zone === "tail" ? file.length - distance : distance;
    const rest = kind === "cut" ? file.length : at + (kind === "insert" ? 0 : bytes.length);
    return Buffer.concat([file.subarray(0, at), Buffer.from(kind === "remove" ? [] : bytes), file.subarray(rest)]);
  }, original);
}

async function readEverything(bytes, idx) {
  const source = memorySource(bytes);
  try {
    for (const track of await openBitmapTracks({ source, idx, inflate })) {
      for await (const { start, end, pictures } of track.read()) {
        if (pictures) expect(start >= 0 && end > start && Number.isFinite(end)).toBe(true);
        for (const picture of pictures ?? []) {
          expect(Math.max(picture.width, picture.height)).toBeLessThanOrEqual(LONGEST_SIDE);
          expect(decodePixels(picture).length).toBe(picture.width * picture.height);
        }
      }
    }
  } catch (error) {
    if (!(error instanceof PlayfitError)) throw error;
  }
  expect(source.bytesRead).toBeLessThanOrEqual(bytes.length * 50);
}

test.each([
  { name: ".sup", make: () => SUP },
  { name: ".sub", make: () => subFile(subpicture(), 20), idx: IDX },
  ...RECIPES.map(({ name, args }) => ({ name, make: () => ffmpeg(name, args) })),
  ...(hasMkvmerge ? [{ name: "compressed MKV", make: () => mkvmerge("--compression 0:zlib") }] : []),
])("a mutated $name is read or refused", { timeout: 60_000 }, async ({ make, idx }) => {
  const original = make();
  await fc.assert(
    fc.asyncProperty(changes, (list) => readEverything(mutated(original, list), idx)),
    RUNS,
  );
});

test("a mutated .idx is read or refused", async () => {
  const read = (list) => readEverything(subFile(subpicture()), mutated(Buffer.from(IDX), list).toString());
  await fc.assert(fc.asyncProperty(changes, read), RUNS);
});
