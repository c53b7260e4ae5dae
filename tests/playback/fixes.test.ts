import { describe, expect, test } from "vitest";
import { resolveTarget } from "../../shared/plan/devices/target.ts";
import { causesOfPlay } from "../../shared/plan/playback/report/faults.ts";
import { fixesFor } from "../../shared/plan/playback/report/fixes.ts";
import { asIfOf, nextPlay } from "../../shared/plan/playback/report/next-play.ts";
import { suggestVersions } from "../../shared/plan/playback/report/suggestions.ts";
import { inSpans, Tally } from "../../shared/plan/playback/report/tally.ts";
import { settingsFrom } from "../../shared/plan/settings/resolve.ts";
import { episodesAfter } from "../../shared/stack/arr/episode-order.ts";
import { audio, media, planFor, subtitle, UHD_HDR, video } from "../support/media.ts";
import { playOf } from "../support/plays.ts";

const CAST = "chromecast_3rd_gen";
const DTS = { reasons: ["AudioCodecNotSupported"], video: "copy", audio: "convert" };
const HEVC = { reasons: ["VideoCodecNotSupported"], video: "convert", audio: "copy" };
const BURNED = { reasons: ["SubtitleCodecNotSupported"], video: "convert", subtitle: "burn", subtitleStream: 2 };
const slow = (bitrate) => ({ reasons: ["ContainerBitrateExceedsLimit"], video: "convert", rateLimited: true, bitrate });

const withDts = media("mp4", [video(), audio("dts", 6)]);
const hevcWithDts = media("mp4", [video({ codec: "hevc", profile: "main", tag: "hvc1" }), audio("dts", 2)]);
const plain = media("mp4", [video(), audio()]);
const uhd = media("mp4", [video(UHD_HDR), audio()]);
const withPgs = media("mkv", [video(), audio(), subtitle("hdmv_pgs_subtitle", { language: "eng" })]);

function trouble(fields, model = CAST, more = {}) {
  const [own] = model ? resolveTarget([model]) : [];
  const play = playOf({ method: "transcode", player: model ?? "unknown", playerName: "Den", ...fields });
  return { play, device: own && { ...own, id: `player:${play.player}`, model: { id: own.id } }, ...more };
}

const remedy = (file, version, devices, values = {}, more = {}) => ({
  version,
  target: resolveTarget(devices.split(",")),
  policy: settingsFrom(values),
  plan: planFor(file, devices, values, version === null ? { inPlace: true } : { lean: true }),
  ...more,
});

describe("a change in place saves a play only if the player would have taken its result", () => {
  const roku = "roku_ultra@jellyfin";
  const twoLanguages = media("mp4", [
    video(),
    audio("aac", 2, { language: "eng" }),
    audio("dts", 6, { language: "ger" }),
  ]);
  test.each([
    ["the sound is converted", withDts, DTS, CAST, CAST, {}, 1],
    ["the library's devices play it, and the player does not", withDts, DTS, CAST, "any", {}, 0],
    ["the work is on the sound, and the server named the picture", withDts, HEVC, CAST, CAST, {}, 0],
    [
      "the server named more than the work changes",
      withDts,
      { reasons: [...DTS.reasons, "VideoLevelNotSupported"] },
      CAST,
      CAST,
      {},
      0,
    ],
    [
      "Plex also encoded the picture, and did not say why",
      withDts,
      { ...DTS, video: "convert", reasonsInferred: true },
      CAST,
      CAST,
      {},
      0,
    ],
    [
      "the result is in a container that the player does not open",
      media("mkv", withDts.streams),
      { ...DTS, reasons: [...DTS.reasons, "ContainerNotSupported"] },
      CAST,
      roku,
      {},
      0,
    ],
    ["the server let that container pass", media("mkv", withDts.streams), DTS, CAST, roku, {}, 1],
    [
      "the container changes",
      media("avi", plain.streams),
      { method: "remux", reasons: ["ContainerNotSupported"] },
      CAST,
      CAST,
      {},
      1,
    ],
    ["the server let a picture pass that the catalogue would not", hevcWithDts, DTS, CAST, "chromecast_ultra", {}, 1],
    ["Plex copied such a picture", hevcWithDts, { ...DTS, reasonsInferred: true }, CAST, "chromecast_ultra", {}, 0],
    ["the viewer asked for less", withDts, { ...slow(20e6), reasons: DTS.reasons }, CAST, CAST, {}, 0],
    [
      "the language that was heard gets a track that plays",
      twoLanguages,
      { ...DTS, audioStream: 2 },
      roku,
      roku,
      {},
      1,
    ],
    [
      "the language that was heard is removed",
      twoLanguages,
      { ...DTS, audioStream: 2 },
      roku,
      roku,
      { keepAudio: "eng" },
      0,
    ],
    ["the player takes only the first track", twoLanguages, { ...DTS, audioStream: 2 }, CAST, CAST, {}, 0],
    ["the burned subtitles are read into text", withPgs, BURNED, roku, roku, {}, 1],
    ["they are not read", withPgs, BURNED, CAST, CAST, { subMode: "skip" }, 0],
    ["the burned subtitles lie beside the film", withDts, { ...BURNED, subtitleStream: null }, CAST, CAST, {}, 0],
    ["nothing is known of the player, and the reason is answered", withDts, DTS, null, CAST, {}, 1],
  ])("%s", (_, file, play, player, devices, values, saves) => {
    const [fix, ...others] = fixesFor(file, [trouble(play, player)], [remedy(file, null, devices, values)]);
    expect(others).toEqual([]);
    expect(fix).toMatchObject({ saves, plays: 1, players: ["Den"] });
    expect(fix.problem === null).toBe(saves === 1);
  });
});

