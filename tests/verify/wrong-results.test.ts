import { copyFileSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { expectCleanFailure, sandbox } from "../support/cli.ts";
import { oneIn } from "../support/depth.ts";
import { ffmpeg, film, sha } from "../support/films.ts";
import { standInFfmpeg } from "../support/stand-in.ts";
import {
  faultyFfmpeg,
  PICTURE_FAULTS,
  pictureFaultBetween,
  SOUND_FAULTS,
  STEREO_NOISE,
  soundFaultBetween,
} from "./faults.ts";

const IN_PLACE = "convert --in-place in.mkv --device chromecast_3rd_gen --encoder-preset ultrafast";
const SHORT = { size: "160x120", seconds: 3 };
/** Large and long enough that a quick look does not compare every frame. */
const LONG = { size: "640x360", seconds: 24 };

const folder = mkdtempSync(join(tmpdir(), "playfit-test-"));
afterAll(() => rmSync(folder, { recursive: true }));
beforeAll(async () => {
  const picture = { video: "-c:v mpeg4 -q:v 4 -g 50", audio: [] };
  await film(join(folder, "short.mkv"), { ...SHORT, ...picture });
  await film(join(folder, "long.mkv"), { ...LONG, ...picture, rate: 30 });
  const inputs = `-f lavfi -i color=s=64x48:r=5 -f lavfi -i ${STEREO_NOISE}`;
  await ffmpeg(inputs, "-t 32 -c:v libx264 -c:a ac3", [join(folder, "sound.mkv")]);
  await film(join(folder, "dubbed.mkv"), { seconds: 4, audio: [{ language: "eng" }, { language: "ger" }] });
});

/** Converts a copy of the film in place, and expects it to stay as it is. */
async function expectCaught(name, standIn, message, flags = "") {
  const box = sandbox();
  copyFileSync(join(folder, name), box.path("in.mkv"));
  expectCleanFailure(await box.run(`${IN_PLACE} ${flags}`.trim(), standIn), message);
  expect([box.files(), sha(box.path("in.mkv"))]).toEqual([["in.mkv"], sha(join(folder, name))]);
}

const rowsOf = (faults) => Object.entries(faults).map(([name, fault]) => [name, ...fault]);

oneIn(4).each(rowsOf(PICTURE_FAULTS))("a picture that is %s for a second is caught", (_, filter, message) =>
  expectCaught("short.mkv", pictureFaultBetween(filter, 1, 2, SHORT), message),
);

oneIn(4).each(rowsOf(SOUND_FAULTS))("sound that is %s for 10 seconds is caught", (_, filter, message) =>
  expectCaught("sound.mkv", soundFaultBetween(filter, 14.5, 24.5), message),
);

oneIn(2).each([
  ["frozen", 0.5],
  ["blocky", 13.9],
])("a quick look finds a picture that is %s for 10 seconds from %f s, and says where", async (name, from) => {
  const standIn = pictureFaultBetween(PICTURE_FAULTS[name][0], from, from + 10, LONG);
  await expectCaught(
    "long.mkv",
    standIn,
    new RegExp(`video stream 0 .* at 0:${String(Math.floor(from)).padStart(2, "0")}\\)`),
  );
  expect(standIn.calls().filter((args) => args.includes("rawvideo") && args.includes("-t"))).not.toEqual([]);
});

test("a quick look that meets only black frames looks further", async () => {
  const shown = "-vf drawbox=t=fill:c=black:enable='not(between(t,11.5,13))'";
  await ffmpeg("-i", [join(folder, "long.mkv")], `${shown} -c:v mpeg4 -q:v 4 -g 150`, [join(folder, "night.mkv")]);
  await expectCaught("night.mkv", pictureFaultBetween(PICTURE_FAULTS["too dark"][0], 6, 16, LONG), /too dark at 0:11/);
});

test("a quick look that meets only silence listens further", async () => {
  const word = "-af volume=0:enable='between(t,10,25)*not(between(t,16,17))'";
  await ffmpeg("-i", [join(folder, "sound.mkv")], `${word} -c:v copy -c:a ac3`, [join(folder, "word.mkv")]);
  await expectCaught("word.mkv", soundFaultBetween("volume=0", 12, 22), /is silent at 0:1[56]/);
});

oneIn(2).each([
  ["muffled", /muffled/],
  ["mixed to mono", /mixed to mono/],
])("quiet and narrow sound that is %s is caught", async (name, message) => {
  const quiet = "-af lowpass=1000:p=1,pan=stereo|c0=c0|c1=0.8*c0+0.2*c1,volume=-20dB -t 4";
  await ffmpeg("-i", [join(folder, "sound.mkv")], `${quiet} -c:v copy -c:a ac3`, [join(folder, `${name}.mkv`)]);
  await expectCaught(`${name}.mkv`, faultyFfmpeg({ sound: SOUND_FAULTS[name][0] }), message);
});

test("--verify full finds one wrong frame, and half a second of silence", async () => {
  await expectCaught("long.mkv", faultyFfmpeg({ picture: "vflip=enable='eq(n,100)'" }), /at 0:03/, "--verify full");
  await expectCaught(
    "sound.mkv",
    soundFaultBetween("volume=0", 9, 9.5),
    /audio stream 1 .* at 0:0[89]/,
    "--verify full",
  );
});

test("a beat that is a tenth of a second late is caught, though its tone still matches", async () => {
  const inputs = "-f lavfi -i color=s=64x48:r=5 -f lavfi -i sine=440:r=48000:beep_factor=4";
  await ffmpeg(inputs, "-t 32 -c:v libx264 -c:a ac3 -ac 2", [join(folder, "beat.mkv")]);
  await expectCaught("beat.mkv", soundFaultBetween("adelay=100:all=1", 11, 21), /100 ms late/);
});

oneIn(2).each([
  ["late", "adelay=0|0|100", /100 ms late in its centre channel/],
  ["in each other's place", "channelmap=0|1|2|3|5|4:5.1(side)", /left surround channel/],
])("surround sound with channels that are %s is caught, though its first is right", async (name, sound, message) => {
  const spread =
    "-af asplit=3[a][b][c];[b]adelay=900:all=1[d];[c]adelay=1700:all=1[e];[a][d][e]amerge=3,channelmap=0|1|2|3|4|5:5.1(side)";
  await ffmpeg("-i", [join(folder, "sound.mkv")], `${spread} -t 4 -c:v copy -c:a flac`, [join(folder, `${name}.mkv`)]);
  const standIn = standInFfmpeg(
    ({ args, output, data }) => args.map((arg) => (output && arg.endsWith("=5.1(side)") ? `${arg},${data}` : arg)),
    sound,
  );
  await expectCaught(`${name}.mkv`, standIn, message);
});

test("noise that drives the encoder to its cap does not get the leeway of a snowy source", async () => {
  await ffmpeg("-f lavfi -i smptebars=320x240:r=24:d=2 -c:v huffyuv", [join(folder, "calm.mkv")]);
  const standIn = faultyFfmpeg({ picture: "noise=alls=70:allf=t" });
  await expectCaught("calm.mkv", standIn, /video stream 0/, "--max-video-bitrate 1M");
});

test("a blocky picture is caught where a bitrate cap binds", () =>
  expectCaught(
    "short.mkv",
    faultyFfmpeg({ picture: "pixelize=16:16,noise=alls=10:allf=t" }),
    /video stream 0/,
    "--max-video-bitrate 200k",
  ));

test("another track's sound is caught", () => {
  const swapping = standInFfmpeg(({ args, output }) => {
    const other = { "0:1": "0:2", "0:2": "0:1" };
    return output ? args.map((arg, at) => (at > args.indexOf("pipe:1") && other[arg]) || arg) : args;
  });
  return expectCaught("dubbed.mkv", swapping, /audio stream 1/);
});

oneIn(2).each([
  ["a third of its frames", "short.mkv", { picture: "select='not(between(t,1,1.95))'" }, /has 20 frames, not 30/],
  [
    "frames in a long film",
    "long.mkv",
    { picture: "select='not(between(n,100,109))'" },
    /290 frames, not 300, between 0:00 and 0:10/,
  ],
  ["the start of its sound", "sound.mkv", { sound: "atrim=start=3" }, /audio stream 1/],
  ["a stretch of its sound", "sound.mkv", { sound: "aselect='not(between(t,3,3.3))'" }, /hole of 0.3 s at 0:0[23]/],
])("a result that lacks %s is caught", (_, name, filters, message) =>
  expectCaught(name, faultyFfmpeg(filters), message),
);
