import { describe, expect, test } from "vitest";
import { starvingDevices } from "../../shared/plan/planner/starved.ts";
import { audio, dolbyVision, media, planFor, reasonCodes, UHD_HDR, video, warningCodes } from "../support/media.ts";

const pictureFor = (stream, devices, values, job, container = "mp4") => {
  const planned = planFor(media(container, [video(stream), audio()]), devices, values, job);
  return { planned, ...planned.streams[0] };
};

test.each([
  [{}, "common", []],
  [{ height: 1088 }, "chromecast_3rd_gen", []],
  [{ frameRate: 60.2, level: 4.2 }, "chromecast_3rd_gen", []],
  [{ bitrate: undefined }, "roku_express", []],
  [{ width: 719, height: 405 }, "common", []],
  [{ rotation: 90, pixelAspect: 1.33 }, "chromecast_3rd_gen", []],
  [{ bitrate: 15e6 }, "roku_ultra", ["video-bitrate"]],
  [{ frameRate: 60, level: 4.2 }, "chromecast_2nd_gen", ["video-level", "video-frame-rate"]],
  [{ width: 3840, height: 2160, level: 5.1 }, "chromecast_ultra", ["video-level", "video-resolution"]],
  [{ profile: "high 10", bitDepth: 10 }, "apple_tv_hd", ["video-profile", "video-bit-depth"]],
  [{ profile: "high 10", bitDepth: 10 }, "chrome", []],
  [
    { profile: "high 4:4:4 predictive", chroma: "4:4:4", interlaced: true },
    "safari",
    ["video-profile", "video-chroma", "video-interlaced"],
  ],
  [{ interlaced: true }, "lg_webos_4k", []],
  [{ pixelAspect: 1.33 }, "roku_ultra@jellyfin", ["video-anamorphic"]],
  [{ refFrames: 5 }, "shield@jellyfin", ["video-ref-frames"]],
  [{ refFrames: 9, width: 1280, height: 720 }, "shield@jellyfin", []],
  [{ level: 5.1 }, "samsung_tizen_4k", ["video-level"]],
  [{ level: 5.1, width: 3840, height: 2160 }, "samsung_tizen_4k", []],
  [UHD_HDR, "chromecast_3rd_gen", ["video-codec", "video-resolution", "video-hdr"]],
  [{ ...UHD_HDR, hdr10Plus: true }, "roku_ultra", []],
])("%j on %s has the reasons %j", (stream, devices, codes) => {
  const picture = pictureFor(stream, devices);
  expect(reasonCodes(picture)).toEqual(codes);
  expect(picture.action).toBe(codes.length > 0 ? "convert" : "copy");
});

test.each([
  [UHD_HDR, "common", {}, { codec: "h264", width: 1920, height: 1080, transfer: "sdr", bitDepth: 8, level: 4 }],
  [{ ...UHD_HDR, height: 1600 }, "chromecast_3rd_gen", {}, { width: 1920, height: 800 }],
  [UHD_HDR, "all", {}, { width: 1280, height: 720 }],
  [
    { ...UHD_HDR, codec: "av1", profile: "main" },
    "apple_tv_4k_3rd_gen",
    {},
    { codec: "hevc", width: 3840, transfer: "hdr10", tag: "hvc1" },
  ],
  [{ width: 3840, height: 2160, level: 5.1 }, "roku_ultra", {}, { codec: "hevc", width: 3840 }],
  [{ frameRate: 50, level: 4.2 }, "chromecast_1st_gen", {}, { width: 1920, frameRate: 25 }],
  [{ interlaced: true, frameRate: 25 }, "chromecast_3rd_gen", {}, { interlaced: false, frameRate: 50 }],
  [{ interlaced: true, frameRate: 25 }, "chromecast_1st_gen", {}, { width: 1920, frameRate: 25 }],
  [{ codec: "mpeg4", width: 641, height: 361 }, "common", { videoQuality: "2160p" }, { width: 640, height: 360 }],
  [
    { codec: "mpeg2video", width: 720, height: 480, pixelAspect: 32 / 27 },
    "common",
    {},
    { width: 720, pixelAspect: 32 / 27 },
  ],
  [
    { width: 720, height: 576, pixelAspect: 64 / 45 },
    "roku@jellyfin",
    {},
    { width: 1024, height: 576, pixelAspect: 1 },
  ],
  [{ codec: "vp9", width: 640, height: 360, rotation: 90 }, "safari", {}, { width: 360, height: 640, rotation: 0 }],
  [{}, "any", { videoQuality: "dvd" }, { width: 854, height: 480 }],
  [{}, "apple_tv_hd", { videoCodec: "hevc" }, { codec: "hevc", profile: "main" }],
])("%j for %s with %j is encoded as %j", (stream, devices, values, output) => {
  expect(pictureFor(stream, devices, values)).toMatchObject({ action: "convert", output });
});

