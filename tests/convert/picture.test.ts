import { execFileSync } from "node:child_process";
import { existsSync, statSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { codesOf, expectCleanFailure, sandbox } from "../support/cli.ts";
import { oneIn, thorough } from "../support/depth.ts";
import {
  addDolbyVisionRecord,
  ffmpeg,
  film,
  H264,
  HDR10,
  identify,
  probe,
  sideData,
  streamHash,
  topBoxes,
} from "../support/films.ts";
import { describeWithSamples, samplePath } from "../support/samples.ts";
import { standInFfmpeg } from "../support/stand-in.ts";

const CAST = "--device chromecast_3rd_gen";
const APPLE = "--device apple_tv_4k_3rd_gen";
const MPEG4 = "-c:v mpeg4";
const typesOf = async (path) => (await sideData(path)).map((data) => data.side_data_type).join();
const frameTimes = async (path) =>
  (await probe(path, "-select_streams v -show_packets")).packets
    .map((packet) => Number(packet.pts_time))
    .sort((a, b) => a - b);

async function dolbyVisionFilm(box, name, profile, compatibility) {
  await film(box.path("base.mp4"), { video: `${HDR10} -tag:v hvc1`, audio: [], seconds: 1 });
  addDolbyVisionRecord(box.path("base.mp4"), profile, compatibility);
  await ffmpeg("-i", [box.path("base.mp4")], "-c copy -strict unofficial", [box.path(name)]);
  expect(await typesOf(box.path(name))).toMatch(/DOVI/);
}

test("10-bit 4:4:4 of an odd size becomes even 8-bit 4:2:0, and no larger", async () => {
  const box = sandbox();
  await film(box.path("in.mkv"), {
    video: "-vf format=yuv444p10le,scale=321:241,setsar=1 -c:v libx264 -preset ultrafast",
  });
  await box.succeed(`convert in.mkv out.mp4 ${CAST}`);
  expect((await probe(box.path("out.mp4"))).video).toMatchObject({
    profile: "High",
    pix_fmt: "yuv420p",
    width: 320,
    height: 240,
  });
});

test("a variable frame rate keeps each frame once, at its own time", async () => {
  const box = sandbox();
  await film(box.path("in.mkv"), {
    rate: 30,
    seconds: 3,
    video: `-vf select=lt(n\\,30)+not(mod(n\\,7)) -fps_mode passthrough ${MPEG4}`,
    audio: [],
  });
  await box.succeed(`convert in.mkv out.mp4 ${CAST}`);
  const [before, after] = await Promise.all(["in.mkv", "out.mp4"].map((name) => frameTimes(box.path(name))));
  expect(after).toEqual(before.map((time) => expect.closeTo(time, 2)));
});

test("interlaced anamorphic video becomes a frame a field, in the same shape", async () => {
  const box = sandbox();
  await film(box.path("in.ts"), {
    size: "720x576",
    rate: 50,
    seconds: 1,
    video: "-vf setsar=64/45,interlace -c:v mpeg2video -flags +ildct+ilme",
  });
  await box.succeed(`convert in.ts out.mp4 ${CAST}`);
  const { video } = await probe(box.path("out.mp4"));
  expect(video).toMatchObject({
    field_order: "progressive",
    width: 720,
    display_aspect_ratio: "16:9",
    nb_frames: "50",
  });
});

test("a rotation is copied into MP4, and turned upright for a container that cannot hold it", async () => {
  const box = sandbox();
  await film(box.path("flat.mp4"), { audio: [] });
  const rotate = (input, output) =>
    ffmpeg(input, "-i", [box.path("flat.mp4")], "-c copy", output, [box.path("in.mov")]);
  await rotate("-display_rotation 90", "").catch(() => rotate("", "-metadata:s:v rotate=90"));
  await box.succeed(`convert in.mov out.mp4 ${CAST}`);
  await box.succeed("convert in.mov out.mkv --device any");
  expect(await typesOf(box.path("out.mp4"))).toMatch(/Display Matrix/);
  expect((await probe(box.path("out.mkv"))).video).toMatchObject({ width: 240, height: 320 });
});

test("a frame rate above the device's limit is halved", async () => {
  const box = sandbox();
  await film(box.path("in.mkv"), { size: "1280x720", rate: 60, seconds: 1, audio: [] });
  const { warnings } = await box.succeed("convert in.mkv out.mp4 --device nest_hub_max");
  expect(codesOf(warnings)).toEqual(["frame-rate-lowered"]);
  expect((await probe(box.path("out.mp4"))).video).toMatchObject({
    r_frame_rate: "30/1",
    nb_frames: "30",
    height: 720,
  });
});

test("a bitrate that no header states is estimated, capped, and not read again from stale tags", async () => {
  const box = sandbox();
  const noisy = { seconds: 4, video: `-vf noise=alls=40:allf=t ${H264} -b:v 3M`, audio: [] };
  await film(box.path("bare.mkv"), noisy);
  await film(box.path("in.mkv"), { ...noisy, more: "-metadata:s:v BPS=3000000 -metadata:s:v BPS-eng=3000000" });
  expect((await box.succeed("plan bare.mkv --device any --max-video-bitrate 6M")).action).toBe("none");
  expect((await box.succeed("plan bare.mkv --device any --max-video-bitrate 1M")).action).toBe("transcode");
  await box.succeed("convert in.mkv out.mkv --device any --max-video-bitrate 500k");
  expect((statSync(box.path("out.mkv")).size * 8) / 4).toBeLessThan(500e3);
  expect(Object.keys((await probe(box.path("out.mkv"))).video.tags).join()).not.toMatch(/BPS/);
});

test("Xvid with B-frames is copied from AVI to MKV", async () => {
  const box = sandbox();
  await film(box.path("in.avi"), { video: `${MPEG4} -bf 2 -vtag XVID`, audio: [{ codec: "libmp3lame" }] });
  expect((await box.succeed("convert in.avi out.mkv --device any")).action).toBe("remux");
  expect(await streamHash(box.path("out.mkv"), "v", true)).toBe(await streamHash(box.path("in.avi"), "v", true));
});

test("HEVC is retagged hvc1 without being touched, and the index comes first", async () => {
  const box = sandbox();
  await film(box.path("in.mkv"), { video: HDR10 });
  expect((await box.succeed(`convert in.mkv out.mp4 ${APPLE}`)).action).toBe("remux");
  expect((await probe(box.path("out.mp4"))).video.codec_tag_string).toBe("hvc1");
  expect(await streamHash(box.path("out.mp4"), "v")).toBe(await streamHash(box.path("in.mkv"), "v"));
  expect(topBoxes(box.path("out.mp4")).filter((type) => type !== "free")).toEqual(["ftyp", "moov", "mdat"]);
});

test("extra video streams are dropped, kept or refused as the policy says", async () => {
  const box = sandbox();
  await film(box.path("one.mkv"));
  await ffmpeg("-i", [box.path("one.mkv")], `-map 0:v -map 0:v -map 0:a ${H264} -filter:v:0 scale=160:120 -c:a copy`, [
    box.path("in.mkv"),
  ]);
  const widths = async (policy) => {
    await box.succeed(`convert in.mkv ${policy}.mp4 ${APPLE} --unsupported-video-policy ${policy}`);
    return (await probe(box.path(`${policy}.mp4`))).videos.map((video) => video.width);
  };
  expect(await widths("ignore")).toEqual([320]);
  expect(await widths("convert")).toEqual([320, 160]);
  expectCleanFailure(
    await box.run(`convert in.mkv fail.mp4 ${APPLE} --unsupported-video-policy fail`),
    /second video stream/,
  );
});

describe("HDR", () => {
  test("an encode keeps the mastering display and the light levels", async () => {
    const box = sandbox();
    await film(box.path("in.mkv"), { size: "854x480", seconds: 1, video: HDR10 });
    await box.succeed(`convert in.mkv out.mp4 ${APPLE} --video-quality 360p`);
    expect((await probe(box.path("out.mp4"))).video).toMatchObject({
      height: 360,
      color_transfer: "smpte2084",
      profile: "Main 10",
    });
    expect(await sideData(box.path("out.mp4"))).toEqual(
      expect.arrayContaining([
        expect.objectContaining({ green_x: "13250/50000", max_luminance: "10000000/10000", min_luminance: "1/10000" }),
        expect.objectContaining({ max_content: 1000, max_average: 400 }),
      ]),
    );
  });

  test("tone mapping changes the picture, not only its labels", async () => {
    const box = sandbox();
    // In PQ, code 509 is 100 cd/m², which SDR shows as bright. Relabelled, it would be a middle grey of 127.
    await film(box.path("in.mkv"), {
      seconds: 1,
      video: `-vf format=yuv420p10le,lutyuv=y=509:u=512:v=512 ${HDR10}`,
      audio: [],
    });
    await box.succeed(`convert in.mkv out.mp4 ${CAST}`);
    const { stdout } = await ffmpeg(
      "-i",
      [box.path("out.mp4")],
      "-vf signalstats,metadata=print:file=- -frames:v 1 -f null -",
    );
    expect(Number(/YAVG=([\d.]+)/.exec(stdout)[1])).toBeGreaterThan(140);
    expect((await probe(box.path("out.mp4"))).video).toMatchObject({
      color_transfer: "bt709",
      color_primaries: "bt709",
    });
  });

  test("an ffmpeg without zscale refuses rather than wash the picture out", async () => {
    const box = sandbox();
    await film(box.path("in.mkv"), { seconds: 1, video: HDR10 });
    const { env } = standInFfmpeg(({ args }) => (args.includes("-filters") ? 0 : args));
    expectCleanFailure(await box.run(`convert in.mkv out.mp4 ${CAST}`, { env }), /zscale/);
  });

  oneIn(2).each(["mkv", "mp4"])("an SDR result in %s announces neither Dolby Vision nor HDR", async (extension) => {
    const box = sandbox();
    await dolbyVisionFilm(box, "in.mkv", 8, 1);
    await box.succeed(`convert in.mkv out.${extension} --device roku_express`);
    expect(await typesOf(box.path(`out.${extension}`))).not.toMatch(/DOVI|Dolby|Mastering|light level/);
  });

  test("Dolby Vision profile 8 keeps its record in MP4", async () => {
    const box = sandbox();
    await dolbyVisionFilm(box, "in.mkv", 8, 1);
    await box.succeed(`convert in.mkv out.mp4 ${APPLE}`);
    expect(await sideData(box.path("out.mp4"))).toContainEqual(expect.objectContaining({ dv_profile: 8 }));
  });

  test("profile 7 is stripped to HDR10 in Matroska, record and all", async () => {
    const box = sandbox();
    await dolbyVisionFilm(box, "in.mkv", 7, 6);
    const { warnings } = await box.succeed("convert in.mkv out.mkv --device roku_ultra");
    expect(codesOf(warnings)).toEqual(["dolby-vision-lost"]);
    expect(await typesOf(box.path("out.mkv"))).not.toMatch(/DOVI/);
    expect(await streamHash(box.path("out.mkv"), "v", true)).toBe(await streamHash(box.path("in.mkv"), "v", true));
    expect((await identify(box.path("out.mkv"))).errors).toEqual([]);
  });

  test("profile 5 is copied for a Dolby Vision player, and refused where no filter reads its metadata", async () => {
    const box = sandbox();
    await dolbyVisionFilm(box, "in.mkv", 5, 0);
    await box.succeed("convert in.mkv out.mkv --device roku_ultra --title name");
    expect(await sideData(box.path("out.mkv"))).toContainEqual(expect.objectContaining({ dv_profile: 5 }));
    expectCleanFailure(await box.run(`convert in.mkv out.mp4 ${CAST}`), /green and purple/);
  });
});

describeWithSamples("real Dolby Vision profile 5", () => {
  thorough("is tone-mapped by libplacebo once its trial passes", async ({ skip }) => {
    const hasVulkan = await ffmpeg("-init_hw_device vulkan -f lavfi -i nullsrc=d=0.04 -f null -").then(
      () => true,
      () => false,
    );
    skip(!hasVulkan, "this machine has no Vulkan driver, not even Mesa's software one");
    const box = sandbox();
    // The stand-in hides that the Vulkan device is emulated; the filter itself is real.
    const { env, conversions } = standInFfmpeg(({ args }) => args.map((arg) => (arg === "verbose" ? "error" : arg)));
    await box.succeed(["convert", samplePath("media/av/hevc-dovi-p5.mp4"), "out.mp4", "--video-quality", "360p"], {
      env,
    });
    expect(conversions()).toEqual([expect.stringContaining("apply_dolbyvision=true")]);
    expect(await typesOf(box.path("out.mp4"))).not.toMatch(/DOVI/);
  });
});

test("H.264 with B-frames leaves an AVI with its frames in order, which a copy would not give", async () => {
  const box = sandbox();
  await film(box.path("in.avi"), { video: "-c:v libx264 -pix_fmt yuv420p -bf 3", audio: [] });
  expect((await box.succeed("convert in.avi out.mp4 --device chromecast_3rd_gen")).action).toBe("transcode");
  const shown = ["-v", "error", "-show_entries", "frame=pts", "-of", "json", box.path("out.mp4")];
  const times = JSON.parse(execFileSync("ffprobe", shown, { encoding: "utf8" })).frames.map(({ pts }) => pts);
  expect(new Set(times.slice(1).map((time, frame) => time - times[frame]))).toEqual(new Set([12000]));

  expect((await box.run("tidy container in.avi --to mkv")).stderr).toMatch(/no display times/);
  expect(existsSync(box.path("in.avi"))).toBe(true);
});
