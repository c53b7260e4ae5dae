import { describe, expect, test } from "vitest";
import { audio, dolbyVision, media, subtitle, video, warningCodes } from "../support/media.ts";
import { CAST, DEEP, film, HEVC, home, REMUX, ROKU, soundOnly, transcode, UHD, UNTOLD } from "./learning-home.ts";

describe("a direct play lifts what it shows, and no more", () => {
  test.each([
    ["the same picture", film(HEVC), "none"],
    ["a smaller one", film({ ...HEVC, width: 1280, height: 720, level: 3.1, bitrate: 1e6 }), "none"],
    ["4K at the rate that 4K had", film({ ...HEVC, ...UHD, frameRate: 30_000 / 1001 }), "none"],
    ["8 bits at the rate that 10 had", film({ ...HEVC, frameRate: 50 }), "none"],
    ["4K at the rate that 1080p had", film({ ...HEVC, ...UHD, frameRate: 60 }), "transcode"],
    ["4K at the depth that 1080p had", film({ ...DEEP, ...UHD }), "transcode"],
    ["a higher bitrate", film({ ...HEVC, bitrate: 7e6 }), "transcode"],
    ["a higher level", film({ ...HEVC, level: 5.2 }), "transcode"],
    ["HDR", film({ ...DEEP, transfer: "hdr10" }), "transcode"],
    ["interlacing", film({ ...HEVC, interlaced: true }), "transcode"],
    ["another tag", film({ ...HEVC, tag: "hev1" }), "remux"],
    ["another container", film(HEVC, "ts"), "remux"],
  ])("%s", (_, file, action) => {
    const tv = home(CAST);
    tv.play(film({ ...HEVC, ...UHD, frameRate: 30 }));
    tv.play(film({ ...DEEP, frameRate: 60 }));
    expect(tv.action(file)).toBe(action);
  });

  test("a container holds for the streams that were in it, and is never written", () => {
    const tv = home(CAST);
    tv.play(film({}, "mkv"));
    expect(tv.action(film({ bitrate: 3e6 }, "mkv"))).toBe("none");
    for (const other of [
      film({}, "mkv", audio("mp3")),
      film({ codec: "vp8", level: undefined }, "mkv"),
      film({}, "mkv", audio("dts")),
    ])
      expect(tv.planOf(other).result.container).not.toBe("mkv");
  });

  test("a picture that played in such a container is not encoded on its way out", () => {
    const tv = home(CAST);
    tv.play(film(HEVC, "mkv"));
    expect(tv.planOf(film(HEVC, "mkv", audio("dts")), "player:tv", { inPlace: true }).action).toBe("audio");
  });

  test("the sound that was heard and the subtitle that was shown", () => {
    const tv = home(ROKU);
    const file = film({}, "mkv", audio("truehd", 6), audio("ac3", 6), subtitle("ass"), subtitle("hdmv_pgs_subtitle"));
    tv.play(file);
    expect(tv.said()).toEqual([]);
    tv.play(file, { audioStream: 2, subtitleStream: 3, subtitle: "copy" });
    expect(tv.lessons().map(({ subject }) => subject)).toEqual(["ac3", "ac3", "ass"]);
    expect(tv.action(film({}, "mkv", audio("ac3", 6), subtitle("ass")))).toBe("none");
    expect(tv.action(film({}, "mkv", audio("ac3", 8)))).toBe("audio");
  });

  test("it neither hardens an assumed limit nor caps an encode", () => {
    const [taught, untaught] = [home(ROKU), home(ROKU)];
    const av1 = { codec: "av1", profile: "main" };
    taught.play(film({ ...av1, bitrate: 2e6 }));
    taught.play(film({ interlaced: true, bitrate: 1e6 }));
    const larger = taught.planOf(film(av1), "player:tv", { inPlace: true });
    expect([larger.action, warningCodes(larger)]).toEqual(["none", ["may-not-play"]]);
    expect(larger.warnings[0].message).toContain("has not been seen to play AV1");
    const [after, before] = [taught, untaught].map((tv) => tv.planOf(film({ codec: "vc1" })).streams[0].encoding);
    expect(after).toEqual(before);
  });

  test("a copied picture spares the encode in place, and plays for certain only if the server blames the sound alone", () => {
    for (const how of [REMUX, { ...soundOnly("AudioCodecNotSupported"), reasonsInferred: true }]) {
      const tv = home(CAST);
      tv.play(film(HEVC, "mkv", audio("dts")), how);
      const inPlace = tv.planOf(film(HEVC, "mkv"), "player:tv", { inPlace: true });
      expect([inPlace.action, warningCodes(inPlace)]).toEqual(["remux", ["may-not-play"]]);
      expect(tv.action(film(HEVC))).toBe("transcode");
    }
    const tv = home(CAST);
    tv.play(film(HEVC, "mp4", audio("dts")), soundOnly("AudioCodecNotSupported"));
    expect(tv.action(film(HEVC))).toBe("none");
  });

  test.each([
    ["lasted two minutes", film(HEVC), { seconds: 120 }],
    ["lasted for an unknown time", film(HEVC), { seconds: null }],
    ["had two pictures", media("mp4", [video(), video(HEVC), audio()]), {}],
    ["was held to a rate", film(HEVC), { ...REMUX, rateLimited: true }],
    ["was a remux of Dolby Vision with no base layer", film(dolbyVision(5, 0), "mkv"), REMUX],
    ["was a remux because of the picture", film(HEVC), { ...REMUX, reasons: ["VideoCodecNotSupported"] }],
  ])("nothing from a play that %s", (_, file, how) => {
    const tv = home(CAST);
    tv.play(file, how);
    expect(tv.said()).toEqual([]);
  });

  test.each([
    ["Dolby Vision with no base layer", "roku_express_4k", film(dolbyVision(5, 0)), {}, "colours"],
    ["HDR on a device that has none", "roku_express", film({ ...DEEP, transfer: "hlg" }), {}, "colours"],
    ["an app that tries everything", "chromecast_google_tv_hd@kodi", film({ ...HEVC, ...UHD }), {}, "smoothly"],
    [
      "a limit in the config",
      ROKU,
      film(),
      { customDevices: { roku_ultra: { video: [{ codec: "h264", bitrate: "4M" }] } } },
      "Your own",
    ],
    ["learn_limits off", CAST, film(HEVC), { learnLimits: false }, "Plays HEVC"],
  ])("only a proposal for %s", (_, device, file, settings, words) => {
    const tv = home(device, settings);
    tv.play(file);
    expect(tv.said().filter((text) => text.startsWith("proposed") && text.includes(words))).toHaveLength(1);
    expect(tv.action(file)).toBe("transcode");
    tv.decideAll("applied");
    expect(tv.action(file)).toBe("none");

    const harder = film({ ...file.streams[0], flags: [], bitrate: 9e6 });
    tv.play(harder);
    expect(tv.action(harder)).toBe("transcode");
  });

  test("wrong colours with no base layer stay refused, and hold back no other Dolby Vision", () => {
    const tv = home("roku_express_4k");
    const [bare, based] = [film(dolbyVision(5, 0), "mkv"), film(dolbyVision(7, 6), "mkv")];
    tv.play(bare);
    tv.decideAll("undone");
    for (const file of [bare, based]) tv.play(file);
    expect([tv.action(bare), tv.action(based)]).toEqual(["transcode", "none"]);
    expect(tv.said().filter((text) => text.startsWith("proposed"))).toEqual([]);
  });

  test("Dolby Vision with a base layer plays, without being taken to be shown", () => {
    const tv = home("roku_express_4k");
    tv.play(film(dolbyVision(7, 6), "mkv"));
    expect(tv.action(film(dolbyVision(7, 6), "mkv"))).toBe("none");
    expect(tv.device("player:tv").video.flatMap(({ hdr = [] }) => hdr)).not.toContain("dv7");
  });
});

