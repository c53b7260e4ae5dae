import { copyFileSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { codesOf, sandbox } from "../support/cli.ts";
import { oneIn, thorough } from "../support/depth.ts";
import { cuesOf, ffmpeg, film, identify, probe, sha, srt, streamHash, TWO_CUES, topBoxes } from "../support/films.ts";
import { describeWithSamples, samplePath } from "../support/samples.ts";
import { chaptersOf, firstTime, GOPS, packetsOf, run, sound } from "./results.ts";

const labels = ({ tracks }) =>
  tracks.map(({ type, properties: { language, track_name, default_track, forced_track } }) =>
    [type, language, track_name, default_track && "default", forced_track && "forced"].filter(Boolean).join(" "),
  );
const RUSSIAN = [0xcf, 0xf0, 0xe8, 0xe2, 0xe5, 0xf2];
const inCodePage = (bytes) =>
  Buffer.from(srt(["00:00:00,500", "00:00:01,500", String.fromCharCode(...bytes)]), "latin1");

test("a film, a sound and subtitles become one MKV, with each option of each track", async () => {
  const box = sandbox();
  const audio = [{ language: "eng", title: "Old name", flags: "default" }, { language: "fre" }];
  await film(box.path("film.mkv"), { video: GOPS, audio, subtitles: [{ language: "eng", flags: "forced" }] });
  await sound(box.path("dub.ac3"));
  writeFileSync(box.path("words.srt"), inCodePage(RUSSIAN));
  const before = sha(box.path("film.mkv"));
  const { outputs, tracks } = await box.succeed(
    [
      ..."mux film.mkv dub.ac3 words.srt -o out.mkv --drop 0:2 --order 0:0,2:0,1:0 --aspect 0:0=2.40".split(" "),
      ..."--language 1:0=German --default 1:0 --name 0:1= --language 0:1= --forced 0:3=no --forced 2:0".split(" "),
      ..."--charset 2:0=cp1251 --language 2:0=ru --language 0:3=pt-BR".split(" "),
      ["--name", "1:0=Der „Ton“ = a;b", "--name", "0:0=Picture", "--title", "-Re:Zero $(x)"],
    ].flat(),
  );
  expect(outputs).toEqual([box.path("out.mkv")]);
  expect(tracks.map(({ id, action }) => `${id} ${action}`)).toContain("0:2 drop");

  const found = await identify(box.path("out.mkv"));
  expect(labels(found)).toEqual([
    "video und Picture default",
    "subtitles rus forced",
    "audio ger Der „Ton“ = a;b default",
    "audio und",
    "subtitles por",
  ]);
  expect(found.tracks[4].properties.language_ietf).toBe("pt-BR");
  expect(found.tracks[0].properties.display_dimensions).toSatisfy(
    (shown) => shown.split("x").reduce((a, b) => a / b) === 2.4,
  );
  expect(found.container.properties.title).toBe("-Re:Zero $(x)");
  expect(await cuesOf(box.path("out.mkv"))).toContain("00:00:00,500 --> 00:00:01,500\nПривет");
  expect(await streamHash(box.path("out.mkv"), "v")).toBe(await streamHash(box.path("film.mkv"), "v"));
  expect(await streamHash(box.path("out.mkv"), "a:0")).toBe(await streamHash(box.path("dub.ac3"), "a"));
  expect(sha(box.path("film.mkv"))).toBe(before);
  expect(box.files()).toEqual(["dub.ac3", "film.mkv", "out.mkv", "words.srt"]);
});

oneIn(2).each(["mkv", "mp4"])(
  "delays move each track alone in %s, and a negative one cuts the start off",
  async (to) => {
    const box = sandbox();
    await film(box.path("film.mkv"), { video: GOPS, audio: [{}, {}, {}], subtitles: [{}] });
    writeFileSync(box.path("more.srt"), TWO_CUES);
    const delays = "--delay 0:2=320 --delay 0:3=-0.64s --delay 0:4=100ms --delay 1:0=-500";
    const { warnings } = await box.succeed(`mux film.mkv more.srt -o out.${to} ${delays}`);
    const [source, out] = [box.path("film.mkv"), box.path(`out.${to}`)];
    const moved = async (specifier) =>
      (await packetsOf(out, specifier)).at(-1).time - (await packetsOf(source, specifier)).at(-1).time;
    const shift = await moved("v");
    for (const [track, delay] of [0, 0.32, -0.64].entries())
      expect((await moved(`a:${track}`)) - shift).toBeCloseTo(delay, 2);
    const afterTheCut = (await packetsOf(source, "a:2")).filter(({ time }) => time >= 0.64);
    expect(await packetsOf(out, "a:2")).toHaveLength(afterTheCut.length);
    expect(await cuesOf(out, "s:0")).toMatch(/^1\n00:00:00,3\d\d .*\nHi/);
    expect(await cuesOf(out, "s:1")).toMatch(/^1\n00:00:00,5\d\d .*\nBye/);
    expect(warnings.map(({ message }) => message)).toContain(
      "Whatever starts in the first 640 ms of track 0:3 is cut off",
    );
  },
);

test("a picture that is made earlier loses no frame: the sound starts later", async () => {
  const box = sandbox();
  await film(box.path("film.mkv"), { video: GOPS });
  await box.succeed("mux film.mkv -o out.mkv --delay 0=-400");
  const lead = async (path) => (await firstTime(path, "a")) - (await firstTime(path, "v"));
  expect((await lead(box.path("out.mkv"))) - (await lead(box.path("film.mkv")))).toBeCloseTo(0.4, 2);
  expect(await streamHash(box.path("out.mkv"), "v")).toBe(await streamHash(box.path("film.mkv"), "v"));
});

thorough("attachments get their type and description, and chapters come from a file, from flags, or go", async () => {
  const box = sandbox();
  await film(box.path("film.mkv"));
  await ffmpeg("-f lavfi -i color=s=32x32 -frames:v 1", [box.path("cover.jpg")]);
  writeFileSync(box.path("Font.TTF"), "glyphs");
  writeFileSync(box.path("notes.bin"), "about the film");
  writeFileSync(
    box.path("chapters.txt"),
    "CHAPTER01=00:00:00.500\r\nCHAPTER01NAME=A=b; #c\\\r\nCHAPTER02=00:00:01.250\r\nCHAPTER02NAME=Été\r\n",
  );
  await box.succeed(
    [
      ..."mux film.mkv -o one.mkv --chapters chapters.txt --attach cover.jpg --attach Font.TTF --attach notes.bin".split(
        " ",
      ),
      ["--mime-type", "text/plain", "--description", "Über den Film"],
    ].flat(),
  );
  const attached = async (name) =>
    (await identify(box.path(name))).attachments
      .map((each) => [each.file_name, each.content_type, each.description])
      .sort();
  const all = [
    ["Font.TTF", "font/ttf", ""],
    ["cover.jpg", "image/jpeg", ""],
    ["notes.bin", "text/plain", "Über den Film"],
  ];
  expect(await attached("one.mkv")).toEqual(all);
  const chapters = await chaptersOf(box.path("one.mkv"));
  expect(chapters.map(([start, title]) => [start, title.trim()])).toEqual([
    ["00:00:00.500", "A=b; #c\\"],
    ["00:00:01.250", "Été"],
  ]);
  await run("mkvextract", box.path("one.mkv"), "attachments", `1:${box.path("back.jpg")}`);
  expect(sha(box.path("back.jpg"))).toBe(sha(box.path("cover.jpg")));

  await box.succeed("mux one.mkv -o kept.mkv");
  expect(await attached("kept.mkv")).toEqual(all);
  expect(await chaptersOf(box.path("kept.mkv"))).toEqual(chapters);
  await box.succeed("mux one.mkv -o bare.mkv --no-chapters --drop 2,3");
  expect(await attached("bare.mkv")).toEqual(all.slice(2));
  expect(await chaptersOf(box.path("bare.mkv"))).toEqual([]);

  const { warnings } = await box.succeed("mux one.mkv -o out.mp4 --chapter 00:01=Later --chapter 1:00:00=Never");
  const mp4 = await probe(box.path("out.mp4"));
  expect(mp4.chapters.map(({ start_time, tags }) => [+start_time, tags.title])).toEqual([
    [0, "Start"],
    [1, "Later"],
  ]);
  expect(mp4.streams.filter(({ disposition }) => disposition.attached_pic)).toHaveLength(1);
  expect(codesOf(warnings)).toEqual(["stream-dropped", "stream-dropped", "metadata-lost"]);
});

test("an MP4 gets its labels, its aspect ratio and its text, with the index in front", async () => {
  const box = sandbox();
  await film(box.path("film.mkv"), { audio: [{ codec: "aac", flags: "default" }] });
  await sound(box.path("dub.aac"));
  writeFileSync(box.path("Film.de.forced.srt"), TWO_CUES);
  await box.succeed(
    "mux film.mkv dub.aac Film.de.forced.srt -o out.mp4 --language 1:0=fr --name 1:0=Dub --default 1:0 --aspect 0=16:9 --title T",
  );
  const { video, audio, subtitles, format } = await probe(box.path("out.mp4"));
  expect(video.display_aspect_ratio).toBe("16:9");
  expect(audio.map(({ tags, disposition }) => [tags.language, disposition.default])).toEqual([
    ["und", 0],
    ["fra", 1],
  ]);
  expect(audio[1].tags.handler_name).toBe("Dub");
  expect(subtitles).toMatchObject([
    { codec_name: "mov_text", tags: { language: "deu" }, disposition: { forced: 1, default: 0 } },
  ]);
  expect(format.tags.title).toBe("T");
  expect(topBoxes(box.path("out.mp4")).filter((type) => type !== "free")).toEqual(["ftyp", "moov", "mdat"]);

  await box.succeed("mux out.mp4 -o back.mkv");
  expect(labels(await identify(box.path("back.mkv")))).toEqual([
    "video und default",
    "audio und",
    "audio fre Dub default",
    "subtitles ger forced",
  ]);
  expect(await cuesOf(box.path("back.mkv"))).toContain("Bye");
});

test("SRT keeps its colours and ASS its styles, in any encoding, and a track inside a film takes a character set", async () => {
  const box = sandbox();
  await film(box.path("film.mkv"), { subtitles: [{ text: inCodePage(RUSSIAN) }] });
  writeFileSync(box.path("colour.srt"), srt(["00:00:00,200", "00:00:00,900", '<font color="#ff0000">Red</font>']));
  await ffmpeg("-i", [box.path("colour.srt"), box.path("plain.ass")]);
  const script = readFileSync(box.path("plain.ass"), "utf8").replace("Arial", "Fancy");
  writeFileSync(box.path("wide.ass"), Buffer.from(`\ufeff${script}`, "utf16le"));
  await box.succeed("mux film.mkv colour.srt wide.ass -o out.mkv --charset 0:2=iso-8859-7");
  await run("mkvextract", box.path("out.mkv"), "tracks", ...[2, 3, 4].map((id) => `${id}:${box.path(`${id}.txt`)}`));
  expect(readFileSync(box.path("2.txt"), "utf8")).toContain("Οπθβες");
  expect(readFileSync(box.path("3.txt"), "utf8")).toContain('<font color="#ff0000">Red</font>');
  expect(readFileSync(box.path("4.txt"), "utf8")).toMatch(/Style: Default,Fancy.*\{\\c&HFF&\}Red/s);
});

thorough("a long film with rare cues and a second file stays interleaved", async () => {
  const box = sandbox();
  const text = srt(["00:00:01,000", "00:00:02,000", "Hi"], ["00:00:58,000", "00:00:59,000", "Bye"]);
  await film(box.path("film.mkv"), { seconds: 60, size: "64x48", subtitles: [{ text }] });
  await sound(box.path("dub.ac3"), 60);
  await box.succeed("mux film.mkv dub.ac3 -o out.mkv");
  const stored = (await packetsOf(box.path("out.mkv"), "")).sort((a, b) => a.pos - b.pos);
  expect(Math.max(...stored.map(({ time }, at) => (stored[at - 1]?.time ?? 0) - time))).toBeLessThan(1);
});

describeWithSamples("picture subtitles that were saved alone", () => {
  oneIn(2).each([
    ["av/h264-ac3-pgs.mkv", "track.sup"],
    ["av/h264-ac3-vobsub.mkv", "track.idx"],
  ])("from %s go back in at their own times", async (name, saved) => {
    const box = sandbox();
    copyFileSync(samplePath("media", name), box.path("film.mkv"));
    const { id, codec } = (await identify(box.path("film.mkv"))).tracks.find(({ type }) => type === "subtitles");
    await run("mkvextract", box.path("film.mkv"), "tracks", `${id}:${box.path(saved)}`);
    await box.succeed(`mux film.mkv ${saved} -o out.mkv`);
    expect((await identify(box.path("out.mkv"))).tracks.at(-1).codec).toBe(codec);
    expect(await firstTime(box.path("out.mkv"), "s:1")).toBeCloseTo(await firstTime(box.path("out.mkv"), "s:0"), 1);
    const refused = await box.json(`mux film.mkv ${saved} -o out.mp4 --drop 0:${id}`);
    expect(refused.error).toMatch(/^MP4 cannot hold track 1:0 \((PGS|VobSub)/);
  });
});

thorough("saved settings move with their folder, serve for another film, and give way to flags", async () => {
  const box = sandbox();
  mkdirSync(box.path("a"));
  await film(box.path("a/one.mkv"));
  await film(box.path("two.mkv"), { seconds: 3 });
  const dry = await box.run(
    "mux a/one.mkv -o a/out.mkv --language 1=de --title Kept --save-settings a/mux.json --dry-run",
  );
  expect(dry.stdout).toMatch(/0:1 +audio +AC-3 stereo +copy as AC-3 stereo, German, default\n +Title: Kept/);
  expect(box.files()).toEqual(["a/mux.json", "a/one.mkv", "two.mkv"]);

  renameSync(box.path("a"), box.path("b"));
  await box.succeed("mux --settings b/mux.json");
  await box.succeed("mux two.mkv --settings b/mux.json -o other.mkv --title Changed");
  const [first, second] = await Promise.all([identify(box.path("b/out.mkv")), identify(box.path("other.mkv"))]);
  expect([first, second].map((found) => [found.container.properties.title, labels(found)[1]])).toEqual([
    ["Kept", "audio ger default"],
    ["Changed", "audio ger default"],
  ]);
  expect(second.container.properties.duration).toBeGreaterThan(2.9e9);
});

test("an input is replaced only when asked, and undo brings it back", async () => {
  const box = sandbox();
  const original = sha(await film(box.path("film.mkv"), { audio: [{}, {}] }));
  expect(await box.json("mux film.mkv -o film.mkv --drop 2")).toMatchObject({ code: 1, errorCode: "exists" });
  const { replaced } = await box.succeed("mux film.mkv -o film.mkv --drop 2 --overwrite");
  expect(replaced).toEqual([box.path("film.mkv")]);
  expect((await identify(box.path("film.mkv"))).tracks).toHaveLength(2);
  await box.succeed("undo film.mkv");
  expect(sha(box.path("film.mkv"))).toBe(original);
  expect(box.files()).toEqual(["film.mkv"]);
});
