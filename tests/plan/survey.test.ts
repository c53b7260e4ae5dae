import { expect, test } from "vitest";
import { unreadableTracks } from "../../shared/media/ocr/preflight.ts";
import { startingSound, streamReasons } from "../../shared/plan/devices/playback.ts";
import { resolveTarget } from "../../shared/plan/devices/target.ts";
import { storedSize } from "../../shared/plan/planner/plan.ts";
import { plan } from "../../shared/plan/planner/planner.ts";
import { settingsFrom } from "../../shared/plan/settings/resolve.ts";
import { Surveyor } from "../../shared/plan/survey/survey.ts";
import { chartsOf } from "../../shared/plan/survey/totals.ts";
import { inventedLibrary } from "../support/library.ts";

const reach = { engine: "auto", routes: {}, models: ["eng", "deu", "fra", "spa", "jpn", "rus"] };

function rulesOf(values) {
  const policy = settingsFrom(values);
  return { target: resolveTarget(policy.device, { custom: policy.customDevices }), policy, reach };
}

const surveyOf = (surveyor, entries, values, goesOn = () => true) =>
  surveyor.survey(entries, new Map([["/media", rulesOf(values)]]), goesOn);

const thrifty = {
  extends: "roku_ultra",
  max_total_bitrate: "9M",
  video: [{ codec: "h264", level: 4.1, modes: [{ width: 1920, height: 1080, fps: 30, ref_frames: 4 }] }],
  audio: [{ codec: "aac", channels: 6, bitrate: "224k" }],
};

// One surveyor and one library serve every row, so that a verdict kept from another row would show.
const used = new Surveyor();
const library = inventedLibrary(150);

test.each([
  { device: "common" },
  { device: "common", allow_quality_loss: true },
  { device: "all", allow_quality_loss: true, surround: "drop" },
  { device: "roku_ultra@plex,iphone", passthrough: "all", title: "clear" },
  { device: "shield@jellyfin", keep_audio: "eng,ger", keep_subtitles: "eng", sub_mode: "force" },
  { device: "lg,samsung", keep_audio: ":jpn:eng+1", reorder: true, set_default_subtitles: "eng", container: "keep" },
  { device: "apple_tv@infuse", video_quality: "720p", audio_quality: "192k", allow_quality_loss: true },
  { device: "chrome,firefox", set_default_audio: "eng", subtitle_failure_policy: "fail", container: "mkv" },
  { device: "any", keep_subtitles: "none", video_codec: "hevc", max_video_bitrate: "6M", title: "name" },
  { device: "thrifty,xbox", custom_devices: { thrifty }, allow_quality_loss: true, sub_mode: "skip" },
])("a survey with %j agrees with planning each file afresh", async (values) => {
  const { target, policy } = rulesOf(values);
  for (const { file, verdict } of await surveyOf(used, library, values)) {
    const media = JSON.parse(file.probe);
    const ocr = new Map(unreadableTracks(media.streams, reach));
    const request = { ...JSON.parse(file.facts), inPlace: true, name: /(Part \d+)\./.exec(file.path)[1], ocr };
    // The planner has no answers kept for a new list of devices.
    const planned = plan(media, [...target], policy, request);
    const { action } = planned;
    const plays = (device) =>
      device.containers.includes(media.container) &&
      [media.streams[0], startingSound(device, media)].every((stream) =>
        streamReasons(device, stream, media.container, policy.passthrough).every(
          ({ assumed }) => assumed && stream.type === "video",
        ),
      );
    expect(verdict, file.path).toMatchObject({
      action,
      sizeAfter: ["none", "refuse"].includes(action) ? file.size : storedSize(planned),
    });
    if (action === "none") expect(verdict.causes).toEqual([]);
    else if (action !== "refuse") expect(verdict.causes).not.toEqual([]);
    // A limit on the whole file's bitrate is no one stream's.
    if (!verdict.causes.includes("Bitrate too high")) {
      expect(verdict.unplayedOn).toEqual(target.filter((device) => !plays(device)).map(({ id }) => id));
    }
  }
});

test("a survey tells its progress and can be dropped, and the next plans only what is new", async () => {
  const surveyor = new Surveyor();
  const entries = inventedLibrary(1500);
  const run = async (device, goesOn) => {
    const heard = [];
    const surveyed = await surveyOf(surveyor, entries, { device }, (fraction) => heard.push(fraction) && goesOn);
    return { surveyed, heard: heard.map((fraction) => Math.round(fraction * 10)) };
  };
  expect(await run("chrome", false)).toEqual({ surveyed: undefined, heard: [3] });
  const whole = await run("chrome", true);
  expect([whole.surveyed.length, whole.heard]).toEqual([1500, [5]]);

  expect((await run("apple_tv", false)).heard).toEqual([3]);
  entries[7] = { ...entries[7], probe: null };
  const again = (await run("chrome", false)).surveyed;
  expect(again.filter(({ verdict }, at) => verdict !== whole.surveyed[at].verdict)).toMatchObject([
    { file: entries[7], verdict: { causes: ["Cannot be read"] } },
  ]);
});

test("the charts count what plays on each device, and why the rest does not", async () => {
  const [{ probe }] = inventedLibrary(1);
  const template = JSON.parse(probe);
  const video = { ...template.streams[0], codec: "h264", profile: "high", level: 4, width: 1280, height: 720 };
  const plain = {
    ...video,
    bitDepth: 8,
    transfer: "sdr",
    dolbyVision: undefined,
    interlaced: false,
    frameRate: 24,
    bitrate: 2e6,
    pixelAspect: 1,
  };
  const entry = (name, container, codec) => {
    const audio = { ...template.streams[1], codec, profile: undefined, channels: 2, layout: "stereo", bitrate: 192e3 };
    return {
      path: name,
      library: "/media",
      size: 9,
      facts: null,
      probe: JSON.stringify({ ...template, container, streams: [plain, audio] }),
    };
  };
  const broken = { path: "d", library: "/media", size: 9, facts: null, probe: null };
  const surveyed = await surveyOf(
    new Surveyor(),
    [entry("a", "mp4", "aac"), entry("b", "mkv", "aac"), entry("c", "mkv", "dts"), broken],
    {
      device: "chrome,roku_ultra",
    },
  );
  expect(surveyed.map(({ verdict }) => verdict.action)).toEqual(["none", "remux", "audio", "refuse"]);
  expect(chartsOf(surveyed)).toEqual({
    devices: [
      { id: "chrome", name: "Chrome", plays: 1, files: 4 },
      { id: "roku_ultra", name: "Roku Ultra", plays: 2, files: 4 },
    ],
    causes: [
      { cause: "MKV container", files: 2 },
      { cause: "DTS sound", files: 1 },
      { cause: "Cannot be read", files: 1 },
    ],
  });
});
