import { describe, expect, test } from "vitest";
import { plan } from "../../shared/plan/planner/planner.ts";
import { lessonJson } from "../../shared/plan/playback/learning/lesson.ts";
import { clipsFor, doubtsAbout } from "../../shared/plan/playback/test-clips/choose.ts";
import { TEST_CLIP_FOLDER } from "../../shared/plan/playback/test-clips/names.ts";
import { audio, dolbyVision, media, subtitle, UHD_HDR, video, warningCodes } from "../support/media.ts";
import { learner, playerOf } from "./learner.ts";

const CAST = "chromecast_3rd_gen";
const ROKU = "roku_ultra@plex";
const SHIELD = "shield@jellyfin";

const HEVC = { codec: "hevc", profile: "main", level: 5.1 };
const DEEP = { ...HEVC, profile: "main 10", bitDepth: 10 };
const UHD = { width: 3840, height: 2160 };
const film = (picture = {}, container = "mp4", ...more) =>
  media(container, [video(picture), ...(more.length > 0 ? more : [audio()])]);
const heard = (...sounds) => film({}, "mp4", ...sounds);

const transcode = (...reasons) => ({ method: "transcode", video: "convert", reasons });
const soundOnly = (...reasons) => ({ method: "transcode", audio: "convert", reasons });
const REMUX = { method: "remux", reasons: ["ContainerNotSupported"] };
const UNTOLD = { ...transcode(), reasonsInferred: true };
const CLIP = { path: `/films/${TEST_CLIP_FOLDER}/clip`, seconds: 20 };

/** A household whose plays are each of another file and on another day, unless they say otherwise. */
function home(players, settings = {}) {
  const all = learner(typeof players === "string" ? [playerOf("tv", players)] : players, {
    allowQualityLoss: true,
    ...settings,
  });
  let count = 0;
  const planOf = (file, id = "player:tv", request = {}) => plan(file, [all.device(id)], all.settings, request);
  return {
    ...all,
    play(file, more = {}) {
      count++;
      const at = new Date(Date.UTC(2026, 0, count)).toISOString();
      const usual = {
        id: `${count}`,
        at,
        player: "tv",
        path: `/films/${count}`,
        remote: false,
        seconds: 1800,
        method: "direct",
        reasons: [],
      };
      const streams = { video: "copy", audio: "copy", subtitle: null, audioStream: null, subtitleStream: null };
      all.hear({ ...usual, ...streams, ...more }, file);
      all.learn();
    },
    planOf,
    action: (file, id?) => planOf(file, id).action,
    said: () => all.lessons().map((lesson) => `${lesson.state}: ${lessonJson(lesson).message}`),
    decideAll(state) {
      for (const { id } of all.lessons()) all.decide(id, state);
      all.learn();
    },
  };
}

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

describe("test clips", () => {
  const clipsOf = (tv) => clipsFor(tv.device("player:tv"), []);
  const refused = ({ doubts }) => {
    if (doubts.includes("subtitle")) return { ...UNTOLD, subtitle: "burn", subtitleStream: 2 };
    if (doubts.includes("audio")) return { ...soundOnly(), reasonsInferred: true };
    return doubts.includes("video") || doubts.includes("dolby") ? UNTOLD : { ...REMUX, reasonsInferred: true };
  };

  test.each([ROKU, "fire_tv_stick_4k@plex"])("settle what is in doubt of %s by themselves, either way", (device) => {
    for (const plays of [true, false]) {
      const tv = home(device);
      const [plain, ...clips] = clipsOf(tv);
      expect(clips.length).toBeGreaterThan(3);
      for (const clip of [plain, ...clips]) {
        const how = plays || clip === plain ? { subtitle: "copy", subtitleStream: 2 } : refused(clip);
        tv.play(clip.media, { ...CLIP, path: CLIP.path + clip.fileName, ...how });
      }
      // That a receiver is lacking is what playfit believed all along, and Dolby Vision's colours take an eye.
      const settled = clips.filter(
        ({ tests }) => !/AC-3|DTS|TrueHD|profile 5/.test(tests) || (plays && !tests.includes("profile 5")),
      );
      const verdicts = settled.map((clip) => [clip.tests, doubtsAbout(tv.device("player:tv"), clip.media, [])]);
      expect(verdicts).toEqual(settled.map(({ tests }) => [tests, plays ? [] : undefined]));
    }
  });

  test("one holds for a film with a higher bitrate in another container, but not with a larger picture", () => {
    const tv = home(CAST);
    tv.play(film({ interlaced: true, bitrate: 1e6, width: 1280, height: 720 }), CLIP);
    expect(tv.action(film({ interlaced: true, width: 1280, height: 720 }, "ts"))).toBe("none");
    expect(tv.action(film({ interlaced: true }))).toBe("transcode");
  });

  test("they only propose where the plain one is transcoded too", () => {
    const tv = home(ROKU);
    tv.play(film(), { ...CLIP, ...UNTOLD });
    tv.play(film({ interlaced: true }), { ...CLIP, ...UNTOLD });
    expect(tv.said()).toEqual(["proposed: Cannot play H.264 (interlaced)."]);
  });
});

describe("a model", () => {
  test("takes a lift that all of its players have shown, and a limit that any has", () => {
    const all = home([playerOf("tv", CAST), playerOf("den", CAST), playerOf("other", ROKU)]);
    all.play(film({ ...HEVC, ...UHD }));
    expect(["player:tv", "player:den", CAST].map((id) => all.action(film(HEVC), id))).toEqual([
      "none",
      "transcode",
      "transcode",
    ]);
    all.play(film({ ...HEVC, bitrate: 9e6 }), { player: "den" });
    expect([HEVC, { ...HEVC, ...UHD }, { ...HEVC, bitrate: 9e6 }].map((each) => all.action(film(each), CAST))).toEqual([
      "none",
      "transcode",
      "transcode",
    ]);

    all.play(heard(audio("mp3")), { player: "den", ...soundOnly("AudioCodecNotSupported") });
    all.decideAll("applied");
    expect(["player:tv", "player:den", CAST].map((id) => all.action(heard(audio("mp3")), id))).toEqual([
      "none",
      "audio",
      "audio",
    ]);
  });

  test("learns from a player that has a profile of its own", () => {
    const profile = {
      DirectPlayProfiles: [{ Type: "Video", Container: "mp4", VideoCodec: "h264,hevc", AudioCodec: "aac" }],
    };
    const all = home([playerOf("tv", CAST, { profile })]);
    expect(all.action(film(HEVC), CAST)).toBe("transcode");
    all.play(film(HEVC));
    expect(all.action(film(HEVC), CAST)).toBe("none");
  });

  test("learns nothing from a player that is only guessed to be one", () => {
    const all = home([playerOf("tv", CAST, { matchedBy: "guess" })]);
    all.play(film(HEVC));
    all.play(heard(audio("mp3")), soundOnly("AudioCodecNotSupported"));
    all.decideAll("applied");
    expect(all.device("player:tv").learned.limits).toHaveLength(1);
    expect(all.device(CAST).learned).toBeUndefined();
  });
});
