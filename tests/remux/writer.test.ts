import { readFileSync, writeFileSync } from "node:fs";
import { zip } from "es-toolkit";
import { beforeAll, expect, test } from "vitest";
import { remuxMatroska } from "../../shared/media/containers/remux/remux.ts";
import { UnusualFile } from "../../shared/media/containers/unusual.ts";
import { memorySource } from "../support/bitmaps.ts";
import { ffmpeg, film, H264, identify, mkvmerge, probe, srt } from "../support/films.ts";
import { expectSoundMatroska } from "../support/matroska-judges.ts";
import { added, packetsOf, remux, run, workFolder } from "./remux-files.ts";
import { all, blocksOf, expectRightStructure, IDS, leaf, number, readTree, text, writeTree } from "./tree.ts";

const at = workFolder();
const [byFfmpeg, byMkvmerge, result] = ["ffmpeg.mkv", "mkvmerge.mkv", "result.mkv"].map(at);

beforeAll(async () => {
  const audio = [{ language: "eng" }, { codec: "aac", language: "ger" }];
  await film(byFfmpeg, { seconds: 4, video: `${H264} -g 8 -bf 2`, audio, subtitles: [{}] });
  for (const name of ["a.ttf", "b.ttf"]) writeFileSync(at(name), name.repeat(50));
  const attached = ["--attach-file", at("a.ttf"), "--attach-file", at("b.ttf")];
  await mkvmerge("--timestamp-scale 100000 --generate-chapters interval:2s -o", [byMkvmerge, ...attached, byFfmpeg]);
});

const parent = (id, ...children) => ({ id, children });
const uidsOf = (segment) => all(segment, IDS.tracks, "ae", "73c5").map(({ data }) => data);
const simpleTags = (segment) => all(segment, IDS.tags, "7373", "67c8").map((tag) => text(tag, "45a3"));

test("tracks of other files are woven in by time, across ticks, gaps and the film's end", async () => {
  writeFileSync(at("late.srt"), srt(["00:00:00,500", "00:00:01,250", "One"], ["00:01:40,000", "00:01:42,000", "Two"]));
  const sounds = "-f lavfi -i sine=d=9:r=48000 -map 0 -map 0 -c:0 libopus -c:1 aac -metadata:s:0 MOOD=calm";
  await Promise.all([
    ffmpeg(sounds, "-avoid_negative_ts make_zero", [at("sound.mka")]),
    mkvmerge("--timestamp-scale 250000 -o", [at("text.mks"), at("late.srt")]),
  ]);
  const [sound, early, cues] = [added(at("sound.mka")), added(at("sound.mka"), -0.021), added(at("text.mks"), 1)];
  await remux(byMkvmerge, result, [
    0,
    { file: sound, index: 0, changes: { language: "pt-BR", title: "Calm" } },
    { file: early, index: 1 },
    { file: cues, index: 0 },
    1,
    { index: 1, changes: { title: "Again" } },
  ]);

  const [[picture, english], [opus, aac], [lines], after, { streams, format }] = await Promise.all([
    ...[byMkvmerge, at("sound.mka"), at("text.mks"), result].map(packetsOf),
    probe(result),
    expectSoundMatroska(result, { start: "2" }),
  ]);
  const later = (packets, delay = 0) =>
    packets.map(({ data_hash, pts_time, side_data_list }) => ({
      data_hash,
      time: expect.closeTo(Number(pts_time) + delay, 2.6),
      padding: side_data_list?.[0].discard_padding || 0,
    }));
  const seen = after.map((packets) =>
    packets.map(({ data_hash, pts_time, side_data_list }) => ({
      data_hash,
      time: Number(pts_time),
      padding: side_data_list?.[0].discard_padding || 0,
    })),
  );
  expect(seen).toEqual([
    later(picture),
    later(opus),
    later(aac, -0.021),
    later(lines, 1),
    later(english),
    later(english),
  ]);
  expect(seen[1].at(-1).padding).toBeGreaterThan(0);
  expect(after[3].map(({ duration_time }) => Number(duration_time))).toEqual([0.75, 2]);
  expect(Number(format.duration)).toBe(103);
  expect(streams[1].tags).toMatchObject({ language: "por", title: "Calm", MOOD: "calm" });
  expect([streams[4].tags.title, streams[5].tags.title]).toEqual([undefined, "Again"]);

  const tree = readTree(result);
  expectRightStructure(tree);
  expect(new Set(uidsOf(tree).map((uid) => uid.toString("hex"))).size).toBe(6);
  let reached = 0;
  for (const { time } of blocksOf(tree)) {
    expect(time).toBeGreaterThan(reached - 4000);
    reached = Math.max(reached, time);
  }
});

