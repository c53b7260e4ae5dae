import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { element, voidElement } from "../../shared/media/containers/ebml-writer.ts";
import { ID } from "../../shared/media/containers/matroska.ts";
import { readHeaders } from "../../shared/media/headers/read-headers.ts";
import { Unsure } from "../../shared/media/headers/unsure.ts";
import { memorySource } from "../support/bitmaps.ts";
import { ffmpeg, mkvmerge } from "../support/films.ts";
import { describeWithSamples, samplePath } from "../support/samples.ts";
import { besideFfprobe } from "./compare.ts";
import { encode, furnished, KINDS } from "./films.ts";

const folder = mkdtempSync(join(tmpdir(), "playfit-test-"));
afterAll(() => rmSync(folder, { recursive: true }));
const at = (name) => join(folder, name);

async function expectSame(path) {
  const { deferred, differences, ...found } = await besideFfprobe(path);
  expect({ deferred, differences }, path).toEqual({ deferred: undefined, differences: [] });
  return found;
}

async function copied(source, name, options = "") {
  await ffmpeg("-i", [source], "-map 0 -c copy -strict -2", options, [at(name)]);
  return at(name);
}

async function merged(name, ...parts) {
  await mkvmerge(["-o", at(name)], ...parts);
  return at(name);
}

/** ffmpeg's encoder says that it is not HE-AAC, where others say nothing. */
function withUnsaidCore(bytes) {
  const said = bytes.indexOf("131056e500", "hex") + 2;
  return bytes.fill(0, said, said + 3);
}

/** The track's name gives way to a note that AC-3's sync word is left out, and each block shrinks within its place. */
function withStrippedSync(bytes, name) {
  const how = [element(ID.compressionAlgorithm, [3]), element(ID.compressionSettings, [0x0b, 0x77])];
  const note = element(ID.contentEncodings, element(ID.contentEncoding, element(ID.contentCompression, ...how)));
  bytes.set([...note, ...voidElement(name.length + 3 - note.length)], bytes.indexOf(name) - 3);
  const blocks = bytes.toString("hex").matchAll(/a3.{4}82.{4}800b77/g);
  for (const index of Array.from(blocks, (match) => match.index / 2).filter(Number.isInteger)) {
    const data = bytes.subarray(index + 3, index + 3 + (bytes.readUInt16BE(index + 1) & 0x3fff));
    bytes.set([...element(ID.simpleBlock, data.subarray(0, 4), data.subarray(6)), ...voidElement(2)], index);
  }
  return bytes;
}

/** With `+bitexact`, ffmpeg numbers the tracks' UIDs from 1. */
function withOneUid(bytes) {
  bytes[bytes.indexOf("73c5880000000000000002", "hex") + 10] = 1;
  return bytes;
}

/** x264's note of its settings gives way to hundreds of empty messages on the picture's light. */
function withManyMessages(bytes) {
  const start = bytes.indexOf("0605ff", "hex") + 1;
  return bytes.fill("9000", start, start + 400, "hex");
}

const plain = encode(at("source.mkv"), ["-c:v libx264 -preset veryfast", "aac/stereo"], 2);

describe.concurrent("the reader says what ffprobe says", () => {
  test.each(Object.keys(KINDS))("of %s, from each muxer", async (kind) => {
    const film = await encode(at(`${kind}.mkv`), KINDS[kind]);
    await expectSame(film);
    if (kind === "lossless" || kind.startsWith("h")) await expectSame(await merged(`${kind}-merged.mkv`, [film]));
    if (kind !== "lossless") await expectSame(await copied(film, `${kind}.mp4`));
  });

  test("of titles, flags, tags, chapters, covers and fonts", async () => {
    for (const path of await furnished(folder)) await expectSame(path);
  });

  test("of a film that keeps its rate for a second and then pauses", async () => {
    const picture = "-vf select=not(between(n\\,24\\,60)) -vsync vfr -c:v libx264 -preset veryfast";
    const film = await encode(at("pause.mkv"), [picture, "ac3/stereo"], 4);
    for (const path of [film, await merged("pause-merged.mkv", [film])])
      expect((await expectSame(path)).media.streams[0].variableFrameRate).toBe(true);
  });

  test("or defers, of a recording whose sound opens in stereo and goes on in 5.1", async () => {
    const parts = { "stereo.ac3": "-t 0.8 -ac 2 -b:a 192k", "surround.ac3": "-t 1.2 -ac 6 -b:a 448k" };
    const outputs = Object.entries(parts).flatMap(([name, options]) => [options, [at(name)]]);
    await ffmpeg("-f lavfi -i sine=r=48000", ...outputs);
    writeFileSync(at("both.ac3"), Buffer.concat(Object.keys(parts).map((name) => readFileSync(at(name)))));
    const film = await merged("switch.mkv", ["-A", await plain, at("both.ac3")]);
    for (const path of [film, await copied(film, "switch-ffmpeg.mkv"), await copied(film, "switch.mp4")])
      expect(await besideFfprobe(path), path).toEqual({ deferred: "sound whose format or bitrate changes" });
  });

  test("of sound whose frames lack their first bytes, as old versions of mkvmerge left it", async () => {
    const filler = "x".repeat(40);
    const picture = `-c:v libx264 -preset veryfast -write_crc32 0 -metadata:s:a title=${filler}`;
    writeFileSync(
      at("stripped.mkv"),
      withStrippedSync(readFileSync(await encode(at("ac3.mkv"), [picture, "ac3/stereo"])), filler),
    );
    expect((await expectSame(at("stripped.mkv"))).media.streams[1]).toMatchObject({
      title: undefined,
      layout: "stereo",
    });
  });

  test("of a film whose statistics spare it most of the first frames", async () => {
    const film = await encode(at("rich.mkv"), ["-s 320x180 -c:v libx264 -preset ultrafast -qp 1", "ac3/stereo"], 3);
    const [walked, counted] = [await expectSame(film), await expectSame(await merged("counted.mkv", [film]))];
    expect(counted.cost.bytes).toBeLessThan(walked.cost.bytes / 2);
  });

  test("of long films, of which it reads little, and past an average that is false", async () => {
    await ffmpeg("-stream_loop 900 -i", [await copied(await plain, "short.mp4")], "-c copy", [at("long.mp4")]);
    writeFileSync(at("large.ttf"), Buffer.alloc(3e6));
    const long = await merged("long.mkv", ["--attach-file", at("large.ttf"), at("long.mp4")]);
    for (const path of [at("long.mp4"), long]) {
      const { cost } = await expectSame(path);
      expect([cost.reads < 16, cost.bytes < statSync(path).size / 50], JSON.stringify(cost)).toEqual([true, true]);
    }
    const bytes = readFileSync(at("long.mp4"));
    bytes.writeUInt32BE(5_000_000, bytes.indexOf("btrt", bytes.lastIndexOf("moov")) + 12);
    writeFileSync(at("false.mp4"), bytes);
    await expectSame(at("false.mp4"));
  });
});

