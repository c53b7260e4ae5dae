import { readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { codesOf, sandbox } from "../support/cli.ts";
import { oneIn } from "../support/depth.ts";
import { ffmpeg, film, H264, HDR10, mkvmerge, probe, samplesOf, streamHash } from "../support/films.ts";
import { describeWithSamples, samplePath } from "../support/samples.ts";
import { standInFfmpeg } from "../support/stand-in.ts";
import { STEREO_NOISE } from "./faults.ts";

const CAST = "--device chromecast_3rd_gen";
const PATTERN = "testsrc2=320x240:r=24:d=3";
const LOSSLESS = "-c:v ffv1";
const APPLAUSE = "anoisesrc=a=0.9:seed=3[a];anoisesrc=a=0.9:seed=4[b];[a][b]amerge";
const PLUCKED = "aevalsrc='0.3*sin(6421*t)*exp(-9*mod(t,0.3))|0.3*sin(7100*t)*exp(-5*mod(t,0.4))':s=48000";
const damageOf = ({ warnings }) => warnings.find(({ code }) => code === "source-damaged")?.message;

oneIn(3).each([
  ["dark and grainy", `${PATTERN},lutyuv=y=16+val/20,hue=s=0.1,noise=alls=14:allf=t`, LOSSLESS, ""],
  ["all grain", "color=gray:320x240:r=24:d=3,noise=alls=100:allf=t", LOSSLESS, ""],
  [
    "fading, flashing and black",
    `${PATTERN},fade=in:d=1,fade=out:st=2:d=0.5,negate=enable='eq(mod(n,7),0)'`,
    LOSSLESS,
    "",
  ],
  ["still", "smptebars=320x240:r=24:d=3", LOSSLESS, ""],
  [
    "starved by a cap",
    "testsrc2=640x360:r=24:d=6,noise=alls=40:allf=t",
    "-c:v mpeg4 -q:v 4",
    "--max-video-bitrate 300k",
  ],
  ["snowy, under a cap", "testsrc2=320x240:r=10:d=4,noise=alls=70:allf=t", LOSSLESS, "--max-video-bitrate 500k"],
  ["grainy, in HEVC", `${PATTERN},noise=alls=20:allf=t`, LOSSLESS, "--device any --video-codec hevc"],
  ["scaled roughly", "testsrc2=960x540:r=24:d=1", LOSSLESS, "--video-quality 360p --resize-quality fast-bilinear"],
  ["interlaced", "testsrc2=320x240:r=50:d=2,interlace", "-c:v mpeg2video -q:v 2 -flags +ilme+ildct", ""],
  ["slowed from 120 frames a second", "testsrc2=320x240:r=120:d=1", LOSSLESS, ""],
  ["in full range, with an odd size", "testsrc2=320x240:r=24:d=1,scale=321:241", "-c:v mjpeg -q:v 2", ""],
  ["tone-mapped", "testsrc2=320x240:r=24:d=1", HDR10, ""],
])("a true picture that is %s passes", async (_, source, codec, flags) => {
  const box = sandbox();
  await ffmpeg("-f lavfi -i", [source], codec, [box.path("in.mkv")]);
  const device = flags.includes("--device") ? "" : CAST;
  const result = await box.succeed(
    `convert in.mkv out.mp4 --verify full ${device} ${flags}`.split(" ").filter(Boolean),
  );
  expect([result.action, damageOf(result)]).toEqual(["transcode", undefined]);
});

test("frames that are repeated over a pause, to lower the frame rate, are no fault", async () => {
  const box = sandbox();
  const pausing = "testsrc2=320x240:r=120:d=2,scroll=h=0.02,select='not(between(t,1,1.4))'";
  await ffmpeg(`-f lavfi -i ${pausing} ${LOSSLESS} -fps_mode passthrough`, [box.path("in.mkv")]);
  await box.succeed(`convert in.mkv out.mp4 ${CAST} --verify full`);
  expect((await probe(box.path("out.mp4"))).video.avg_frame_rate).toBe("60/1");
});

oneIn(3).each([
  ["silent in stretches", `${STEREO_NOISE},volume=0:enable='lt(mod(t,3),2)'`, "ac3", "mp4", ""],
  ["barely audible", `${STEREO_NOISE},volume=-55dB`, "flac", "mp4", "--audio-quality 96k"],
  ["clicks", "aevalsrc='0.9*lt(mod(t,0.37),0.0002)':s=48000", "ac3", "mp4", ""],
  [
    "loud enough for the limiter",
    "aevalsrc='random(0)*2-1|random(1)*2-1|sin(900*t)|sin(300*t)|sin(5000*t)|0':c=5.1(side):s=48000",
    "dca",
    "mp4",
    "",
  ],
  [
    "an alarm over quiet noise",
    "sine=2900:r=48000,volume=2[a];anoisesrc=c=pink:a=0.1:seed=5[b];[a][b]amix=normalize=0",
    "ac3",
    "mkv",
    "",
  ],
  ["like applause, at a modest bitrate", APPLAUSE, "flac", "mkv", "--audio-quality 128k"],
  ["plucked notes", PLUCKED, "pcm_s16le", "mkv", ""],
  ["at a telephone's rate", "anoisesrc=r=8000:a=0.4:seed=6", "pcm_s16le", "mkv", ""],
  [
    "starved by a cap",
    "anoisesrc=a=0.4:seed=7,pan=5.1|c0=c0|c2=c0|c5=0.1*c0",
    "ac3",
    "mkv",
    "--device any --max-audio-bitrate 96k",
  ],
])("true sound that is %s passes", async (_, source, codec, container, flags) => {
  const box = sandbox();
  await ffmpeg("-f lavfi -i color=s=64x48:r=5 -f lavfi -i", [source], `-t 11 ${H264} -c:a ${codec} -strict -2`, [
    box.path("in.mkv"),
  ]);
  const device = flags.includes("--device") ? "" : CAST;
  const result = await box.succeed(
    `convert in.mkv out.${container} --verify full ${device} ${flags}`.split(" ").filter(Boolean),
  );
  expect([result.action, damageOf(result)]).toEqual(["audio", undefined]);
});

oneIn(2).each([
  ["mkv", "-c:v mpeg4 -bf 2 -q:v 4 -g 90 -c:a dca -strict -2"],
  ["ts", "-c:v mpeg2video -bf 2 -q:v 4 -c:a mp2"],
])("a quick look at a true result from %s passes it without comparing everything", async (extension, codecs) => {
  const box = sandbox();
  await ffmpeg(`-f lavfi -i testsrc2=640x360:r=25 -f lavfi -i ${STEREO_NOISE} -t 31 ${codecs}`, [
    box.path(`in.${extension}`),
  ]);
  const standIn = standInFfmpeg(() => {});
  await box.succeed(`convert in.${extension} out.mp4 ${CAST} --encoder-preset ultrafast`, standIn);
  const afterEncoding = standIn.calls().slice(standIn.calls().findIndex((args) => args.at(-1).endsWith("output.part")));
  const comparing = (codec) => afterEncoding.filter((args) => args.includes(codec));
  expect(comparing("rawvideo").filter((args) => !args.slice(0, args.indexOf("-i")).includes("-t"))).toEqual([]);
  expect(comparing("rawvideo").length).toBeGreaterThanOrEqual(3);
  expect(comparing("pcm_f32le").map((args) => args.includes("pipe:0"))).toEqual([true]);
});

test("sound that the fast coder spoils is encoded again, beside its original", async () => {
  const box = sandbox();
  await ffmpeg(`-f lavfi -i color=s=64x48:r=5 -f lavfi -i ${STEREO_NOISE} -t 2 ${H264} -c:a pcm_s16le`, [
    box.path("in.mkv"),
  ]);
  const standIn = standInFfmpeg(({ args }) =>
    args.map((arg) => (args.includes("fast") && arg.startsWith("aresample=") ? `${arg},volume=0` : arg)),
  );
  const { streams } = await box.succeed(`convert in.mkv out.mkv ${CAST}`, standIn);
  expect(streams.map(({ action }) => action)).toEqual(["copy", "convert", "copy"]);
  expect(standIn.conversions().map((command) => command.includes("-aac_coder"))).toEqual([true, false]);
});

test("a long film whose sound starts late keeps it there, and is only sampled", async () => {
  const box = sandbox();
  await ffmpeg(`-f lavfi -i color=s=64x48:r=5 -itsoffset 8 -f lavfi -i ${STEREO_NOISE} -t 100 ${H264} -c:a ac3`, [
    box.path("in.mkv"),
  ]);
  const standIn = standInFfmpeg(() => {});
  await box.succeed(`convert in.mkv out.mp4 ${CAST}`, standIn);
  const comparing = standIn.calls().filter((args) => args.join(" ").includes("-output_ts_offset 100 "));
  expect(comparing.map((args) => args.includes("pipe:0"))).toEqual([true]);
});

test("joined recordings whose clocks jump, and whose size changes, pass", async () => {
  const box = sandbox();
  const parts = [];
  for (const [at, size] of ["320x240", "160x120", "320x240", "320x240"].entries()) {
    const options = {
      size,
      rate: 25,
      seconds: 1.5,
      video: "-c:v mpeg2video -q:v 3",
      more: `-output_ts_offset ${at * 500}`,
    };
    parts.push(readFileSync(await film(box.path(`${at}.ts`), options)));
  }
  writeFileSync(box.path("in.ts"), Buffer.concat(parts));
  expect((await box.succeed(`convert in.ts out.mp4 ${CAST}`)).action).toBe("transcode");
});

test("a long pause in a broadcast's sound is not taken for a jump of its clock", async () => {
  const box = sandbox();
  await film(box.path("in.ts"), {
    seconds: 20,
    size: "64x48",
    more: "-af aselect='not(between(t,3,17))' -max_interleave_delta 0",
  });
  expect(damageOf(await box.succeed(`convert in.ts out.mp4 ${CAST}`))).toMatch(
    /lacks 14 s of sound from 0:0[23] to 0:17/,
  );
  expect((await samplesOf(box.path("out.mp4"))).length / 96_000).toBeCloseTo(20, 0);
});

test("H.264 that Matroska holds as Annex B is copied", async () => {
  const box = sandbox();
  await film(box.path("in.avi"));
  await mkvmerge("--engage allow_avc_in_vfw_mode -o", [box.path("in.mkv"), box.path("in.avi")]);
  expect((await probe(box.path("in.mkv"))).video.is_avc).toBe("false");
  expect((await box.succeed(`convert in.mkv out.mp4 ${CAST}`)).streams[0].action).toBe("copy");
  expect(await streamHash(box.path("out.mp4"), "v", true)).toBe(await streamHash(box.path("in.mkv"), "v", true));
});

test("a source that lacks a third of its frames, and some sound, is converted, and that is said with the places", async () => {
  const box = sandbox();
  const lacking = "-vf select='not(between(t,4,7.95))' -fps_mode passthrough -af aselect='not(between(t,9,10))'";
  await film(box.path("in.mkv"), { seconds: 12, size: "64x48", video: "-c:v mpeg4", more: lacking });
  const said =
    /lacks 40 frames \(4 s, 33% of it\) from 0:04 to 0:08; audio stream 1 lacks 1 s of sound from 0:09 to 0:10/;
  expect(damageOf(await box.succeed(`convert in.mkv out.mp4 ${CAST}`))).toMatch(said);
  expect((await samplesOf(box.path("out.mp4"))).length / 96_000).toBeCloseTo(12, 0);
  expect(damageOf(await box.succeed("convert in.mkv copy.mp4 --device any"))).toMatch(said);
});

test("a recording with garbage in it passes, and the place is named", async () => {
  const box = sandbox();
  const video = "-c:v libx264 -preset veryfast -pix_fmt yuv444p -g 25";
  const bytes = readFileSync(await film(box.path("in.ts"), { seconds: 12, rate: 25, video }));
  const middle = Math.floor(bytes.length / 376) * 188;
  for (let at = middle; at < middle + 60 * 188; at += 188) bytes.fill(0x5a, at + 30, at + 120);
  writeFileSync(box.path("in.ts"), bytes);
  expect(damageOf(await box.succeed(`convert in.ts out.mp4 ${CAST} --verify full`))).toMatch(
    /has errors (at|from) 0:0[4-7]/,
  );
});

test("garbage in a long film's sound is named at its place", async () => {
  const box = sandbox();
  const garbling = "-c:a ac3 -bsf:a noise=amount='between(n\\,2500\\,2510)*30'";
  await ffmpeg(`-f lavfi -i color=s=64x48:r=5 -f lavfi -i ${STEREO_NOISE} -t 95 ${H264} ${garbling}`, [
    box.path("in.mkv"),
  ]);
  expect(damageOf(await box.succeed(`convert in.mkv out.mp4 ${CAST}`))).toMatch(/has errors (at|from) 1:(19|20)/);
});

oneIn(2).each([
  ["at a change of channels", [2, 6], 1.5],
  ["of two packets", [2, 2], 0.06],
])("a gap %s becomes silence, and what follows keeps its time", async (_, [before, after], gap) => {
  const box = sandbox();
  const inputs = "-f lavfi -i testsrc2=64x48:r=10:d=4 -f lavfi -i sine=d=4:r=48000";
  await ffmpeg(`${inputs} ${H264} -c:a ac3 -ac ${before}`, [box.path("a.ts")]);
  await ffmpeg(`${inputs} ${H264} -af atrim=start=${gap} -c:a ac3 -ac ${after} -output_ts_offset 4`, [
    box.path("b.ts"),
  ]);
  writeFileSync(box.path("in.ts"), Buffer.concat(["a.ts", "b.ts"].map((name) => readFileSync(box.path(name)))));
  await box.succeed(`convert in.ts out.mp4 ${CAST}`);
  const samples = await samplesOf(box.path("out.mp4"));
  const isSilent = (from, to) => samples.subarray(from * 96_000, to * 96_000).every((each) => Math.abs(each) < 0.01);
  expect([isSilent(3.9, 3.95), isSilent(4.02, 3.98 + gap), isSilent(4.03 + gap, 4.06 + gap)]).toEqual([
    false,
    true,
    false,
  ]);
  expect(samples.length / 96_000).toBeCloseTo(8.02, 1);
});

describeWithSamples("the sample files", () => {
  test("XSUB cues are kept at their own times", async () => {
    const box = sandbox();
    await box.succeed(["convert", samplePath("media/bitmap/xsub-three-cues.avi"), "out.mp4", ...CAST.split(" ")]);
    const { packets } = await probe(box.path("out.en.mks"), "-show_packets");
    expect(packets.map(({ pts_time }) => Number(pts_time))).toEqual([1, 4, 7]);
  });

  test("a screen recording's pauses are not called damage", async () => {
    const source = samplePath("media/av/h264-vfr-screen-recording.mp4");
    const { warnings } = await sandbox().succeed(["convert", source, "out.mkv", "--device", "any"]);
    expect(codesOf(warnings)).not.toContain("source-damaged");
  });
});