test("an added picture starts a cluster at each key frame, and WebM stays WebM", async () => {
  await film(at("old.webm"), { seconds: 3, size: "64x48", video: "-c:v libvpx", audio: [{ codec: "libopus" }] });
  await film(at("new.mkv"), { seconds: 3, size: "32x24", video: "-c:v libvpx -g 10 -keyint_min 10", audio: [] });
  await remux(at("old.webm"), at("result.webm"), [{ file: added(at("new.mkv")), index: 0 }, 1]);
  const tree = readTree(at("result.webm"));
  expectRightStructure(tree);
  expect(tree.head.data.includes("webm")).toBe(true);
  expect(all(tree, IDS.cues, "bb").map((point) => number(point, "b7", "f0") < 8)).toEqual([true, true, true]);
  expect((await expectSoundMatroska(at("result.webm"))).landedAt).toBeCloseTo(1, 1);
});

test("what playfit does not know stays, and nothing names what was left out", async () => {
  const tree = readTree(byMkvmerge);
  const [picture, english, german] = uidsOf(tree);
  const strange = (mark) => leaf("4f4f", `strange ${mark}`);
  const tag = (name, ...targets) =>
    parent("7373", parent("63c0", ...targets), parent("67c8", leaf("45a3", name), leaf("4487", "yes")));
  const fonts = all(tree, IDS.attachments, "61a7", "46ae").map(({ data }) => leaf("63c6", data));
  all(tree, IDS.tags)[0].children.push(
    tag("FILM"),
    tag("BOTH", leaf("63c5", english), leaf("63c5", german)),
    tag("GERMAN", leaf("63c5", german)),
    tag("FIRST_FONT", fonts[0]),
    tag("SECOND_FONT", fonts[1]),
    tag("CHAPTER", leaf("63c4", all(tree, IDS.chapters, "45b9", "b6", "73c4")[0].data)),
  );
  const [first, second] = all(tree, IDS.chapters, "45b9", "b6");
  first.children.push(parent("8f", leaf("89", picture), leaf("89", german)));
  second.children.push(parent("8f", leaf("89", german)));
  all(tree, IDS.info)[0].children.push(strange("info"), leaf("3eb923", "the next episode"));
  all(tree, IDS.tracks, "ae")[0].children.push(
    strange("track"),
    parent("41e4", leaf("41e7", "dvvC"), leaf("41ed", "mapping")),
  );
  all(tree, IDS.attachments)[0].children.unshift(leaf(IDS.crc, ""));
  const clusters = all(tree, IDS.cluster);
  for (const cluster of clusters) cluster.children.splice(1, 0, leaf("a7", [1]), leaf("ab", [1]));
  clusters[1].children.push(strange("cluster"));
  const frame = clusters[0].children.findIndex(({ id, data }) => id === "a3" && data[0] === 0x81);
  const block = Buffer.from(clusters[0].children[frame].data).fill(0, 3, 4);
  const additions = parent("75a1", parent("a6", leaf("ee", [2]), leaf("a5", "an addition")));
  clusters[0].children[frame] = parent("a0", leaf(IDS.crc, ""), leaf("a1", block), additions, strange("group"));
  tree.children.splice(tree.children.indexOf(clusters[1]), 0, leaf("1f4f4f4f", "strange between"));
  tree.children.splice(tree.children.indexOf(clusters[0]), 0, leaf("1f4f4f4f", "strange before"));
  const source = writeTree(at("strange.mkv"), tree);

  await remux(source, result, [1, 0], { droppedAttachments: new Set([4]) });
  const written = readTree(result);
  expectRightStructure(written);
  const marks = ["info", "track", "cluster", "group", "between", "before"].map((mark) => `strange ${mark}`);
  const kept = [...marks, "the next episode", "mapping", "an addition"];
  expect(kept.filter((mark) => !written.data.includes(mark))).toEqual([]);
  expect(written.data.includes(german)).toBe(false);
  expect(simpleTags(written)).toEqual(expect.arrayContaining(["FILM", "BOTH", "SECOND_FONT", "CHAPTER"]));
  expect(simpleTags(written).filter((name) => name === "GERMAN" || name === "FIRST_FONT")).toEqual([]);
  expect(all(written, IDS.chapters, "45b9", "b6").map((chapter) => all(chapter, "8f", "89").length)).toEqual([1, 0]);
  expect(all(written, IDS.cluster, "ab")).toHaveLength(clusters.length - 1);
  expect(all(written, IDS.attachments, IDS.crc)).toHaveLength(1);
  expect((await identify(result)).attachments.map(({ file_name }) => file_name)).toEqual(["b.ttf"]);

  const segmentUid = Buffer.from("another segment.");
  await remux(source, result, [0], { droppedAttachments: new Set([4, 5]), dropsChapters: true, segmentUid });
  const bare = readTree(result);
  expect([...all(bare, IDS.chapters), ...all(bare, IDS.attachments)]).toEqual([]);
  expect(simpleTags(bare)).not.toContain("CHAPTER");
  expect(text(bare, IDS.info, "73a4")).toBe("another segment.");
});

