import { expect, test } from "vitest";
import { codesOf, sandbox } from "../support/cli.ts";
import { oneIn } from "../support/depth.ts";
import { ffmpeg, film, probe, samplesOf, srt, streamHash } from "../support/films.ts";
import { standInFfmpeg, withCores } from "../support/stand-in.ts";

const CAST = "--device chromecast_3rd_gen";
const formats = async (path) => (await probe(path)).audio.map((audio) => `${audio.codec_name} ${audio.channel_layout}`);
const peak = (samples) => samples.reduce((most, sample) => Math.max(most, Math.abs(sample)), 0);

async function downmixOf(wave, layout = "5.1") {
  const box = sandbox();
  await film(box.path("in.mkv"), { audio: [{ codec: "pcm_f32le", layout, wave }] });
  await box.succeed(`convert in.mkv out.mp4 ${CAST} --surround drop`);
  return samplesOf(box.path("out.mp4"));
}

test("DTS becomes default stereo AAC, then E-AC-3, while the picture is copied", async () => {
  const box = sandbox();
  await film(box.path("in.mkv"), { audio: [{ codec: "dca", layout: "5.1(side)", language: "ger", title: "DTS 5.1" }] });
  const result = await box.succeed(`convert in.mkv out.mp4 ${CAST}`);
  expect(result).toMatchObject({
    file: "in.mkv",
    action: "audio",
    status: "done",
    output: box.path("out.mp4"),
    container: { from: "mkv", to: "mp4" },
  });
  expect(result.streams[1]).toMatchObject({ index: 1, type: "audio", codec: "dts", action: "convert", to: "aac" });
  expect(result.streams[1].reasons).toEqual([
    {
      code: "audio-codec",
      device: "chromecast_3rd_gen",
      message: "Chromecast (3rd gen) cannot play DTS",
      deviceName: "Chromecast (3rd gen)",
      limit: { message: "cannot play DTS" },
    },
  ]);
  expect((await probe(box.path("out.mp4"))).audio).toMatchObject([
    {
      codec_name: "aac",
      channels: 2,
      disposition: { default: 1 },
      tags: { language: "ger", handler_name: "AAC stereo" },
    },
    {
      codec_name: "eac3",
      channels: 6,
      disposition: { default: 0 },
      tags: { language: "ger", handler_name: "E-AC-3 5.1" },
    },
  ]);
  expect(await streamHash(box.path("out.mp4"), "v")).toBe(await streamHash(box.path("in.mkv"), "v"));
  expect((await box.succeed(`plan out.mp4 ${CAST}`)).action).toBe("none");
});

oneIn(2).each(["5.1", "7.1"])("a %s downmix of full-scale sound on every channel does not clip", async (layout) => {
  expect(peak(await downmixOf("sin(2000*t)", layout))).toBeLessThan(0.98);
});

test("the downmix keeps speech at its level, and above the other channels", async () => {
  const alone = async (channel) =>
    peak(await downmixOf([0, 1, 2, 3, 4, 5].map((at) => (at === channel ? "0.3*sin(2000*t)" : "0")).join("|")));
  const [front, centre, rear] = [await alone(0), await alone(2), await alone(4)];
  expect(centre).toBeGreaterThan(0.2);
  expect(centre).toBeGreaterThan(front * 1.3);
  expect(front).toBeGreaterThan(rear);
  expect(rear).toBeGreaterThan(0.05);
});

test("5.1(side) encoded to AAC has a standard layout, and AAC without one is repaired", async () => {
  const box = sandbox();
  await film(box.path("in.mkv"), { audio: [{ layout: "5.1(side)" }] });
  await box.succeed("convert in.mkv out.mp4 --device android_phone@jellyfin --max-audio-bitrate 256k");
  expect(await formats(box.path("out.mp4"))).toEqual(["aac 5.1"]);
  await film(box.path("pce.mp4"), { audio: [{ codec: "aac", layout: "5.1(side)" }] });
  expect((await probe(box.path("pce.mp4"))).audio[0].channel_layout ?? "unknown").toBe("unknown");
  const { streams } = await box.succeed("convert pce.mp4 fixed.mp4 --device apple_tv");
  expect(codesOf(streams[1].reasons)).toContain("audio-layout");
  expect(await formats(box.path("fixed.mp4"))).toEqual(["aac 5.1"]);
});

