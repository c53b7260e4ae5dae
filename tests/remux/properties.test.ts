import { writeFileSync } from "node:fs";
import fc from "fast-check";
import { beforeAll, expect, test } from "vitest";
import { THOROUGH } from "../support/depth.ts";
import { ffmpeg, film, H264, mkvmerge } from "../support/films.ts";
import { expectSoundMatroska } from "../support/matroska-judges.ts";
import { packetsOf, remux, workFolder } from "./remux-files.ts";
import { all, blocksOf, expectRightStructure, IDS, readTree } from "./tree.ts";

const at = workFolder();
const CASES = Number(process.env.PLAYFIT_PROPERTY_RUNS ?? (THOROUGH ? 10 : 3));
const SOUNDS = ["ac3", "aac", "libopus", "flac", "libvorbis"];
const TEXTS = [SOUNDS.length + 1, SOUNDS.length + 2];
const ORDERED = `<?xml version="1.0"?><Chapters><EditionEntry><EditionFlagOrdered>1</EditionFlagOrdered>
<ChapterAtom><ChapterTimeStart>00:00:01</ChapterTimeStart><ChapterTimeEnd>00:00:03</ChapterTimeEnd><ChapterFlagHidden>1</ChapterFlagHidden></ChapterAtom>
</EditionEntry><EditionEntry><ChapterAtom><ChapterTimeStart>00:00:00</ChapterTimeStart></ChapterAtom></EditionEntry></Chapters>`;

beforeAll(async () => {
  const audio = SOUNDS.map((codec) => ({ codec }));
  await film(at("h264.mkv"), { seconds: 4, video: `${H264} -g 8 -bf 2`, audio, subtitles: [{}, { codec: "ass" }] });
  await ffmpeg("-i", [at("h264.mkv")], "-map 0 -c copy -c:v mpeg4 -g 8", [at("mpeg4.mkv")]);
  writeFileSync(at("editions.xml"), ORDERED);
  writeFileSync(at("font.ttf"), "Not much of a font");
});

const oneOf = (...options) => fc.constantFrom(...options);
const joined = (...parts) => fc.tuple(...parts).map((words) => words.filter(Boolean).join(" "));

/** The picture, and some of the other tracks in any order. */
const choices = fc.shuffledSubarray([...SOUNDS.map((_, index) => index + 1), ...TEXTS]).map((rest) => [0, ...rest]);

const byMkvmerge = joined(
  oneOf("", "--engage lacing_xiph", "--engage lacing_ebml", "--disable-lacing"),
  oneOf("", "--engage no_simpleblocks"),
  oneOf("", "--timestamp-scale 22675", "--timestamp-scale 100000", "--timestamp-scale 3000000"),
  oneOf("", "--no-cues", "--clusters-in-meta-seek", "--cluster-length 7"),
  oneOf("", "--chapters @editions.xml"),
  oneOf("", "--attach-file @font.ttf"),
  oneOf("@h264.mkv", "--compression -1:zlib @h264.mkv", "--compression 0:mpeg4_p2 @mpeg4.mkv"),
);

const byFfmpeg = joined(
  oneOf("-i @h264.mkv", "-i @mpeg4.mkv"),
  fc.constant("-map 0 -c copy"),
  oneOf("", "-write_crc32 0"),
  oneOf("", "-cluster_size_limit 3000", "-cluster_time_limit 100"),
  oneOf("", "-reserve_index_space 2000", "-live 1", "-output_ts_offset 3600"),
  oneOf("", "-attach @font.ttf -metadata:s:t mimetype=font/ttf"),
);

const words = (options) => options.split(" ").map((word) => (word.startsWith("@") ? at(word.slice(1)) : word));

async function expectSamePackets(source, tracks, judging?) {
  const result = await remux(source, at("result.mkv"), tracks);
  const [before, after] = await Promise.all([
    packetsOf(source),
    packetsOf(result),
    expectSoundMatroska(result, judging),
  ]);
  expect(after).toEqual(tracks.map((index) => before[index]));
  expectRightStructure(readTree(result));
  return readTree(result);
}

/** Each case starts six programs, so a failure is not shrunk. */
const options = (examples) => ({ seed: 17, numRuns: CASES + examples.length, endOnFailure: true, examples });
const EVERY_TRACK = [0, 7, 6, 5, 4, 3, 2, 1];

test("the kept packets and their times are those of a file that mkvmerge made", {
  timeout: 10_000 * CASES + 60_000,
}, async () => {
  const lacings = new Set();
  const property = fc.asyncProperty(byMkvmerge, choices, async (recipe, tracks) => {
    await mkvmerge("--deterministic 1 -o", [at("source.mkv")], words(recipe));
    // mpv cannot decode such a picture in mkvmerge's own file either.
    const result = await expectSamePackets(at("source.mkv"), tracks, { seeks: !recipe.includes("mpeg4_p2") });
    const source = readTree(at("source.mkv"));
    for (const id of [IDS.chapters, IDS.attachments]) {
      expect(all(result, id).map(({ data }) => data)).toEqual(all(source, id).map(({ data }) => data));
    }
    expect(all(result, IDS.info, "73a4")[0].data).toEqual(all(source, IDS.info, "73a4")[0].data);
    for (const { lacing } of blocksOf(result)) lacings.add(lacing);
  });
  const examples = [
    ["--chapters @editions.xml --attach-file @font.ttf --compression 0:mpeg4_p2 @mpeg4.mkv", EVERY_TRACK],
    ["--engage lacing_xiph --engage no_simpleblocks --no-cues --compression -1:zlib @h264.mkv", EVERY_TRACK],
  ];
  await fc.assert(property, options(examples));
  expect([...lacings].sort()).toEqual([0, 2, 4, 6]);
});

test("the kept packets and their times are those of a file that ffmpeg made", {
  timeout: 10_000 * CASES + 60_000,
}, async () => {
  const property = fc.asyncProperty(byFfmpeg, choices, async (recipe, tracks) => {
    await ffmpeg(words(recipe), [at("source.mkv")]);
    const result = await expectSamePackets(at("source.mkv"), tracks);
    const summed = new Set(all(result, IDS.cluster).map(({ children }) => children[0].id === IDS.crc));
    expect([...summed]).toEqual([!recipe.includes("-write_crc32 0")]);
  });
  await fc.assert(property, options([["-i @h264.mkv -map 0 -c copy -live 1", EVERY_TRACK]]));
});