test("statistics are mkvmerge's, MediaInfo believes them, and a later edit fits", async () => {
  const stated = (path, name) =>
    all(readTree(path), IDS.tags, "7373", "67c8").flatMap((tag) =>
      text(tag, "45a3") === name ? text(tag, "4487") : [],
    );
  const figures = (path) => zip(stated(path, "NUMBER_OF_FRAMES"), stated(path, "NUMBER_OF_BYTES"));
  const expected = figures(byMkvmerge);
  await mkvmerge("--compression -1:zlib -o", [at("packed.mkv"), byFfmpeg]);
  for (const source of [byFfmpeg, at("packed.mkv")]) {
    await remux(source, result, [0, 2, 3]);
    expect(figures(result)).toEqual([expected[0], expected[2], expected[3]]);
    const { media } = JSON.parse(await run("mediainfo", "--Output=JSON", result));
    expect(JSON.stringify(media)).not.toMatch(/Statistics|FromStats/i);
    expect(media.track[2]).toMatchObject({ StreamSize: expected[2][1], FrameCount: expected[2][0] });
    expect(Number(media.track[2].Duration)).toBeCloseTo(4, 1);
  }
  const { length } = readFileSync(result);
  await run("mkvpropedit", result, "--set", `title=${"Long ".repeat(30)}`, "--edit", "track:2", "--set", "name=A name");
  expect(readFileSync(result).length).toBe(length);
});

test("the length follows the longest track that stays", async () => {
  await film(at("long.mkv"), { subtitles: [{ text: srt(["00:00:01,000", "00:00:50,000", "Long"]) }] });
  const lengths = [];
  for (const tracks of [[0, 2], [0]])
    lengths.push(all(readTree(await remux(at("long.mkv"), result, tracks)), IDS.info, "4489")[0]);
  const stated = all(readTree(at("long.mkv")), IDS.info, "4489")[0].data.readDoubleBE();
  expect(lengths.map(({ data }) => data.readDoubleBE())).toEqual([stated, expect.closeTo(2000, -2)]);
});

test("on a late clock, a longer track adds only its surplus to the length that mkvmerge counts", async () => {
  await mkvmerge("--sync -1:3600000 -o", [at("late.mkv"), byFfmpeg]);
  await remux(at("late.mkv"), result, [0, { file: added(byFfmpeg, 3601), index: 1 }]);
  expect(all(readTree(result), IDS.info, "4489")[0].data.readDoubleBE()).toBeCloseTo(5000, -2.5);
});

test("an added cue that falls in the lead-in before zero starts with the film", async () => {
  await film(at("cue.mkv"), { audio: [], subtitles: [{ text: srt(["00:00:00,000", "00:00:01,000", "First"]) }] });
  await remux(byFfmpeg, result, [0, { file: added(at("cue.mkv"), -0.021), index: 1 }]);
  expect((await packetsOf(result))[1]).toMatchObject([{ pts_time: "0.000000", duration_time: "1.000000" }]);
});