test("lossless 7.1 becomes 5.1 E-AC-3, and the plan says both losses", async () => {
  const box = sandbox();
  await film(box.path("in.mkv"), { audio: [{ codec: "flac", layout: "7.1" }] });
  const { warnings } = await box.succeed(`convert in.mkv out.mp4 ${CAST}`);
  expect(codesOf(warnings)).toEqual(["lossless-to-lossy", "channels-reduced"]);
  expect(await formats(box.path("out.mp4"))).toEqual(["aac stereo", "eac3 5.1(side)"]);
});

test("the player decides what goes into MP4, not the muxer", async () => {
  const box = sandbox();
  const audio = [
    ["pcm_s16le", "eng"],
    ["flac", "ger"],
    ["libvorbis", "fre"],
    ["dca", "spa"],
  ].map(([codec, language]) => ({ codec, language }));
  await film(box.path("in.mkv"), { audio });
  await box.succeed("convert in.mkv out.mp4 --device apple_tv");
  expect(await formats(box.path("out.mp4"))).toEqual(["aac stereo", "flac stereo", "aac stereo", "aac stereo"]);
});

test("a delay becomes silence when the track is encoded, and stays a delay when it is copied", async () => {
  const box = sandbox();
  await film(box.path("base.mkv"), { seconds: 3, audio: [{ layout: "5.1" }] });
  await ffmpeg("-i", [box.path("base.mkv")], "-itsoffset 1 -i", [box.path("base.mkv")], "-map 0:v -map 1:a -c copy", [
    box.path("in.mkv"),
  ]);
  await box.succeed(`convert in.mkv out.mp4 ${CAST}`);
  const { video, audio } = await probe(box.path("out.mp4"));
  expect(Number(audio[0].start_time)).toBe(0);
  expect((await samplesOf(box.path("out.mp4"))).findIndex((sample) => Math.abs(sample) > 0.02) / 96_000).toBeCloseTo(
    1,
    1,
  );
  expect(audio[1].start_time - video.start_time).toBeCloseTo(1, 1);
});

/** Long enough for pipes, with just enough sound for excerpts. */
const LONG = { seconds: 91, size: "64x48", rate: 5, more: "-af atrim=end=31" };

/** An ffmpeg that says it has this libavformat, on a machine with so many cores. */
function machine(libavformat, cores) {
  const standIn = standInFfmpeg(
    ({ args, data }) => (args[0] === "-version" ? (console.log(`libavformat ${data}. 1.100`) ?? 0) : args),
    libavformat,
  );
  return withCores(cores, standIn);
}

/** An encoder gives up its last packets only at the end of the film. */
function expectInterleaved(packets) {
  const times = packets
    .filter((packet) => packet.codec_type !== "subtitle" && packet.pts_time < 30)
    .sort((a, b) => a.pos - b.pos)
    .map((packet) => Number(packet.pts_time));
  expect(times.filter((time, at) => time < times[at - 1] - 1)).toEqual([]);
}

/** The encoders of each process that feeds the muxer. */
const feedersOf = (standIn) =>
  standIn
    .calls()
    .filter((args) => args.includes("-write_index"))
    .map((args) => args.filter((arg, at) => at > args.lastIndexOf("-i") && /^(aac|eac3)$/.test(arg)).join("+"))
    .sort();

