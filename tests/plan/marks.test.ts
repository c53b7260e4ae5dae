import { expect, test } from "vitest";
import { bytesOf, workBytesOf } from "../../agent/engine/convert/make.ts";
import { withoutWriter } from "../../shared/convert/pipeline/write-film.ts";
import { markProblems, tagWarnings } from "../../shared/convert/verify/marks.ts";
import { withoutTexts } from "../../shared/media/info/marks-from-probe.ts";
import { dateIn, descriptiveTags } from "../../shared/media/info/tags.ts";
import { fitChapters } from "../../shared/plan/planner/chapters.ts";
import { audio, media, planFor, video } from "../support/media.ts";

const SPHERE = { kind: "equi", pose: [90, 0, 0], data: "00" };
const ENCODE = { videoCodec: "hevc" };
const lostIn = ({ warnings }) =>
  warnings.filter(({ code }) => /metadata|hdr10/.test(code)).map(({ message }) => message);
const matching = (patterns) => patterns.map((pattern) => expect.stringMatching(pattern));

test.each([
  ["mkv", "mp4", {}, { stereo: "right_left", projection: SPHERE }, "kept", []],
  ["mp4", "mkv", ENCODE, { stereo: "top_bottom", projection: SPHERE }, "kept", []],
  ["mp4", "ts", {}, { stereo: "left_right", projection: SPHERE }, undefined, [/3D mark/, /360° mark/]],
  ["mp4", "ts", {}, { stereoInPackets: "left_right" }, "kept", []],
  ["mp4", "mkv", ENCODE, { stereoInPackets: "left_right" }, { stereo: "left_right" }, []],
  ["mkv", "mp4", {}, { stereo: "anaglyph_cyan_red" }, undefined, [/3D mark/]],
  ["mkv", "mkv", ENCODE, { stereo: "block_lr" }, undefined, [/second view.*an encode/]],
  ["mkv", "mp4", {}, { stereoInPackets: "block_lr" }, undefined, [/second view.*container/]],
  ["mov", "mp4", {}, { stereoInPackets: "block_lr", boxes: { lhvC: "01" } }, { boxes: { lhvC: "01" } }, []],
  ["mov", "mkv", {}, { boxes: { colr: "01" } }, undefined, [/ICC/]],
  ["mp4", "mkv", {}, { projection: { kind: "mshp", pose: [0, 0, 0] } }, undefined, [/mesh/]],
  ["webm", "mkv", {}, { besidePackets: "hdr10-plus" }, "kept", []],
  ["webm", "mp4", {}, { besidePackets: "hdr10-plus" }, undefined, [/HDR10\+/]],
  ["webm", "mkv", {}, { besidePackets: "unread-hdr10-plus" }, undefined, [/HDR10\+/]],
  ["webm", "mp4", {}, { besidePackets: "transparency" }, undefined, [/transparency/]],
])("%s to %s with %j and the marks %j", (from, container, settings, marks, expected, lost) => {
  const picture = video({ marks, hdr10Plus: /hdr10/.test(marks.besidePackets) });
  const planned = planFor(media(from, [picture]), "any", settings, { container });
  expect(planned.result.streams[0].marks).toEqual(expected === "kept" ? marks : expected);
  expect(lostIn(planned)).toEqual(matching(lost));
});

const EXTRAS = ["the links to the files before and after it", "nested chapters", "the picture's crop margins"];

test.each([
  ["mkv", "mkv", {}, []],
  ["webm", "webm", {}, []],
  ["mkv", "mkv", ENCODE, [/crop/]],
  ["webm", "mkv", {}, [/crop/]],
  ["mkv", "mp4", {}, [/links/, /nested/, /crop/]],
])("from %s to %s with %j, Matroska's extras that are lost are %s", (from, container, settings, lost) => {
  const source = media(from, [video({ codec: "vp9", profile: undefined, level: undefined })], {
    beyondFfmpeg: EXTRAS,
    title: "A",
  });
  const planned = planFor(source, "any", { ...settings, title: "clear" }, { container });
  expect([planned.action === "none", lostIn(planned)]).toEqual([false, matching(lost)]);
});

test.each([
  ["mkv", {}, "remux"],
  ["mkv", { start: 5 }, "remux"],
  ["mp4", {}, "transcode"],
])("a rotated picture from %s with %j goes into MKV by a %s", (from, facts, action) => {
  const source = media(from, [video({ rotation: 90 })], { title: "A", ...facts });
  expect(planFor(source, "any", { title: "clear" }, { container: "mkv" }).action).toBe(action);
});

test("the room for a sound job counts the old sound's excerpts, and new sound that waits for the writer", () => {
  const source = media("mkv", [video(), audio("dts", 2, { bitrate: 1_536_000 })], { duration: 8000 });
  const [woven, muxed] = ["mkv", "mp4"].map((container) => planFor(source, "chrome", {}, { container }));
  const [withWriter, without] = [woven, muxed].map((plan) => workBytesOf(plan) - bytesOf(plan));
  expect(without / 1.536e9).toBeCloseTo(0.25, 1);
  expect(withWriter - without).toBeCloseTo(woven.streams[1].output.bitrate * 1000, -1);
});