describe("the choice among fixes", () => {
  const gist = (fixes) => fixes.map(({ version, saves, problem }) => [version, saves, problem?.message]);

  test("a change in place that loses nothing goes before a version", () => {
    const remedies = [remedy(withDts, null, CAST), remedy(withDts, "kids", CAST)];
    expect(gist(fixesFor(withDts, [trouble(DTS)], remedies))).toEqual([[null, 1, undefined]]);
  });

  test("a version goes before a loss, allowed or not, and a refused loss is listed with its reason", () => {
    const fixes = (...remedies) => gist(fixesFor(uhd, [trouble(HEVC)], remedies));
    const [refused, allowed] = [remedy(uhd, null, CAST), remedy(uhd, null, CAST, { allowQualityLoss: true })];
    expect(fixes(refused, remedy(uhd, "kids", CAST))).toEqual([["kids", 1, undefined]]);
    expect(fixes(allowed, remedy(uhd, "kids", CAST))).toEqual([["kids", 1, undefined]]);
    expect(fixes(allowed)).toEqual([[null, 1, undefined]]);
    expect(fixes(refused)).toEqual([[null, 1, expect.stringContaining("--allow-loss")]]);
    // Its result would play, but it is for other people.
    expect(fixes(refused, remedy(uhd, "phones", "roku_express"))[0][0]).toBe(null);
  });

  test("work past max_work is listed with its reason", () => {
    const [fix] = fixesFor(withDts, [trouble(DTS)], [remedy(withDts, null, CAST, { maxWork: "remux" })]);
    expect(fix).toMatchObject({
      saves: 1,
      action: "audio",
      problem: { message: expect.stringContaining("--max-work") },
    });
  });

  test("a slow line is saved only by a version under its rate, and each audience gets its own fix", () => {
    const troubles = [trouble(DTS), trouble(slow(4e6), "roku_express"), trouble(slow(2e6), "roku_express")];
    const remedies = [
      remedy(withDts, null, CAST),
      remedy(withDts, "far", "roku_express", { maxTotalBitrate: "3M", maxVideoBitrate: "2500k" }),
    ];
    expect(gist(fixesFor(withDts, troubles, remedies))).toEqual([
      [null, 1, undefined],
      ["far", 1, undefined],
      [null, 0, expect.stringContaining("asked for a lower rate")],
    ]);
  });

  test("a version that was there is named, and nothing is offered", () => {
    const remedies = [remedy(withDts, null, CAST), remedy(withDts, "kids", CAST, {}, { isMade: true })];
    expect(gist(fixesFor(withDts, [trouble(DTS)], remedies))).toEqual([
      ["kids", 1, expect.stringContaining("the original was chosen")],
    ]);
  });

  test.each([
    [trouble(HEVC), /on "Den"; add that player to the devices .*"player:chromecast_3rd_gen"/],
    [trouble(HEVC, CAST, { proposed: "Cannot play level 4." }), /accept the proposed limit \(Cannot play level 4\)/],
    [trouble(HEVC, null), /does not know what "Den" is; choose its model/],
    [trouble({ ...HEVC, version: "kids" }, CAST, { isOfVersion: true }), /the version "kids"/],
  ])("a transcode that nothing explains names the next step: %#", (unexplained, words) => {
    expect(gist(fixesFor(plain, [unexplained], [remedy(plain, null, CAST)]))).toEqual([
      [null, 0, expect.stringMatching(words)],
    ]);
  });
});

test.each([
  [DTS, withDts, ["DTS sound"]],
  [DTS, undefined, ["The sound's format"]],
  [{ reasons: ["ContainerNotSupported", ...HEVC.reasons] }, media("mkv", uhd.streams), ["MKV container", "HEVC video"]],
  [BURNED, withPgs, ["Picture subtitles burned in"]],
  [{ ...BURNED, method: "remux", video: "copy", subtitle: "convert" }, withPgs, ["The subtitles' format"]],
  [slow(4e6), plain, ["The viewer's quality or line"]],
  [{ reasons: ["constructor"], video: "convert" }, plain, ["Video, for no stated reason"]],
])("the causes of %j", (fields, file, causes) => {
  expect(causesOfPlay(trouble(fields).play, file)).toEqual(causes);
});

