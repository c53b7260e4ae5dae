import { expect, test } from "vitest";
import { profileAndObjects } from "../../shared/media/info/object-sound.ts";
import { sandbox } from "../support/cli.ts";
import { describeWithSamples, samplePath } from "../support/samples.ts";

test.each([
  ["dts", "DTS-HD MA + DTS:X IMAX", "", "none", { profile: "dts-hd ma", objects: "dts-x" }],
  ["eac3", "Dolby Digital Plus + Dolby Atmos", "", "none", { objects: "atmos" }],
  ["eac3", undefined, "TrueHD Atmos 7.1", "none", {}],
  ["truehd", undefined, "TrueHD Atmos 7.1", undefined, { objects: "atmos" }],
  ["dts", "DTS", "DTS:X", undefined, { profile: "dts" }],
  ["aac", "LC", "Atmos", undefined, { profile: "lc" }],
])("%s with the profile %s, named %j, whose frames show %s", (codec, profile, title, found, expected) => {
  expect(profileAndObjects({ codec, title }, profile, found)).toEqual(expected);
});

describeWithSamples("sound objects in real films", () => {
  test.each([
    ["h264-truehd-atmos-eac3.m2ts", ["TrueHD 7.1 with Atmos", "AC-3 5.1", "E-AC-3 7.1 with Atmos"]],
    ["audio-only-dts-x.mkv", ["DTS-HD MA 7.1 with DTS:X"]],
  ])("%s", async (name, expected) => {
    const { streams } = await sandbox().succeed(["probe", samplePath("media/av", name)]);
    const sounds = streams.filter(({ kind }) => kind === "audio");
    expect(sounds.map(({ description }) => description.split(",")[0])).toEqual(expected);
  });
});
