import { expect, test } from "vitest";
import { resolveTarget } from "../../shared/plan/devices/target.ts";
import { settingsFrom } from "../../shared/plan/settings/resolve.ts";
import { Census } from "../../shared/plan/survey/census.ts";
import { chartsOf, survey, totalsOf } from "../../shared/plan/survey/survey.ts";
import { wholeVerdict } from "../../shared/plan/survey/whole-file.ts";
import { oneIn } from "../support/depth.ts";
import { inventedLibrary } from "../support/library.ts";

const reach = { engine: "auto", routes: {}, models: ["eng", "deu", "fra", "spa", "jpn", "rus"] };

function surveyOf(entries, values) {
  const policy = settingsFrom(values);
  const rules = { target: resolveTarget(policy.device, { custom: policy.customDevices }), policy, reach };
  const census = new Census();
  for (const entry of entries) census.put(entry);
  return survey(census.files.values(), new Map([["/media", rules]]));
}

const thrifty = {
  extends: "roku_ultra",
  max_total_bitrate: "9M",
  video: [{ codec: "h264", level: 4.1, modes: [{ width: 1920, height: 1080, fps: 30, ref_frames: 4 }] }],
  audio: [{ codec: "aac", channels: 6, bitrate: "224k" }],
};

oneIn(4).each([
  { device: "common" },
  { device: "all", allow_quality_loss: true, surround: "drop" },
  { device: "roku_ultra@plex,iphone", passthrough: "all", title: "clear" },
  { device: "shield@jellyfin", keep_audio: "eng,ger", keep_subtitles: "eng", sub_mode: "force" },
  { device: "lg,samsung", keep_audio: ":jpn:eng+1", reorder: true, set_default_subtitles: "eng", container: "keep" },
  { device: "apple_tv@infuse", video_quality: "720p", audio_quality: "192k", allow_quality_loss: true },
  { device: "chrome,firefox", set_default_audio: "eng", subtitle_failure_policy: "fail", container: "mkv" },
  { device: "any", keep_subtitles: "none", video_codec: "hevc", max_video_bitrate: "6M", title: "name" },
  { device: "thrifty,xbox", custom_devices: { thrifty }, allow_quality_loss: true, sub_mode: "skip" },
])("a survey with %j agrees with planning each file", (values) => {
  const count = Number(process.env.PLAYFIT_PROPERTY_RUNS ?? 1000);
  const surveyed = surveyOf(inventedLibrary(count, JSON.stringify(values).length), values);
  const exact = surveyed.map((each) => ({ ...each, verdict: wholeVerdict(each.file, each.rules) }));
  const gist = ({ file, verdict: { action, losesQuality, obstacles } }) =>
    `${file.path} ${action} ${action !== "refuse" && losesQuality} ${obstacles.devices.toSorted()}`;
  expect(surveyed.map(gist)).toEqual(exact.map(gist));

  const [ours, theirs] = [totalsOf(surveyed), totalsOf(exact)];
  expect(ours.bytesAfter / theirs.bytesAfter).toBeCloseTo(1, 1);
  expect(Math.abs(ours.readingPictures - theirs.readingPictures)).toBeLessThanOrEqual(count / 100);
  const found = new Map(chartsOf(surveyed).causes.map(({ cause, files }) => [cause, files]));
  for (const { cause, files } of chartsOf(exact).causes) {
    expect(Math.abs((found.get(cause) ?? 0) - files), cause).toBeLessThanOrEqual(count / 50);
  }
});

test("the charts count what plays on each device, and why the rest does not", () => {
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
  const surveyed = surveyOf([entry("a", "mp4", "aac"), entry("b", "mkv", "aac"), entry("c", "mkv", "dts"), broken], {
    device: "chrome,roku_ultra",
  });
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
