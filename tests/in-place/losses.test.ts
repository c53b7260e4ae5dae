import { appendFileSync, readFileSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { restoreSidecars, stashFolder, stashSidecars } from "../../agent/integrations/arr/sidecar-stash.ts";
import { expectCleanFailure, sandbox } from "../support/cli.ts";
import { ffmpeg, film, identify, mkvmerge, probe, sha, streamHash } from "../support/films.ts";
import { standInFfmpeg } from "../support/stand-in.ts";

const FONT = "not really a font";

/** Lossless surround sound, and styled subtitles with their font. */
async function anime(box) {
  await film(box.path("base.mkv"), {
    audio: [{ codec: "truehd", layout: "5.1(side)" }],
    subtitles: [{ codec: "ass" }],
  });
  writeFileSync(box.path("face.ttf"), FONT);
  const english = "--language 1:eng --language 2:eng";
  await mkvmerge("-o", [box.path("in.mkv")], english, [box.path("base.mkv")], "--attach-file", [box.path("face.ttf")]);
}

test("what a device plays goes only with consent, is kept beside the film, and comes back with an undo", async () => {
  const box = sandbox();
  await anime(box);
  const [original, sound, before] = [sha(box.path("in.mkv")), await streamHash(box.path("in.mkv"), "a:0"), box.files()];
  const household = "convert --in-place in.mkv --device shield,chromecast_3rd_gen --passthrough truehd";
  const refused = await box.json(household);
  expectCleanFailure(refused, /Shield.* plays it today.*--allow-loss lossless-audio/);
  expect(refused.losses[0]).toMatchObject({ kind: "lossless-audio", stream: 1, devices: ["shield"] });
  expect(box.files()).toEqual(before);

  await box.succeed(`${household} --allow-loss lossless-audio,channels`);
  const made = box.visibleFiles().filter((name) => !before.includes(name));
  expect(made).toEqual(["in.en.ass", "in.en.mka", "in.en.srt", "in.fonts.mks", "in.mp4"]);
  expect(await streamHash(box.path("in.en.mka"), "a:0")).toBe(sound);
  expect(readFileSync(box.path("in.en.ass"), "utf8")).toContain("[V4+ Styles]");
  expect((await identify(box.path("in.fonts.mks"))).attachments).toMatchObject([
    { file_name: "face.ttf", size: FONT.length },
  ]);
  expect((await box.succeed(household)).status).toBe("skipped");

  await box.succeed("undo in.mp4");
  expect([box.visibleFiles(), sha(box.path("in.mkv"))]).toEqual([before, original]);
});

test("a Blu-ray's PCM is kept as FLAC, sample for sample, and a copy that differs stops the swap", async () => {
  const box = sandbox();
  await anime(box);
  await ffmpeg("-i", [box.path("in.mkv")], "-map 0:v -map 0:a -c:v copy -c:a pcm_bluray", [box.path("disc.m2ts")]);
  const quieter = standInFfmpeg(({ args }) =>
    args.flatMap((arg) => (arg === "flac" ? [arg, "-af", "volume=0.9"] : arg)),
  );
  const command = "convert --in-place disc.m2ts --device chromecast_3rd_gen";
  expectCleanFailure(await box.run(command, quieter), /beside the film is not the same/);

  const samples = await streamHash(box.path("disc.m2ts"), "a:0", true);
  await box.succeed(command);
  expect(await streamHash(box.path("disc.en.mka"), "a:0", true)).toBe(samples);
});

test("a Blu-ray's PCM moves into MKV sample for sample, as FLAC where its devices play that", async () => {
  const box = sandbox();
  const audio = ["stereo", "5.1(side)", "7.1"].map((layout) => ({ codec: "pcm_bluray", layout }));
  await film(box.path("disc.m2ts"), { size: "160x120", audio, more: ["-sample_fmt:a:1", "s16"] });
  const samplesIn = async (name) =>
    (await ffmpeg("-i", [box.path(name)], "-map 0:a -c pcm_s32le -f streamhash -")).stdout.match(/=\w+/g).sort();
  const samples = await samplesIn("disc.m2ts");
  await box.succeed("convert --in-place disc.m2ts --device shield@jellyfin,lg_webos_4k@jellyfin");
  const codecs = (await probe(box.path("disc.mkv"))).audio.map(({ codec_name }) => codec_name);
  expect([codecs.toSorted(), await samplesIn("disc.mkv")]).toEqual([["flac", "pcm_s16le", "pcm_s24le"], samples]);
});

test("sound beside a film outlasts an Arr's deletion of the old record's files, however large it is", async () => {
  const box = sandbox();
  for (const name of ["in.mp4", "in.en.mka", "in.rar"]) {
    writeFileSync(box.path(name), "");
    truncateSync(box.path(name), 3e9);
  }
  const stash = stashFolder(box.path("in.mp4"), "id");
  await stashSidecars(box.path("in.mp4"), stash);
  for (const name of ["in.en.mka", "in.rar"]) rmSync(box.path(name));
  await restoreSidecars(stash);
  expect(box.visibleFiles()).toEqual(["in.en.mka", "in.mp4"]);
});

test.each([
  ["pcm_f32be", "mov"],
  ["flac", "mp4"],
  ["truehd", "mp4"],
])("%s from a trimmed %s is kept in step with the film", async (codec, extension) => {
  const box = sandbox();
  const [whole, trimmed] = [box.path(`whole.${extension}`), box.path(`in.${extension}`)];
  await film(whole, { size: "160x120", audio: [{ codec }] });
  await ffmpeg("-ss 0.8 -i", [whole], "-c copy -strict -2", [trimmed]);
  await box.succeed(`convert --in-place in.${extension} --device ps4`);
  const { packets } = await probe(box.path("in.mka"), "-show_packets");
  expect(Math.abs(packets.at(-1).pts_time - 1.2)).toBeLessThan(0.1);
});

test("an ASS event without any length is kept, whichever ffmpeg reads it back", async () => {
  const box = sandbox();
  await film(box.path("base.mkv"), { size: "160x120", audio: [], subtitles: [{ codec: "ass" }] });
  await ffmpeg("-i", [box.path("base.mkv")], [box.path("text.ass")]);
  appendFileSync(box.path("text.ass"), "Dialogue: 0,0:00:01.90,0:00:01.90,Default,,0,0,0,,A note\n");
  await mkvmerge("-o", [box.path("in.mkv")], "-S", [box.path("base.mkv")], "--language 0:eng", [box.path("text.ass")]);
  await box.succeed("convert --in-place in.mkv --device apple_tv_hd");
  expect(readFileSync(box.path("in.en.ass"), "utf8")).toContain("A note");
});

test("fonts whose only subtitle track is empty do not stop the work", async () => {
  const box = sandbox();
  await anime(box);
  await ffmpeg("-i", [box.path("in.mkv")], "-map 0 -map -0:a -c copy -bsf:s noise=drop=1", [box.path("empty.mkv")]);
  const { warnings } = await box.succeed("convert --in-place empty.mkv --device apple_tv_hd");
  expect(warnings.map(({ message }) => message)).toContainEqual(expect.stringMatching(/No subtitle uses the fonts/));
});
