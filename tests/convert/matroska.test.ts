import { readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { packetsOf, run } from "../mux/results.ts";
import { codesOf, expectCleanFailure, sandbox } from "../support/cli.ts";
import { thorough } from "../support/depth.ts";
import { cuesOf, ffmpeg, film, H264, identify, mkvmerge, probe, sha, TWO_CUES } from "../support/films.ts";
import { expectSoundMatroska } from "../support/matroska-judges.ts";
import { standInFfmpeg } from "../support/stand-in.ts";

// Matroska made from Matroska: by playfit's own writer, and by ffmpeg where that cannot.

const SMALL = { size: "160x120", video: `${H264} -g 5` };
const [UID, PREVIOUS, OPENING] = ["1", "2", "3"].map((digit) => digit.repeat(32));
const atom = (start, inner = "") =>
  `<ChapterAtom><ChapterTimeStart>00:00:0${start}</ChapterTimeStart><ChapterTimeEnd>00:00:09</ChapterTimeEnd>${inner}</ChapterAtom>`;
const shown = (text, language) =>
  `<ChapterDisplay><ChapterString>${text}</ChapterString><ChapterLanguage>${language}</ChapterLanguage></ChapterDisplay>`;
const chapters = (late) => `<?xml version="1.0"?><Chapters>
  <EditionEntry><EditionFlagOrdered>1</EditionFlagOrdered>
    ${atom(0, `<ChapterSegmentUID format="hex">${OPENING}</ChapterSegmentUID>`)}
    ${atom(1 + late, `<ChapterUID>1</ChapterUID>${shown("Eins", "ger")}${atom(1.5 + late)}`)}
  </EditionEntry>
  <EditionEntry>${atom(late, "<ChapterFlagHidden>1</ChapterFlagHidden>")}</EditionEntry></Chapters>`;
const actor = (name) => `<Simple><Name>ACTOR</Name><String>${name}</String></Simple>`;
const OF_CHAPTER = `<Tag><Targets><ChapterUID>1</ChapterUID></Targets>${actor("Cy")}</Tag>`;

/** An episode with all that ffmpeg would lose, an English and a French sound, French subtitles and a cover. */
async function episode(box, { late = 0, ...options } = {}) {
  const audio = [{ language: "eng" }, { language: "fre" }];
  await film(box.path("base.mkv"), { ...SMALL, audio, subtitles: [{ language: "fre" }], ...options });
  await ffmpeg("-f lavfi -i color=s=16x16 -frames 1", [box.path("cover.jpg")]);
  writeFileSync(box.path("chapters.xml"), chapters(late));
  writeFileSync(
    box.path("tags.xml"),
    `<?xml version="1.0"?><Tags><Tag>${actor("Ann")}${actor("Bob")}</Tag>${OF_CHAPTER}</Tags>`,
  );
  await mkvmerge(
    ["-o", box.path("in.mkv"), "--chapters", box.path("chapters.xml"), "--global-tags", box.path("tags.xml")],
    ["--attach-file", box.path("cover.jpg")],
    `--segment-uid ${UID} --link-to-previous ${PREVIOUS} --cropping 0:0,8,0,8 --sync -1:${late * 1000}`,
    [box.path("base.mkv")],
  );
  return segmentOf(box.path("in.mkv"));
}

/** As MKVToolNix reads it. */
async function segmentOf(path) {
  const [found, editions, tags, info] = await Promise.all([
    identify(path),
    run("mkvextract", path, "chapters", "-"),
    run("mkvextract", path, "tags", "-"),
    run("mkvinfo", path),
  ]);
  const { segment_uid: uid, previous_segment_uid: previous, date_utc: date } = found.container.properties;
  const attachments = found.attachments.map(({ file_name, size }) => [file_name, size]);
  const crop = info.match(/(?<=crop )(top|bottom): \d+/g)?.sort();
  return { uid, previous, date, editions, actors: tags.match(/Ann|Bob|Cy/g), attachments, crop };
}

const messagesOf = ({ warnings }) => warnings.map(({ message }) => message);
const timedPackets = async (path, stream) => (await packetsOf(path, stream)).map(({ time, hash }) => [time, hash]);
const ENGLISH = "--device any --keep-audio eng --keep-subtitles eng";

test("tracks are dropped in place, and all else stays: the UID, links, editions, tags, margins and clock", async () => {
  const box = sandbox();
  const before = await episode(box, { late: 3 });
  expect(before).toMatchObject({
    uid: UID,
    previous: PREVIOUS,
    actors: ["Ann", "Bob", "Cy"],
    crop: ["bottom: 8", "top: 8"],
  });
  const packets = await Promise.all(["v:0", "a:0"].map((stream) => timedPackets(box.path("in.mkv"), stream)));

  const result = await box.succeed(`convert --in-place in.mkv ${ENGLISH}`);
  expect(result).toMatchObject({ madeBy: "remux", losses: [], warnings: [] });
  expect(await segmentOf(box.path("in.mkv"))).toEqual(before);
  expect((await probe(box.path("in.mkv"))).streams).toHaveLength(3);
  expect(await Promise.all(["v:0", "a:0"].map((stream) => timedPackets(box.path("in.mkv"), stream)))).toEqual(packets);
  await expectSoundMatroska(box.path("in.mkv"));
});

test("an encoded picture keeps the segment too, with its chapters on the new clock, and loses only the margins", async () => {
  const box = sandbox();
  const before = await episode(box, { late: 3, video: "-c:v mpeg4", seconds: 16 });
  const result = await box.succeed("convert in.mkv out.mkv --device chromecast");
  expect(result).toMatchObject({ action: "transcode", madeBy: "ffmpeg" });
  expect(messagesOf(result).filter((message) => /carry/.test(message))).toEqual([expect.stringMatching(/crop/)]);
  const { editions, ...after } = await segmentOf(box.path("out.mkv"));
  expect(after).toMatchObject({ uid: UID, previous: PREVIOUS, actors: before.actors, date: before.date });
  const times = /\d\d:\d\d:[\d.]+/g;
  expect(editions.replace(times, "")).toBe(before.editions.replace(times, ""));
  // The first chapter plays from another file, whose clock has not moved.
  expect(editions.match(times).map((time) => Number(Number(time.slice(6)).toFixed(1)))).toEqual([
    0, 9, 1, 6, 1.5, 6, 0, 6,
  ]);
  await expectSoundMatroska(box.path("out.mkv"));
});

test("an opening that becomes an MP4 warns of the episode that plays from it", async () => {
  const box = sandbox();
  await episode(box, { audio: [], subtitles: [] });
  await mkvmerge(["-o", box.path("op.mkv"), "--segment-uid", OPENING, box.path("base.mkv")]);
  const result = await box.succeed("convert --in-place op.mkv --device any --container mp4");
  expect(messagesOf(result)).toEqual([expect.stringMatching(/segment UID, so the link to it from "in.mkv" is broken/)]);
});

test("a version has a UID of its own, its mark, and its original's links and editions", async () => {
  const box = sandbox();
  const before = await episode(box, { audio: [{ codec: "dca" }] });
  const { output, madeBy } = await box.succeed("convert in.mkv --beside Small --device chrome --container mkv");
  const after = await segmentOf(output);
  expect([madeBy, after]).toEqual(["remux", { ...before, attachments: [], uid: expect.stringMatching(/^\w{32}$/) }]);
  expect(after.uid).not.toBe(UID);
  expect((await probe(output)).format.tags.KEYWORDS).toBe("playfit-version");
});

/** When each beep of a track starts, in seconds after the picture's first frame. */
async function beepsIn(path, track) {
  const [{ time: start }] = await packetsOf(path, "v:0");
  const detect = `-v info -map 0:a:${track} -af silencedetect=n=0.05:d=0.2 -f null -`;
  const { stderr } = await ffmpeg("-copyts -i", [path], detect);
  return [...stderr.matchAll(/silence_end: (\S+)/g)].slice(0, 2).map(([, time]) => time - start);
}

test.each([
  ["starts with the film", "", 0],
  ["is late on a late clock", "--sync 0:5000 --sync 1:5300", 0.3],
])("converted sound that %s is woven in, in step with the picture", async (_, sync, delay) => {
  const box = sandbox();
  const wave = "0.5*sin(6000*t)*between(mod(t,1),0.5,0.6)";
  const audio = [{ codec: "pcm_s16le", layout: "5.1", wave, language: "ger", title: "Ton" }];
  await film(box.path("base.mkv"), { ...SMALL, seconds: 3, audio });
  await mkvmerge(["-o", box.path("in.mkv")], sync, "--language 1:de-AT", [box.path("base.mkv")]);
  const result = await box.succeed("convert in.mkv out.mkv --device fire_tv_stick_4k,chrome");
  expect(result).toMatchObject({ action: "audio", madeBy: "remux" });

  const { tracks } = await identify(box.path("out.mkv"));
  const sounds = tracks.filter(({ type }) => type === "audio");
  expect(sounds.length).toBeGreaterThan(1);
  for (const [at, { properties }] of sounds.entries()) {
    expect(properties.language_ietf).toBe("de-AT");
    const beeps = await beepsIn(box.path("out.mkv"), at);
    expect(
      beeps.map((time, second) => Math.abs(time - second - 0.5 - delay) < 0.003),
      `${beeps}`,
    ).toEqual([true, true]);
  }
  expect(await timedPackets(box.path("out.mkv"), "v:0")).toEqual(await timedPackets(box.path("in.mkv"), "v:0"));
  await expectSoundMatroska(box.path("out.mkv"));
});

thorough("Opus is woven into a WebM, and keeps its own codec delay", async () => {
  const box = sandbox();
  const audio = [{ codec: "libvorbis", layout: "5.1" }];
  await film(box.path("in.webm"), { ...SMALL, video: "-c:v libvpx -deadline realtime -g 5", audio });
  expect((await box.succeed("convert in.webm out.webm --device chromecast_3rd_gen")).madeBy).toBe("remux");
  const { tracks } = await identify(box.path("out.webm"));
  expect([tracks[1].codec, tracks[1].properties.codec_delay]).toEqual(["Opus", 6_500_000]);
  await expectSoundMatroska(box.path("out.webm"));
});

test("a mux takes added tracks and labels through the writer, and with other chapters still keeps the UID", async () => {
  const box = sandbox();
  const before = await episode(box);
  writeFileSync(box.path("in.de.srt"), TWO_CUES);
  const flags = "--drop 0:3 --order 0:0,0:2 --delay 0:1=250 --name 0:2=Dub --language 1:0=de-AT";
  const result = await box.succeed(`mux in.mkv in.de.srt -o out.mkv ${flags}`);
  expect(result).toMatchObject({ madeBy: "remux", warnings: [] });
  expect(await segmentOf(box.path("out.mkv"))).toEqual(before);
  const { tracks } = await identify(box.path("out.mkv"));
  const labels = tracks.map(
    ({ properties }) => properties.track_name ?? properties.language_ietf ?? properties.language,
  );
  expect(labels).toEqual(["und", "Dub", expect.stringMatching(/^en/), "de-AT"]);
  const [[was], [is]] = [await packetsOf(box.path("in.mkv"), "a:0"), await packetsOf(box.path("out.mkv"), "a:1")];
  expect(is.time - was.time).toBeCloseTo(0.25, 2);
  expect(await cuesOf(box.path("out.mkv"))).toBe(TWO_CUES);
  await expectSoundMatroska(box.path("out.mkv"));

  expect(await box.succeed("mux in.mkv -o other.mkv --chapter 0:00=All")).toMatchObject({ madeBy: "ffmpeg" });
  // The third acted in a chapter that is gone.
  expect(await segmentOf(box.path("other.mkv"))).toMatchObject({
    uid: UID,
    previous: PREVIOUS,
    actors: ["Ann", "Bob"],
  });
  expect(await box.succeed("mux in.mkv -o none.mkv --no-chapters")).toMatchObject({ madeBy: "remux" });
});

test("new text is made before the writer starts, which then keeps pace with ffmpeg's list of the source", async () => {
  const box = sandbox();
  await film(box.path("base.mkv"), { ...SMALL, audio: [{ codec: "aac" }] });
  writeFileSync(box.path("in.vtt"), "WEBVTT\n\n00:00:00.500 --> 00:00:01.000\nHallo\n");
  await mkvmerge(["-o", box.path("in.mkv"), box.path("base.mkv"), "--language", "0:de-AT", box.path("in.vtt")]);
  const standIn = standInFfmpeg(() => {});
  const result = await box.succeed("convert in.mkv out.mkv --device roku_ultra --container mkv", standIn);
  expect(result.madeBy).toBe("remux");
  expect(standIn.conversions()).toEqual([expect.not.stringContaining("in.mkv")]);
  const { codec, properties } = (await identify(box.path("out.mkv"))).tracks[2];
  expect([codec, properties.language_ietf]).toEqual(["SubRip/SRT", "de-AT"]);
  expect((await packetsOf(box.path("out.mkv"), "s:0")).map(({ time }) => time)).toEqual([expect.closeTo(0.5, 2)]);
});

/** Zeros in place of a part of a cluster. */
function damage(path) {
  const bytes = readFileSync(path);
  const middle = Math.floor(bytes.length / 2);
  writeFileSync(path, bytes.fill(0, middle, middle + 9000));
}

test("a damaged film is left to ffmpeg, which says where the damage is and what only the writer would have kept", async () => {
  const box = sandbox();
  const before = await episode(box, { seconds: 8 });
  const mirroredAndTurned = "--edit track:v1 --set projection-pose-yaw=180 --set projection-pose-roll=90";
  await run("mkvpropedit", box.path("in.mkv"), ...mirroredAndTurned.split(" "));
  damage(box.path("in.mkv"));
  const files = box.files();
  const result = await box.succeed(`convert in.mkv out.mkv ${ENGLISH}`);
  expect(result).toMatchObject({ madeBy: "ffmpeg", fallback: expect.stringMatching(/damaged at byte \d+/) });
  expect(codesOf(result.warnings)).toEqual(["metadata-lost", "source-damaged"]);
  expect(messagesOf(result)).toEqual([
    expect.stringMatching(/crop margins/),
    expect.stringMatching(/lacks \d+ frames/),
  ]);
  expect({ ...(await segmentOf(box.path("out.mkv"))), crop: before.crop }).toEqual(before);
  const [picture] = (await identify(box.path("out.mkv"))).tracks;
  expect(picture.properties).toMatchObject({ projection_pose_yaw: 180, projection_pose_roll: 90 });
  expect(box.files()).toEqual([...files, "out.mkv"].sort());
  await expectSoundMatroska(box.path("out.mkv"));
});

thorough("a woven result that fails verification is made again by ffmpeg, but a full disk ends the job", async () => {
  const box = sandbox();
  await film(box.path("in.mkv"), { size: "160x120", audio: [{ codec: "dca" }] });
  const before = sha(box.path("in.mkv"));
  const convert = "convert --in-place in.mkv --device chrome --container mkv";
  const full = standInFfmpeg(({ output }) => {
    if (output) console.error("No space left on device");
    return output && 1;
  });
  expectCleanFailure(await box.run(convert, full), /disk is full/);
  expect([full.conversions().filter((line) => !line.includes("new-tracks")), box.files()]).toEqual([[], ["in.mkv"]]);
  expect(sha(box.path("in.mkv"))).toBe(before);

  const short = standInFfmpeg(({ args, output }) =>
    output?.includes("new-tracks") ? args.toSpliced(-1, 0, "-t", "1") : args,
  );
  expect(await box.succeed(convert, short)).toMatchObject({
    madeBy: "ffmpeg",
    fallback: expect.stringMatching(/audio stream 1/),
  });
  expect(box.visibleFiles()).toEqual(["in.mkv"]);
});