describe("a lift", () => {
  const soon = { path: "/films/1", at: "2026-01-01T00:31:00.000Z" };
  test.each([
    ["a later transcode of a lesser file", { ...HEVC, bitrate: 3e6 }, transcode("VideoCodecNotSupported"), "transcode"],
    ["one with no reason", HEVC, UNTOLD, "transcode"],
    ["a fall-back", HEVC, { ...transcode("DirectPlayError"), ...soon }, "transcode"],
    ["a lower quality, chosen while it played", HEVC, { ...UNTOLD, rateLimited: true, ...soon }, "transcode"],
    ["a transcode of a harder file", { ...HEVC, ...UHD }, transcode("VideoResolutionNotSupported"), "none"],
    ["an earlier transcode", HEVC, { ...transcode("VideoCodecNotSupported"), at: "2025-06-01T00:00:00.000Z" }, "none"],
    ["a lower quality on another day", HEVC, transcode("ContainerBitrateExceedsLimit"), "none"],
    ["a transcode away from home", HEVC, { ...UNTOLD, remote: true }, "none"],
    ["burnt-in subtitles", HEVC, { ...UNTOLD, subtitle: "burn" }, "none"],
  ])("after %s", (_, picture, how, action) => {
    const tv = home(CAST);
    tv.play(film(HEVC));
    tv.play(film(picture), how);
    expect(tv.action(film(HEVC))).toBe(action);
  });

  test("outlives the record, changes nothing when played again, and stays undone", () => {
    const tv = home(CAST);
    tv.play(film(HEVC));
    const learned = JSON.stringify(tv.device("player:tv"));
    tv.forget();
    tv.play(film(HEVC));
    tv.play(film({ ...HEVC, bitrate: 1e6 }));
    tv.forget();
    tv.learn();
    expect(JSON.stringify(tv.device("player:tv"))).toBe(learned);
    tv.decideAll("undone");
    tv.play(film({ ...DEEP, bitrate: 20e6 }));
    expect([tv.said(), tv.action(film(HEVC))]).toEqual([[expect.stringMatching(/^undone/)], "transcode"]);
  });
});
