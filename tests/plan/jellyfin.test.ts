import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { levelOf } from "../../shared/media/info/levels.ts";
import { deviceFromJellyfinProfile } from "../../shared/plan/devices/jellyfin-profile.ts";
import { plan } from "../../shared/plan/planner/planner.ts";
import { settingsFrom } from "../../shared/plan/settings/resolve.ts";
import { audio, media, reasonCodes, subtitle, video } from "../support/media.ts";
import { describeWithSamples, samplePath } from "../support/samples.ts";

const read = (name) => readFileSync(samplePath("media/jellyfin", name), "utf8").replace(/^\ufeff/, "");

function streamFrom(stream, source) {
  const common = { language: stream.Language, bitrate: stream.BitRate, profile: stream.Profile?.toLowerCase() };
  if (stream.Type === 1 || stream.Type === "Video") {
    return video({
      ...common,
      codec: stream.Codec,
      tag: stream.CodecTag,
      level: levelOf(stream.Codec, stream.Level),
      refFrames: stream.RefFrames,
      width: stream.Width,
      height: stream.Height,
      bitDepth: stream.BitDepth,
      frameRate: stream.RealFrameRate,
      rotation: stream.Rotation ?? 0,
      transfer: stream.ColorTransfer === "smpte2084" && stream.DvProfile !== 5 ? "hdr10" : "sdr",
      dolbyVision: stream.DvProfile && {
        profile: stream.DvProfile,
        compatibility: stream.DvBlSignalCompatibilityId,
        hasBaseLayer: true,
      },
    });
  }
  if (stream.Type === 2 || stream.Type === "Subtitle") {
    return subtitle(stream.Codec === "srt" ? "subrip" : stream.Codec, common);
  }
  // A separate audio file is no part of the file that playfit plans.
  if (stream.IsExternal) return [];
  return audio(stream.Codec, stream.Channels, {
    ...common,
    flags: stream.Index === source.DefaultAudioStreamIndex ? ["default"] : [],
  });
}

function outcomes() {
  const rows = read("expected_outcomes.tsv")
    .trim()
    .split("\n")
    .map((line) => line.split("\t"));
  return rows
    .filter((row) => row[6] === "BuildVideoItemSimple")
    .map(([profile, name, method, , mode]) => {
      const device = deviceFromJellyfinProfile(profile, JSON.parse(read(`profiles/DeviceProfile-${profile}.json`)));
      const source = JSON.parse(read(`sources/MediaSourceInfo-${name}.json`));
      const container = ["webm", "mkv", "mp4", "mov"].find((each) => source.Container.includes(each));
      const file = media(
        container,
        source.MediaStreams.flatMap((stream) => streamFrom(stream, source)),
      );
      const planned = plan(file, [device], settingsFrom({}));
      return { row: `${profile} ${name}`, method, mode, planned };
    });
}

/** Why the picture is copied by one and encoded by the other. docs/measurements.md explains each. */
const PICTURE_DISAGREEMENTS = {
  "playfit strips Dolby Vision and copies the HDR10 picture": [
    "Chrome mkv-dvhe.08-eac3-15200k",
    "Chrome mp4-dvhe.08-eac3-15200k",
  ],
  "Safari takes High 10 only over HLS, which is no file": [
    "SafariNext mp4-h264-hi10p-aac-5000k",
    "SafariNext mkv-h264-hi10p-aac-5000k-brokenfps",
  ],
  "the picture plays from a file, and only Jellyfin's stream cannot carry it": [
    "Yatse mp4-hevc-ac3-aac-srt-15200k",
    "Yatse mp4-hevc-ac3-aacDef-srt-15200k",
    "RokuSSPlus mp4-hevc-ac3-aac-srt-15200k",
    "RokuSSPlus mp4-hevc-ac3-srt-15200k",
    "AndroidTVExoPlayer mkv-vp9-vorbis-vtt-2600k",
  ],
};

describeWithSamples("given Jellyfin's own profiles", () => {
  test("a file needs work exactly where Jellyfin does not direct-play it", () => {
    const all = outcomes();
    expect(all.length).toBeGreaterThan(150);
    const differing = all.filter(({ method, planned }) => (method === "DirectPlay") !== (planned.action === "none"));
    expect(differing.map(({ row, planned }) => `${row} ${planned.action}`)).toEqual([]);
  });

  test("the picture is encoded where Jellyfin encodes it, but for the listed rows", () => {
    const differing = outcomes()
      .filter(({ method }) => method === "Transcode")
      .filter(({ mode, planned }) => (mode === "Transcode") !== (planned.streams[0].action === "convert"))
      .map(({ row }) => row);
    expect(differing).toEqual(Object.values(PICTURE_DISAGREEMENTS).flat());
  });
});

test("a profile's conditions apply only where its ApplyConditions hold", () => {
  const condition = (Property, Condition, Value) => ({ Property, Condition, Value });
  const device = deviceFromJellyfinProfile("tv.json", {
    DirectPlayProfiles: [{ Type: "Video", Container: "mkv", VideoCodec: "h264", AudioCodec: "aac" }],
    CodecProfiles: [
      {
        Type: "Video",
        Codec: "h264",
        ApplyConditions: [condition("Width", "GreaterThanEqual", "1900")],
        Conditions: [condition("RefFrames", "LessThanEqual", "4")],
      },
    ],
  });
  const codes = (more) =>
    reasonCodes(plan(media("mkv", [video(more), audio()]), [device], settingsFrom({})).streams[0]);
  expect(codes({ refFrames: 6 })).toEqual(["video-ref-frames"]);
  expect(codes({ refFrames: 6, width: 1280, height: 720 })).toEqual([]);
});