const discard = { write: async () => {} };
const write = (bytes, more = {}, sink = discard) =>
  remuxMatroska({ main: memorySource(bytes), tracks: [{ index: 0 }], ...more }, sink);
const flipped = (bytes, offset) => Buffer.from(bytes).fill(bytes[offset] ^ 0x10, offset, offset + 1);
const lastOf = (tree, track) => blocksOf(tree).findLast((block) => block.track === track).node;

test.each([
  ["a wrong bit in a dropped track", byFfmpeg, (bytes, tree) => flipped(bytes, lastOf(tree, 2).end - 9), /checksum/],
  ["a wrong bit in the header", byFfmpeg, (bytes) => flipped(bytes, bytes.indexOf("V_MPEG4") + 4), /checksum/],
  ["a block of no track", byMkvmerge, (bytes, tree) => flipped(bytes, lastOf(tree, 1).dataStart), /damaged/],
  ["zeros", byMkvmerge, (bytes, tree) => bytes.fill(0, lastOf(tree, 1).start, lastOf(tree, 1).end), /damaged/],
  ["a missing end", byMkvmerge, (bytes) => bytes.subarray(0, -1), /cut short/],
  ["a second segment", byMkvmerge, (bytes) => Buffer.concat([bytes, bytes]), /follows/],
])("%s is left to ffmpeg", async (_, path, spoil, message) => {
  const error = await write(spoil(readFileSync(path), readTree(path))).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(UnusualFile);
  expect(error.message).toMatch(message);
});

test("a picture cannot start before the film, and a failed write or a cancel ends the work", async () => {
  const bytes = readFileSync(byFfmpeg);
  await expect(write(bytes, { tracks: [{ file: added(byFfmpeg, -1), index: 0 }] })).rejects.toThrow(UnusualFile);
  await expect(write(bytes, {}, { write: () => Promise.reject(new Error("full")) })).rejects.toThrow("full");
  await expect(write(bytes, { signal: AbortSignal.abort(new Error("cancelled")) })).rejects.toThrow("cancelled");
});

test("a giant cluster and a giant attachment pass in reads and writes of a few megabytes", async () => {
  const tree = readTree(byMkvmerge);
  const sizes = [5e6, ...Array(60).fill(300_001), 3, 2_097_100];
  const frames = sizes.map((size, time) =>
    Buffer.concat([Buffer.of(0x81, 0, time, time ? 0 : 0x80), Buffer.alloc(size, `${time} `)]),
  );
  const giant = parent(IDS.cluster, leaf(IDS.crc, ""), leaf("e7", [0]), ...frames.map((frame) => leaf("a3", frame)));
  tree.children = [...tree.children.filter(({ id }) => id !== IDS.cluster), giant];
  all(tree, IDS.attachments, "61a7", "465c")[0].data = Buffer.alloc(20e6, "font");
  const source = memorySource(readFileSync(writeTree(at("giant.mkv"), tree)));

  const [lengths, copy] = [[], Buffer.alloc(source.size + 1e5)];
  let size = 0;
  const main = {
    size: source.size,
    async read(offset, length, room) {
      lengths.push(length);
      const bytes = await source.read(offset, length);
      room?.set(bytes);
      return room?.subarray(0, bytes.length) ?? bytes;
    },
  };
  async function take(offset, parts) {
    await new Promise(setImmediate);
    lengths.push(Buffer.concat(parts).copy(copy, offset));
    size = Math.max(size, offset + lengths.at(-1));
  }
  await remuxMatroska({ main, tracks: [{ index: 0 }] }, { write: take });
  expect(Math.max(...lengths)).toBeLessThan(10e6);
  writeFileSync(result, copy.subarray(0, size));
  const written = readTree(result);
  expectRightStructure(written);
  expect(blocksOf(written).map(({ time, node }) => node.data.subarray(3).equals(frames[time].subarray(3)))).toEqual(
    sizes.map(() => true),
  );
  expect(all(written, IDS.attachments, "61a7", "465c")[0].data.equals(Buffer.alloc(20e6, "font"))).toBe(true);
});