test("plays are counted by local day, with empty days, and those from logs stay out of the share", () => {
  const at = (day, hour) => new Date(2026, 2, day, hour, 30).toISOString();
  const tally = new Tally();
  tally.add(playOf({ at: at(27, 23), player: "a", playerName: "Old name" }), []);
  tally.add(playOf({ at: at(30, 0), player: "a", playerName: "New name", method: "remux" }), ["MKV container"]);
  tally.add(playOf({ at: at(30, 1), player: "", method: "transcode", source: "log" }), ["MKV container"]);
  const totals = tally.totals(4, new Date(at(30, 12)));
  expect(totals).toMatchObject({ plays: 2, direct: 1, remux: 1, transcode: 0, logged: 1 });
  expect(totals.days.map(({ day, plays }) => `${day} ${plays}`)).toEqual([
    "2026-03-27 1",
    "2026-03-28 0",
    "2026-03-29 0",
    "2026-03-30 1",
  ]);
  expect(totals.players).toMatchObject([
    { name: "New name", plays: 2 },
    { player: "", plays: 0, logged: 1 },
  ]);
  expect(totals.causes).toEqual([{ cause: "MKV container", plays: 2 }]);
  expect(inSpans(totals.days, 2)).toMatchObject([
    { day: "2026-03-27", direct: 1 },
    { day: "2026-03-29", remux: 1 },
  ]);
});

test("a version is suggested at a rate that the line has carried, unless one serves it already", () => {
  const plays = [8e6, 4.05e6, 6e6].map((rate) => trouble({ ...slow(rate), seconds: 900 }));
  const givenUp = trouble({ ...slow(1e6), seconds: 20 });
  const version = (devices, cap) => [{ target: resolveTarget([devices]), cap }];
  expect(suggestVersions([...plays, givenUp], [])).toMatchObject([{ name: "Den", maxTotalBitrate: 4e6, plays: 4 }]);
  expect(suggestVersions(plays.slice(1), [])).toEqual([]);
  expect(suggestVersions([givenUp, givenUp, givenUp], [])).toEqual([]);
  expect(suggestVersions(plays, version(CAST, 4e6))).toEqual([]);
  expect(suggestVersions(plays, version(CAST, 8e6))).toHaveLength(1);
  expect(suggestVersions(plays, version("roku_express", 4e6))).toHaveLength(1);
});

test.each([
  ["a transcode, |, b direct", undefined],
  ["a transcode, |, b direct, a remux, a direct", "a remux"],
  ["a transcode, b transcode, |, a direct, b transcode", "b transcode"],
  ["a transcode, |, a direct, a transcode", "a direct"],
])("the play that judges a fix, in %s", (story, judge) => {
  const steps = story.split(", ").map((step, at) => {
    const [player, method] = step.split(" ");
    return playOf({ player, method, at: `${at}` });
  });
  const { next } = nextPlay(
    steps.filter(({ player }) => player !== "|"),
    steps.find(({ player }) => player === "|").at,
    () => true,
  );
  expect(next && `${next.player} ${next.method}`).toBe(judge);
});

test("another episode is taken to be watched in the same language", () => {
  const [english, german] = [audio("aac", 2, { language: "eng" }), audio("dts", 6, { language: "ger" })];
  const [played, next] = [media("mkv", [video(), english, german]), media("mkv", [video(), german, english])];
  expect(asIfOf(next, playOf({ audioStream: 2 }), played).audioStream).toBe(1);
});

test.each([
  [
    "S/Season 1/S - S01E09.mkv",
    ["S/Season 2/Other.Name.S02E01.mkv", "S/Season 1/S - S01E10.mkv", "S/Season 1/S - S01E08.mkv"],
    [1, 0],
  ],
  [
    "S/Season 1/S - S01E01-E02.mkv",
    ["S/Specials/S - S00E05.mkv", "T/Season 1/T - S01E03.mkv", "S/Season 1/S - S01E03.mkv"],
    [2],
  ],
  ["tv/A.S01.1080p/A.S01E08.mkv", ["tv/B.S02.1080p/B.S02E01.mkv", "tv/A.S02.720p/a.s02e01.mkv"], [1]],
  ["tv/A 1x09.avi", ["tv/A 1x100.avi", "tv/A 1x10.avi", "tv/B 1x10.avi", "tv/A 2x01.avi"], [1, 0]],
  ["News/News 2025-12-31.ts", ["News/News 2026-01-01.ts", "News/News 2025-12-30.ts"], [0]],
  ["S/Specials/S - S00E01.mkv", ["S/Specials/S - S00E02.mkv"], []],
  ["films/Film 1920x1080.mkv", ["films/Film 1920x1200.mkv"], []],
])("the two episodes after %s", (path, others, order) => {
  expect(episodesAfter(path, others, 2)).toEqual(order.map((at) => others[at]));
});
