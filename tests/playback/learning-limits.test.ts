import { describe, expect, test } from "vitest";
import { audio, dolbyVision, subtitle, UHD_HDR, warningCodes } from "../support/media.ts";
import { DEEP, film, HEVC, heard, home, REMUX, SHIELD, soundOnly, transcode, UHD, UNTOLD } from "./learning-home.ts";

describe("a transcode that was not expected", () => {
  const dts = film({}, "mkv", audio("dts", 6));
  const pgs = film({}, "mkv", audio(), subtitle("hdmv_pgs_subtitle"));
  const burnt = { subtitle: "burn", subtitleStream: 2 };
  test.each([
    [[], film(HEVC), transcode("VideoCodecNotSupported", "VideoLevelNotSupported"), "HEVC"],
    [[film(HEVC)], film(HEVC, "mkv"), transcode("VideoCodecNotSupported"), "HEVC in MKV"],
    [[], film({ ...HEVC, ...UHD }), transcode("VideoResolutionNotSupported"), "HEVC (1921 pixels wide or more)"],
    [[], film(DEEP), transcode("VideoBitDepthNotSupported"), "10-bit HEVC"],
    [
      [film(DEEP)],
      film({ ...DEEP, ...UHD }),
      transcode("VideoBitDepthNotSupported"),
      "10-bit HEVC (3840x2160 or more)",
    ],
    [
      [],
      film({ ...HEVC, ...UHD, frameRate: 60 }),
      transcode("VideoFramerateNotSupported"),
      "HEVC (3840 pixels wide or more, 60 fps or more)",
    ],
    [[], film(dolbyVision(8, 1)), transcode("VideoRangeTypeNotSupported"), "HEVC (Dolby Vision profile 8.1)"],
    [
      [film({ bitrate: 18e6 })],
      film({ bitrate: 30e6 }),
      transcode("VideoBitrateNotSupported"),
      "H.264 (30 Mb/s or more)",
    ],
    [[], dts, soundOnly("AudioCodecNotSupported"), "DTS"],
    [[], heard(audio("aac", 6)), soundOnly("AudioChannelsNotSupported"), "AAC (5.1 or more)"],
    [[], film({}, "ts"), REMUX, "TS"],
    [[], pgs, { ...transcode("SubtitleCodecNotSupported"), ...burnt }, "PGS subtitles"],
  ])("proposes a limit that holds once it is accepted: %#", (played, file, how, limit) => {
    const tv = home(SHIELD);
    for (const each of played) tv.play(each);
    tv.play(file, how);
    expect([tv.said(), tv.action(file)]).toEqual([[`proposed: Cannot play ${limit}.`], "none"]);
    tv.decideAll("applied");
    const { action, result, reasons, streams } = tv.planOf(file);
    expect(["none", "refuse"]).not.toContain(action);
    const said = [...reasons, ...streams.flatMap((stream) => stream.reasons)].map(({ message }) => message);
    expect(said).toContain(`tv cannot play ${limit}, as playback has shown`);
    for (const each of [result, ...played]) expect(tv.action(each)).toBe("none");
  });

  test.each([
    ["a chosen quality", film(HEVC), { ...transcode("VideoCodecNotSupported"), rateLimited: true }],
    ["a bitrate away from home", film(), { ...transcode("VideoBitrateNotSupported"), remote: true }],
    ["no reason, away from home", film(UHD_HDR), { ...UNTOLD, remote: null }],
    ["no reason, of a plain file", film(), UNTOLD],
    ["a known limit", film({ ...HEVC, chroma: "4:4:4" }), transcode("VideoProfileNotSupported")],
    ["subtitles that were burnt in on the way", pgs, { ...transcode("ContainerBitrateExceedsLimit"), ...burnt }],
  ])("proposes nothing for %s", (_, file, how) => {
    const tv = home(SHIELD);
    tv.play(file, how);
    tv.play(file, how);
    expect(tv.said()).toEqual([]);
  });

  test("with no reason it takes two files, and blames only what has not played", () => {
    const tv = home(SHIELD);
    tv.play(film(DEEP));
    tv.play(film(UHD_HDR), UNTOLD);
    expect(tv.said()).toEqual([]);
    tv.play(film({ ...UHD_HDR, bitrate: 9e6 }), UNTOLD);
    expect(tv.said()).toEqual(["proposed: Cannot play HEVC (1921 pixels wide or more, HDR10)."]);
  });

  test("ends the doubt about an assumed limit, as far as it was shown, until such a file plays", () => {
    const tv = home("roku_express");
    const inPlace = (bitrate) => tv.planOf(film({ bitrate }), "player:tv", { inPlace: true });
    tv.play(film({ bitrate: 30e6 }), transcode("VideoBitrateNotSupported"));
    expect(warningCodes(inPlace(30e6))).toEqual(["may-not-play"]);
    tv.decideAll("applied");
    expect([inPlace(30e6).action, inPlace(20e6).action]).toEqual(["transcode", "none"]);
    expect(inPlace(30e6).streams[0].encoding.maxBitrate).toBeLessThanOrEqual(15e6);
    tv.play(film({ bitrate: 32e6 }));
    expect([inPlace(30e6).action, warningCodes(inPlace(30e6))]).toEqual(["none", []]);
  });

  test("a proposal that was turned down does not come back", () => {
    const tv = home(SHIELD);
    tv.play(film({ bitrate: 30e6 }), transcode("VideoBitrateNotSupported"));
    tv.decideAll("undone");
    tv.play(film({ bitrate: 25e6 }), transcode("VideoBitrateNotSupported"));
    expect(tv.said()).toEqual([expect.stringMatching(/^undone/)]);
  });
});