test("it leaves to ffprobe what only a decoder can tell, and what is damaged", async () => {
  const [mkv, mp4] = [await plain, await copied(await plain, "whole.mp4", "-movflags +faststart")].map((path) =>
    readFileSync(path),
  );
  const zeroed = (bytes, from) => Buffer.from(bytes).fill(0, from);
  const encoded = async (name, options) => {
    await ffmpeg("-i", [await plain], "-t 0.5", options, [at(name)]);
    return readFileSync(at(name));
  };
  const doubtful = [
    [/HE-AAC/, withUnsaidCore(await encoded("slow.mkv", "-c:v copy -c:a aac -ar 24000"))],
    [/layout of its own/, await encoded("quad.mp4", "-c:v copy -c:a aac -af aformat=channel_layouts=quad")],
    [/3D/, await encoded("packed.mkv", "-c:v libx264 -x264-params frame-packing=3 -c:a copy")],
    [/fragments/, await encoded("parts.mp4", "-c copy -movflags +frag_keyframe+empty_moov")],
    [/V_MPEG2/, await encoded("old.mkv", "-c:v mpeg2video -c:a copy")],
    [/cut short/, mkv.subarray(0, -200)],
    [/cut short/, mp4.subarray(0, -200)],
    [/first clusters/, zeroed(mkv, mkv.indexOf("x264 - core"))],
    [/first frame/, zeroed(mp4, mp4.indexOf("mdat") + 4)],
    [/damaged message/, withManyMessages(Buffer.from(mkv))],
    [/several tracks/, withOneUid(await encoded("twins.mkv", "-c copy -fflags +bitexact"))],
    [/other than Matroska/, Buffer.from("#EXTM3U\nfilm.mkv\n")],
  ];
  for (const [why, bytes] of doubtful) {
    const error = await readHeaders(memorySource(bytes)).catch((thrown) => thrown);
    expect([error instanceof Unsure, error.message]).toEqual([true, expect.stringMatching(why)]);
  }
});

describeWithSamples("on the sample media", () => {
  const sample = (name) => samplePath(`media/av/${name}`);

  test.concurrent("it says what ffprobe says, or defers, and does not defer the common kinds", async () => {
    const answered = [];
    for (const name of readdirSync(samplePath("media"), { recursive: true, encoding: "utf8" })) {
      const path = samplePath(`media/${name}`);
      if (!/^(av|bitmap)\//.test(name)) continue;
      const { deferred, differences = [] } = await besideFfprobe(path);
      expect(differences, name).toEqual([]);
      if (!deferred) answered.push(name);
    }
    const common = `h264-444-pcm-two-pgs-ass.mkv h264-aac-edit-list.mp4 h264-heaac51.mp4 h264-interlaced-tff.mp4
      h264-vfr-screen-recording.mp4 hevc-dovi-p5.mp4 hevc-dovi-p81.mkv hevc-dovi-p84-rotated-phone.mov
      hevc-hdr10-4k-aac.mkv hevc-hdr10plus.mkv hevc-hlg-audio-first.mp4 av1-hdr10-aac.mp4 vp9.webm`;
    expect(answered).toEqual(expect.arrayContaining(common.split(/\s+/).map((name) => `av/${name}`)));
  });

  test.concurrent("it finds a disc's sound, and closed captions", async () => {
    const discs = ["audio-only-dts-x.mkv", "audio-only-eac3-atmos.mp4", "h264-truehd-atmos-eac3.m2ts"];
    const film = await merged(
      "disc.mkv",
      [sample("h264-cea608-captions.mp4")],
      ...discs.map((name) => ["-D", "-S", sample(name)]),
    );
    const { streams } = (await expectSame(film)).media;
    expect(streams[0].closedCaptions).toBe(true);
    expect(streams.filter(({ objects }) => objects).map(({ codec }) => codec)).toEqual(
      expect.arrayContaining(["dts", "eac3", "truehd"]),
    );
  });
});