test("an explicit bitrate replaces the preset's, and the device's limit still holds", () => {
  const ceiling = (values, devices = "any") => pictureFor({ bitrate: 30e6 }, devices, values).encoding.maxBitrate;
  expect(ceiling({ videoQuality: "1080p" })).toBeLessThan(8e6);
  expect(ceiling({ videoQuality: "1080p", maxVideoBitrate: "15M" })).toBeGreaterThan(14e6);
  expect(ceiling({ maxVideoBitrate: "15M" }, "roku")).toBeLessThan(10e6);
});

test.each([
  [{ bitrate: 30e6 }, "roku_express,shield", {}, "h264", ["roku_express"]],
  [{ bitrate: 30e6 }, "roku_ultra", {}, "hevc", []],
  [{ bitrate: 30e6 }, "roku_ultra", { videoCodec: "h264" }, "h264", ["roku_ultra"]],
  [{ bitrate: 30e6 }, "roku_express", { videoQuality: "1080p" }, "h264", []],
  [{ bitrate: 11e6 }, "roku_ultra", {}, "h264", []],
  [{ codec: "hevc", profile: "main", bitrate: 3e6 }, "roku_express", {}, "h264", []],
  [{ codec: "hevc", profile: "main", bitrate: 9e6 }, "roku_express", {}, "h264", ["roku_express"]],
  [{ codec: "prores", bitrate: 150e6 }, "roku_express", {}, "h264", ["roku_express"]],
  [{ codec: "prores", bitrate: 60e6, width: 1280, height: 720 }, "roku_express", {}, "h264", []],
])("%j for %s with %j becomes %s, starved by %j", (stream, devices, values, codec, ids) => {
  const picture = pictureFor(stream, devices, values);
  const starving = starvingDevices({ target: devices.split(",").map((id) => ({ id })) }, picture);
  expect([picture.encoding.codec, starving.map(({ id }) => id)]).toEqual([codec, ids]);
});

test("neither a generous cap nor the lowest level holds an encode under what its source needs", () => {
  const ceiling = (stream, values) => pictureFor(stream, "iphone", values).encoding.maxBitrate;
  expect(ceiling({ interlaced: true, frameRate: 25, bitrate: 5e6 }, { maxVideoBitrate: "20M" })).toBeGreaterThan(12e6);
  expect(ceiling({ codec: "vc1", bitrate: 35e6 }, {})).toBeGreaterThan(30e6);
});

test.each([1, 3, 6, 7200])("%d s under a cap get a buffer of a second or more, and still fit", (duration) => {
  const clip = { ...media("mp4", [video({ bitrate: 30e6 }), audio()]), duration };
  const { maxBitrate, bufferSeconds } = planFor(clip, "any", { maxVideoBitrate: "2M" }).streams[0].encoding;
  const mostBits = maxBitrate * (duration + bufferSeconds);
  expect(bufferSeconds).toBeGreaterThanOrEqual(1);
  expect(mostBits / duration).toBeLessThan(2e6);
  expect(mostBits / duration).toBeGreaterThan(1.8e6);
});

describe("Dolby Vision", () => {
  const OLD_FFMPEG = ["dvh1-tag", "dolby-vision-tone-map"];
  test.each([
    [5, 0, "roku_ultra", "mkv", "none", 5, []],
    [5, 0, "apple_tv_4k_3rd_gen", "mkv", "refuse", 5, []],
    [5, 0, "samsung_tizen_4k", "mkv", "refuse", 5, []],
    [7, 6, "shield", "mkv", "none", 7, []],
    [7, 6, "roku_ultra", "mkv", "remux", undefined, ["dolby-vision-lost"]],
    [7, 6, "shield,apple_tv_4k_3rd_gen", "mkv", "remux", undefined, ["dolby-vision-lost"]],
    [8, 1, "apple_tv_4k_3rd_gen", "mkv", "remux", 8, []],
    [8, 1, "samsung_tizen_4k", "mkv", "none", 8, []],
    [8, 4, "xbox_series", "mkv", "transcode", undefined, ["hdr-tone-mapped", "dolby-vision-lost"]],
    [8, 2, "ps5", "mp4", "none", 8, []],
  ])("profile %i.%i for %s in %s gives %s", (profile, id, devices, container, action, kept, warnings) => {
    const { planned, output } = pictureFor(dolbyVision(profile, id), devices, {}, { lacks: OLD_FFMPEG }, container);
    expect([planned.action, output.dolbyVision?.profile, warningCodes(planned)]).toEqual([action, kept, warnings]);
  });

  test("profile 5 moves to MP4 as dvh1 where ffmpeg can, and is tone-mapped only by a filter that reads its metadata", () => {
    expect(pictureFor(dolbyVision(5, 0), "lg_webos_4k", {}, {}, "mkv")).toMatchObject({
      action: "copy",
      output: { tag: "dvh1" },
    });
    expect(pictureFor(dolbyVision(5, 0), "chromecast_3rd_gen").planned.needs).toContain("dolby-vision-tone-map");
  });

  test("it is stripped for a Fire TV stick when the stream also has HDR10+", () => {
    const picture = pictureFor({ ...dolbyVision(8, 1), hdr10Plus: true }, "fire_tv_stick_4k_max");
    expect(picture).toMatchObject({ action: "copy", output: { dolbyVision: undefined, hdr10Plus: true } });
  });
});

