import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { muxers, RECIPES, SUP } from "../bitmap/muxed-files.ts";
import { subFile, subpicture } from "../bitmap/vobsub-files.ts";
import { seedFilms } from "../scan/films.ts";
import { SMALL_FILES } from "../subtitles/fixtures.ts";
import { THOROUGH } from "../support/depth.ts";
import { SMALL_GUIDE } from "../sync/small-guide.ts";
import { bundleWorker, fuzz } from "./harness.ts";

// PLAYFIT_FUZZ_SECONDS makes a long run from a new seed. A fault prints the variables that replay it, and
// PLAYFIT_FUZZ_ONLY='name#' runs one target.

const seconds = Number(process.env.PLAYFIT_FUZZ_SECONDS ?? 0);
const seed = process.env.PLAYFIT_FUZZ_SEED ?? (seconds ? Date.now() : 1);
const only = process.env.PLAYFIT_FUZZ_ONLY;
const folder = mkdtempSync(join(tmpdir(), "playfit-test-"));
const { ffmpeg, film, mkvmerge, recordings } = muxers();
const LACINGS = [
  "--engage lacing_xiph",
  "--engage lacing_ebml --engage no_simpleblocks --generate-chapters interval:4s",
];
let worker = "";

beforeAll(async () => {
  worker = await bundleWorker(join(folder, "bundle"));
});
afterAll(() => rmSync(folder, { recursive: true }));

test("every parser reads or refuses mutated input, in bounded time and memory", {
  timeout: 300_000 + seconds * 2000,
}, async () => {
  const videos = [
    ...RECIPES.map(({ name, args }) => ffmpeg(name, `-fflags +bitexact ${args}`)),
    mkvmerge("--deterministic 1 --compression 0:zlib"),
    ...Object.values(recordings()),
  ];
  // With a checksum, hardly any mutation of a header would get further than that.
  const headers = [
    mkvmerge("--deterministic 1 --title A"),
    ...[
      ["plain.mkv", "-c:s copy -write_crc32 0"],
      ["first.mp4", "-c:s dvdsub -movflags +faststart"],
      ["keys.mp4", "-c:s dvdsub -movflags +use_metadata_tags"],
      ["last.mov", "-sn"],
    ].map(([name, args]) => ffmpeg(name, `-fflags +bitexact -t 2 -metadata title=A -metadata comment=B ${args}`)),
  ];
  film("sound.mka", "sine=d=1:r=8000", "mpeg4 -c:a libvorbis");
  const matroska = [
    headers[0],
    headers[1],
    ...LACINGS.map((options) => mkvmerge(`--deterministic 1 ${options} --attach-file cues.sup`, "sound.mka film.mkv")),
    ffmpeg("live.mkv", "-fflags +bitexact -c:s copy -live 1"),
  ];
  const given = {
    matroska,
    folder,
    videos,
    headers,
    scanned: await seedFilms(folder),
    sup: SUP,
    sub: subFile(subpicture(), 20),
    texts: SMALL_FILES,
    guide: SMALL_GUIDE,
  };
  const { targets, inputs, faults } = await fuzz(worker, { given, seed, seconds, only, depth: THOROUGH ? 10 : 1 });
  if (seconds) console.log(`${inputs} inputs to ${targets} targets, from seed ${seed}`);
  expect(faults).toEqual([]);
  expect(inputs).toBeGreaterThan(0);
});

test("a planted throw, hang and blow-up are each caught, and can be replayed", async () => {
  const options = { planted: true, seed: 1, keepIn: folder };
  const faultsOf = async (more) => (await fuzz(worker, { ...options, ...more })).faults;
  const [thrown] = await faultsOf({ only: "throw#" });
  expect(thrown.problem).toMatch(/^TypeError/);
  expect(await faultsOf({ only: /'(.*)'/.exec(thrown.replay)[1] })).toEqual([thrown]);
  expect(await faultsOf({ only: "hang#", deadlineMs: 200 })).toMatchObject([{ problem: "It hangs." }]);
  expect(await faultsOf({ only: "blow-up#" })).toMatchObject([{ problem: "It takes too much memory." }]);
});
