import { statSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { codesOf, sandbox } from "../support/cli.ts";
import { oneIn, thorough } from "../support/depth.ts";
import { ffmpeg, film, identify, srt } from "../support/films.ts";
import { chaptersOf, firstTime, GOPS, packetsOf, run } from "./results.ts";

const CUES = srt(
  ["00:00:00,500", "00:00:01,000", "One"],
  ["00:00:03,900", "00:00:04,300", "Two"],
  ["00:00:08,500", "00:00:09,000", "Three"],
);
const tenSeconds = (path, options) => film(path, { seconds: 10, video: GOPS, subtitles: [{ text: CUES }], ...options });

async function expectEachPacketOnce(parts, source, specifiers = ["v", "a"]) {
  for (const specifier of specifiers) {
    const hashes = async (path) => (await packetsOf(path, specifier)).map(({ hash }) => hash);
    expect((await Promise.all(parts.map(hashes))).flat()).toEqual(await hashes(source));
  }
}

const frames = async (path) =>
  (await ffmpeg("-i", [path], "-map v -fps_mode passthrough -f framemd5 -")).stdout.match(/[\da-f]{32}$/gm);

thorough("unlinked parts by time each start at zero, with their own chapters and attachments", async () => {
  const box = sandbox();
  const source = await tenSeconds(box.path("film.mkv"), { audio: [{ language: "eng" }, { codec: "truehd" }] });
  writeFileSync(box.path("font.ttf"), "glyphs");
  writeFileSync(box.path("notes.txt"), "notes");
  const { outputs } = await box.succeed(
    "mux film.mkv -o out.mkv --split 00:00:04 --attach notes.txt --first-part-only --attach font.ttf --title T --language 0:3=pt-BR --chapter 0s=A --chapter 5s=B",
  );
  expect(outputs).toEqual(["out-001.mkv", "out-002.mkv", "out-003.mkv"].map((name) => box.path(name)));
  await expectEachPacketOnce(outputs, source, ["v", "a:0", "a:1", "s"]);
  expect((await Promise.all(outputs.map(frames))).flat()).toEqual(await frames(source));

  const found = await Promise.all(outputs.map(identify));
  expect(found.map(({ attachments }) => attachments.map(({ file_name }) => file_name))).toEqual([
    ["notes.txt", "font.ttf"],
    ["font.ttf"],
    ["font.ttf"],
  ]);
  for (const [at, { container, tracks }] of found.entries()) {
    expect(container.properties).toMatchObject({ title: "T" });
    expect(Object.keys(container.properties).filter((key) => /(next|previous)_segment/.test(key))).toEqual([]);
    expect([tracks[1].properties.language, tracks[3].properties.language_ietf]).toEqual(["eng", "pt-BR"]);
    expect(await firstTime(outputs[at], "v")).toBeLessThan(0.02);
  }
  const [first, second, third] = await Promise.all(outputs.map(chaptersOf));
  expect([first, third]).toEqual([[["00:00:00.000", "A"]], [["00:00:00.000", "B"]]]);
  expect(second).toEqual([
    ["00:00:00.000", "A"],
    [expect.stringMatching(/^00:00:0(0\.99|1\.00)/), "B"],
  ]);
});

oneIn(2).each([
  ["before zero, as with Opus", "libopus", ""],
  ["late", "ac3", " --delay 0=300 --delay 1=300"],
])("a result that starts %s is cut at its key frames", async (_, codec, flags) => {
  const box = sandbox();
  const source = await film(box.path("film.mkv"), { seconds: 3, video: GOPS, audio: [{ codec }] });
  const { outputs } = await box.succeed(`mux film.mkv -o out.mkv --split 2s${flags}`);
  expect(outputs).toHaveLength(2);
  await expectEachPacketOnce(outputs, source);
});

thorough("linked parts name each other and run on in time, and the ends take UIDs in either spelling", async () => {
  const box = sandbox();
  const source = await tenSeconds(box.path("film.mkv"));
  const spaced = "0x41 0xDA 0x73 0x66 0xd9 0xcf 0xb2 0x1e 0xae 0x78 0xeb 0xb4 0x5e 0xca 0xb3 0x93";
  const [previous, next] = ["41da7366d9cfb21eae78ebb45ecab393", "000102030405060708090a0b0c0d0e0f"];
  const uids = ["--previous-uid", spaced, "--next-uid", next];
  const { outputs } = await box.succeed([..."mux film.mkv -o out.mkv --split 4s --link".split(" "), ...uids]);
  const headers = (await Promise.all(outputs.map(identify))).map(({ container }) => container.properties);
  const own = headers.map(({ segment_uid }) => segment_uid);
  expect(new Set(own).size).toBe(3);
  expect(headers.map((header) => [header.previous_segment_uid, header.next_segment_uid])).toEqual([
    [previous, own[1]],
    [own[0], own[2]],
    [own[1], next],
  ]);
  expect(headers.map(({ duration }) => Math.round(duration / 1e9))).toEqual([4, 4, 2]);
  expect((await Promise.all(outputs.map((path) => firstTime(path, "v")))).map(Math.round)).toEqual([0, 4, 8]);
  await expectEachPacketOnce(outputs, source);

  await box.succeed([..."mux film.mkv -o one.mkv".split(" "), ...uids]);
  const info = await run("mkvinfo", box.path("one.mkv"));
  expect(info).toContain(`Previous segment UID: ${spaced.toLowerCase()}`);
  expect(info).toContain("Next segment UID: 0x00 0x01 0x02");
});

oneIn(2).each(["mkv", "mp4"])("parts of %s by size stay under it, and are not needlessly small", async (to) => {
  const box = sandbox();
  const source = await tenSeconds(box.path("film.mkv"), { audio: [{ codec: "aac" }] });
  const kilobytes = Math.round(statSync(source).size / 1024 / 2.5);
  const { outputs, warnings } = await box.succeed(`mux film.mkv -o out.${to} --split ${kilobytes}K`);
  const shares = outputs.map((path) => statSync(path).size / 1024 / kilobytes);
  expect(Math.max(...shares)).toBeLessThanOrEqual(1);
  expect(Math.min(...shares.slice(0, -1))).toBeGreaterThan(0.6);
  expect(warnings).toEqual([]);
  await expectEachPacketOnce(outputs, source);
  expect((await Promise.all(outputs.map(frames))).flat()).toEqual(await frames(source));
});

thorough(
  "open groups of pictures, parts that cannot be small enough and leftovers of another split are all named",
  async () => {
    const box = sandbox();
    const video = `${GOPS} -x264-params open-gop=1:b-adapt=0:keyint=12`;
    const source = await film(box.path("film.mkv"), { seconds: 4, video });
    const { outputs, warnings } = await box.succeed("mux film.mkv -o out.mkv --split 10K");
    expect(warnings.map(({ message }) => message)).toEqual([
      expect.stringMatching(/too large/),
      expect.stringMatching(/need the part before/),
    ]);
    await expectEachPacketOnce(outputs, source);

    expect(await box.json("mux film.mkv -o out.mkv --split 1G")).toMatchObject({ code: 1, errorCode: "exists" });
    const again = await box.succeed("mux film.mkv -o out.mkv --split 1G --overwrite");
    expect(again.outputs).toEqual([box.path("out-001.mkv")]);
    expect(codesOf(again.warnings)).toEqual(["split-inexact"]);
  },
);

test("an MP4's part does without a sound that has ended", async () => {
  const box = sandbox();
  const source = await film(box.path("film.mkv"), { seconds: 4, video: GOPS, audio: [] });
  await ffmpeg("-f lavfi -i sine=d=1", [box.path("short.m4a")]);
  const { outputs } = await box.succeed("mux film.mkv short.m4a -o out.mp4 --split 2s");
  expect((await Promise.all(outputs.map(identify))).map(({ tracks }) => tracks.length)).toEqual([2, 1]);
  await expectEachPacketOnce(outputs, source, ["v"]);
});