test.each([
  [UHD_HDR, "chromecast_3rd_gen", /resolution.*dynamic range/],
  [{ frameRate: 60, level: 4.2 }, "common", /frame rate/],
])("in place, %j for %s needs consent", (stream, devices, loss) => {
  expect(pictureFor(stream, devices, {}, { inPlace: true }).planned.refusals[0].message).toMatch(loss);
  expect(pictureFor(stream, devices, { allowQualityLoss: true }, { inPlace: true }).planned.action).toBe("transcode");
});

describe("the container", () => {
  test.each([
    ["mkv", {}, "aac", "roku_ultra", {}, "none", "mkv"],
    ["mkv", {}, "dts", "roku_ultra", {}, "audio", "mkv"],
    ["mkv", {}, "aac", "roku_ultra", { container: "mp4" }, "remux", "mp4"],
    ["avi", {}, "aac", "common", {}, "remux", "mp4"],
    ["avi", {}, "dts", "shield", {}, "audio", "mkv"],
    ["avi", {}, "dts", "shield", { container: "keep" }, "refuse", "avi"],
    ["mp4", { codec: "vp9", profile: "profile 0" }, "aac", "roku_ultra", {}, "remux", "mkv"],
    ["mkv", { codec: "vp8", profile: undefined }, "ac3", "chromecast_3rd_gen", {}, "audio", "webm"],
    ["mp4", { ...UHD_HDR, tag: "hev1" }, "aac", "apple_tv_4k_3rd_gen", {}, "remux", "mp4"],
  ])("%s with %j and %s for %s with %j gives %s in %s", (from, stream, codec, devices, values, action, to) => {
    const planned = planFor(media(from, [video(stream), audio(codec, codec === "dts" ? 6 : 2)]), devices, values);
    expect([planned.action, planned.result.container]).toEqual([action, to]);
    if (from !== to) expect(planned.reasons).not.toEqual([]);
  });

  test("one that the user names is written, with a warning for the device that cannot play it", () => {
    const planned = planFor(media("mp4", [video(), audio()]), "chromecast_3rd_gen", { container: "mkv" });
    expect([planned.action, warningCodes(planned)]).toEqual(["remux", ["container-not-played"]]);
  });

  test("an index at the end is no reason to rewrite, but a written file gets it first", () => {
    const file = media("mp4", [video(), audio()], { indexFirst: false });
    expect(planFor(file, "common").action).toBe("none");
    expect(planFor(file, "common", {}, { alwaysWrite: true }).action).toBe("remux");
  });
});

describe("several pictures", () => {
  const poster = video({ codec: "mjpeg", width: 4000, height: 3000 });
  const file = media("mkv", [
    video({ width: 1280, height: 720, frameRate: 60, bitrate: 9e6 }),
    video(),
    poster,
    audio(),
  ]);
  const kept = (values) =>
    planFor(file, "any", values)
      .streams.filter((s) => s.output?.type === "video")
      .map((s) => s.source.index);

  test.each([
    [{}, [1]],
    [{ primaryVideoCriteria: "fps", title: "name", container: "mp4" }, [0]],
    [{ primaryVideoCriteria: "bitrate", container: "mp4" }, [0]],
    [{ primaryVideoStreamIndex: 1, unsupportedVideoPolicy: "convert", container: "mp4" }, [1, 0, 2]],
  ])("%j keeps %j", (values, indexes) => expect(kept(values)).toEqual(indexes));

  test.each([{ unsupportedVideoPolicy: "fail" }, { primaryVideoStreamIndex: 3 }])("%j refuses", (values) => {
    expect(planFor(file, "any", values).action).toBe("refuse");
  });
});