oneIn(2).each([
  ["mp4", { 2: ["aac+aac", "eac3"], 8: ["", "", "aac", "aac", "eac3"] }],
  ["mkv", { 4: ["", "", "aac", "aac"] }],
])("sound piped into %s is the same as from one process, and well interleaved", async (container, feedersByCores) => {
  const box = sandbox();
  const text = srt(["00:00:01,000", "00:00:02,000", "Early"], ["00:00:28,000", "00:00:29,000", "Late"]);
  const audio = [
    { codec: "pcm_s16le", layout: "5.1", wave: "0.2*sin(2000*t)|0|0.1*sin(900*t)|0|0|0" },
    { codec: "pcm_s24le", layout: "mono", language: "ger" },
  ];
  await film(box.path("in.mkv"), { ...LONG, audio, subtitles: [{ text }] });
  const soundFrom = async (standIn) => {
    const { output } = await box.succeed(`convert in.mkv out.${container} ${CAST} --overwrite`, standIn);
    const checks = standIn.calls().filter((args) => args.slice(0, -1).some((arg) => arg.endsWith("output.part")));
    expect(checks.flat().filter((arg) => /(in\.mkv|excerpts\.part)$/.test(arg))).toEqual([
      expect.stringMatching(/excerpts/),
    ]);
    const { packets, audio } = await probe(output, "-show_packets");
    expectInterleaved(packets);
    const starts = audio.map(({ index }) => packets.find((packet) => packet.stream_index === index).pts_time);
    return [starts, await streamHash(output, "a")];
  };
  const single = await soundFrom(machine(61, 2));
  for (const [cores, feeders] of Object.entries(feedersByCores)) {
    const old = machine(59, cores);
    expect([await soundFrom(old), feedersOf(old)]).toEqual([single, feeders]);
  }
});

test("a long film with a track that ends early is well interleaved", async () => {
  const box = sandbox();
  const audio = [
    { codec: "aac", layout: "mono", language: "eng" },
    { codec: "pcm_s16le", layout: "mono", language: "ger" },
  ];
  await film(box.path("in.mkv"), { ...LONG, audio, more: "-filter:a:0 atrim=end=5 -filter:a:1 atrim=end=31" });
  const standIn = machine(59, 2);
  const { output } = await box.succeed(`convert in.mkv out.mp4 ${CAST}`, standIn);
  expect(feedersOf(standIn)).toEqual(["", "aac"]);
  const { packets } = await probe(output, "-show_packets");
  expectInterleaved(packets.filter((packet) => packet.stream_index !== 1));
});

test("where excerpts cannot be saved, one ffmpeg does the work and the source is read again", async () => {
  const box = sandbox();
  await film(box.path("in.mkv"), { ...LONG, audio: [{ layout: "mono" }] });
  const standIn = standInFfmpeg(({ args }) => (args.some((arg) => arg.endsWith("excerpts.part")) ? 1 : args));
  await box.succeed(`convert in.mkv out.mp4 ${CAST}`, standIn);
  expect(standIn.conversions().map((command) => /excerpts|pipe:0/.test(command))).toEqual([true, false]);
  expect(box.files()).toEqual(["in.mkv", "out.mp4"]);
});

test("VP8 keeps its picture in WebM, with Opus for sound", async () => {
  const box = sandbox();
  await film(box.path("in.mkv"), { video: "-c:v libvpx -deadline realtime", audio: [{ layout: "5.1(side)" }] });
  expect((await box.succeed(`convert --in-place in.mkv ${CAST}`)).output).toBe(box.path("in.webm"));
  expect(await formats(box.path("in.webm"))).toEqual(["opus stereo", "opus 5.1"]);
});

test("a transport stream stays one for a device that plays it", async () => {
  const box = sandbox();
  await film(box.path("in.ts"), { audio: [{ layout: "5.1(side)", language: "eng" }] });
  expect((await box.succeed(`convert --in-place in.ts ${CAST}`)).output).toBe(box.path("in.ts"));
  expect(await formats(box.path("in.ts"))).toEqual(["aac stereo", "ac3 5.1(side)"]);
});