test("HDR10+ that only playfit's own writer keeps is not left to ffmpeg in place without consent", () => {
  const picture = video({ marks: { besidePackets: "unread-hdr10-plus" }, hdr10Plus: true });
  const plan = planFor(media("mkv", [picture], { title: "A" }), "any", { title: "clear" });
  expect([plan.action, plan.losses]).toEqual(["remux", []]);
  const fallBack = (request, allowLoss = []) =>
    withoutWriter({ plan, fallback: "Damaged", request, settings: { allowLoss } });
  expect(() => fallBack({ inPlace: true })).toThrow(/HDR10\+.*--allow-loss dynamic-range/);
  for (const lesser of [fallBack({}), fallBack({ inPlace: true }, ["dynamic-range"])]) {
    expect([lostIn(lesser), lesser.plan.streams[0].output.hdr10Plus]).toEqual([matching([/HDR10\+/]), false]);
  }
});

test.each([
  ["mkv", []],
  ["mp4", [/tag source of stream 1/]],
  ["ts", [/the date/, /the title/, /the place/, /tag artist/, /tag source of stream 1/]],
])("what %s loses of the tags is told, also from a stored probe", (container, lost) => {
  const file = { title: "A", date: "2019-05-04T03:02:01.000Z", tags: { location: "+1+2/", artist: "B" } };
  const source = media("mov", [video(), audio("aac", 2, { tags: { source: "Blu-ray" } })], file);
  for (const each of [source, withoutTexts(source)]) {
    expect(lostIn(planFor(each, "any", {}, { container }))).toEqual(matching(lost));
  }
});

test.each([
  ["mp4", 0, [3, 7], [0, 3, 7]],
  ["mkv", 0, [3, 7], [3, 7]],
  ["mp4", -0.02, [0, 7], [0, 7.02]],
  ["mkv", 600, [600, 607], [0, 7]],
  ["mkv", 600, [0, 7], [0, 7]],
  ["mp4", 0, [7, 0, 7], [0, 7]],
  ["mp4", 0, [0, 7, 30], [0, 7]],
  ["mkv", 0, [0, 7, 30], [0, 7, 30]],
])("in %s, from a clock that starts at %d, chapters at %j are at %j", (container, start, times, expected) => {
  const chapterList = times.map((time) => ({ start: time, title: "" }));
  const fitted = fitChapters(container, { start, duration: 10, chapters: times.length, chapterList });
  expect([fitted.chapters, fitted.chapterList.map((each) => each.start)]).toEqual([expected.length, expected]);
  expect(fitted.lost).toHaveLength(expected.length < times.length ? 1 : 0);
});

test("tags that describe the film are told from those about the old file", () => {
  const tags = {
    "BPS-eng": "1",
    ENCODER: "x",
    title: "A",
    "My Tag": "b",
    location: "c",
    "location-eng": "c",
    "COM.APPLE.QUICKTIME.LOCATION.ISO6709": "d",
  };
  expect(descriptiveTags(tags)).toEqual({ my_tag: "b", location: "c", "com.apple.quicktime.location.ISO6709": "d" });
  const dates = ["2016-05-31 17:01:35", "2016-05-31T19:01:35+0200", "1970-01-01T00:00:00Z", "soon"];
  expect(dates.map((creation_time) => dateIn({ creation_time }))).toEqual([
    "2016-05-31T17:01:35.000Z",
    "2016-05-31T17:01:35.000Z",
    undefined,
    undefined,
  ]);
});

const FILE = {
  date: "2019-05-04T03:02:01.500Z",
  tags: { location: "+1+2/", artist: "B" },
  chapterList: [{ start: 3, title: "One" }],
};
const TRACKS = [
  video({ index: 0, marks: { stereo: "left_right", projection: SPHERE } }),
  audio("eac3", 6, { index: 1 }),
];

test.each([
  [{ date: "2019-05-04T03:02:01.000Z" }, [], []],
  [{ date: undefined }, [], [/date is missing/]],
  [{ tags: { artist: "B" } }, [], [/place/, /location/]],
  [{ tags: { location: "+1+2/" } }, [], [/artist/]],
  [{ chapterList: [{ start: 0, title: "One" }] }, [], [/chapter 1 is "One" at 0.00/]],
  [{ chapterList: [{ start: 3, title: "" }] }, [], [/chapter 1 is ""/]],
  [{}, [{ marks: { projection: { ...SPHERE, pose: [0, 0, 0] } } }], [/3D mark/, /360° mark/]],
  [{}, [{}, { lacksAtmosMark: true }], [/stream 1 lacks its Atmos mark/]],
])("verification of a result with %j and the tracks %j", (file, tracks, expected) => {
  const pairs = TRACKS.map((output, at) => ({ source: output, output, actual: { ...output, ...tracks[at] } }));
  const result = { ...FILE, ...file };
  const said = [
    ...markProblems(FILE, result, pairs),
    ...tagWarnings(FILE, result, pairs).map(({ message }) => message),
  ];
  expect(said).toEqual(matching(expected));
});
