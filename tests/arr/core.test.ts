import { expect, test, vi } from "vitest";
import { toOurPath, toTheirPath } from "../../shared/base/paths/path-map.ts";
import { opensAt, parseWindow } from "../../shared/plan/settings/window.ts";
import { differingFields, trueQuality } from "../../shared/stack/arr/file-fields.ts";
import { displayName } from "../../shared/stack/arr/records.ts";
import { eventFromVariables } from "../../shared/stack/arr/script-variables.ts";
import { profileLanguageRules } from "../../shared/stack/arr/wanted-languages.ts";

const MAP = {
  "/media": "/mnt/tv",
  "/media/4k/": "/mnt/uhd",
  "D:\\TV": "/mnt/d",
  "\\\\nas\\films": "/mnt/films",
  "E:": "/mnt/e",
};

test.each([
  ["/media/A/a.mkv", "/mnt/tv/A/a.mkv"],
  ["/media/4k/a.mkv", "/mnt/uhd/a.mkv"],
  ["/media2/a.mkv", "/media2/a.mkv"],
  ["/Media/a.mkv", "/Media/a.mkv"],
  ["/media/AC\\DC.mkv", "/mnt/tv/AC\\DC.mkv"],
  ["D:\\TV\\A\\a.mkv", "/mnt/d/A/a.mkv"],
  ["\\\\nas\\films\\A\\a.mkv", "/mnt/films/A/a.mkv"],
  ["E:\\a.mkv", "/mnt/e/a.mkv"],
  ["D:\\TV2\\a.mkv", "D:\\TV2\\a.mkv"],
])("%s is %s here, and back", (theirs, ours) => {
  expect([toOurPath(MAP, theirs), toTheirPath(MAP, ours)]).toEqual([ours, theirs]);
});

test.each(["d:\\tv\\A.mkv", "D:/TV/A.mkv"])("Windows may also spell it %s", (theirs) => {
  expect(toOurPath(MAP, theirs)).toBe("/mnt/d/A.mkv");
});

const KNOWN = ["English", "French", "Portuguese (Brazil)", "Klingonese"].map((name, at) => ({ id: at + 1, name }));

test.each([
  { language: 2, formats: [[10, 1]], rules: ":fr" },
  { language: -2, rules: ":org" },
  { language: -1, rules: ":any" },
  {
    language: -1,
    formats: [
      [10, 3],
      [5, 0],
    ],
    rules: ":pt-BR:und",
  },
  {
    formats: [
      [-10, 1, "negate"],
      [-10, 2, "except"],
    ],
    rules: ":en:fr",
  },
  {
    formats: [
      [-10, 1],
      [10, 2, "negate"],
      [0, 3],
      [-10, 2, "negate except"],
    ],
    rules: undefined,
  },
  {
    formats: [
      [10, 1],
      [10, 4],
    ],
    rules: ":en:any",
  },
  { allowed: [2], rules: ":fr" },
])("the profile %j", ({ language, formats = [], allowed = [], rules }) => {
  const condition = ([, value, how = ""]) => ({
    implementation: "LanguageSpecification",
    negate: how.includes("negate"),
    fields: [
      { name: "value", value },
      { name: "exceptLanguage", value: how.includes("except") },
    ],
  });
  const profile = {
    language: language && { id: language },
    formatItems: formats.map(([score], format) => ({ format, score })),
  };
  const specified = formats.map((format, id) => ({ id, specifications: [condition(format)] }));
  expect(
    profileLanguageRules({ profile, formats: specified, allowed: allowed.map((id) => ({ id })), known: KNOWN }),
  ).toBe(rules);
});

const QUALITIES = [
  ...[480, 576, 720, 1080, 2160].map((resolution) => ({ name: `Bluray-${resolution}p`, source: "bluray", resolution })),
  ...[480, 720, 1080].map((resolution) => ({ name: `WEBDL-${resolution}p`, source: "web", resolution })),
  { name: "Bluray-2160p Remux", source: "blurayRaw", resolution: 2160 },
  { name: "Remux-1080p", source: "bluray", resolution: 1080, modifier: "remux" },
  { name: "DVD", source: "dvd", resolution: 0 },
].reverse();

test.each([
  ["Bluray-2160p Remux", 1920, 800, "Bluray-1080p"],
  ["Remux-1080p", 1280, 536, "Bluray-720p"],
  ["WEBDL-1080p", 1024, 576, "WEBDL-480p"],
  ["WEBDL-720p", 1280, 720, "WEBDL-720p"],
  ["DVD", 640, 360, "DVD"],
])("%s at %ix%i is %s", (old, width, height, name) => {
  expect(
    trueQuality(
      QUALITIES.find((each) => each.name === old),
      { width, height },
      QUALITIES,
    ).name,
  ).toBe(name);
});

test("only fields that differ are written, and none is blanked", () => {
  const quality = (version) => ({ quality: { id: 3 }, revision: { version } });
  const record = { quality: quality(1), releaseGroup: "GRP", edition: "Cut", indexerFlags: 0 };
  expect(differingFields(record, { quality: quality(2), releaseGroup: "GRP", edition: null, indexerFlags: 8 })).toEqual(
    { quality: quality(2), indexerFlags: 8 },
  );
});

test("titles are named as striptracks names them", () => {
  const episodes = [2, 3].map((episodeNumber) => ({ seasonNumber: 1, episodeNumber, title: `Part ${episodeNumber}` }));
  expect(
    [[], episodes.slice(0, 1), episodes].map((items) => displayName({ title: "Show", year: 2020 }, items)),
  ).toEqual(["Show (2020)", "Show 01x02 - Part 2", "Show 01x02-03 - Part 2 + Part 3"]);
});

test("a script's variables give a pack's files, in any letter case", () => {
  const variables = {
    Sonarr_EventType: "Download",
    Sonarr_Series_Path: "C:\\TV\\A",
    sonarr_episodefile_ids: "7|8",
    sonarr_episodefile_relativepaths: "S1\\a.mkv|S1\\b.mkv",
  };
  expect(eventFromVariables(variables).files).toMatchObject([
    { path: "C:\\TV\\A\\S1\\a.mkv", facts: { fileId: 7 } },
    { path: "C:\\TV\\A\\S1\\b.mkv", facts: { fileId: 8 } },
  ]);
});

test.each([
  ["01:00-06:00", "03-10T00:00", "03-10T03:00", "03-10T03:00"],
  ["01:00-06:00", "03-10T00:00", "03-10T06:00", "03-11T01:00"],
  ["22:00-06:00", "03-10T00:00", "03-10T05:59", "03-10T05:59"],
  ["22:00-24:00", "03-10T00:00", "03-10T22:00", "03-10T22:00"],
  ["22:00-06:00", "03-10T00:00", "03-10T12:00", "03-10T22:00"],
  ["2:00", "03-10T01:00", "03-10T09:00", "03-10T02:00"],
  ["02:00", "03-10T02:30", "03-10T09:00", "03-11T02:00"],
  ["04:00-06:00", "03-29T12:00", "03-29T12:00", "03-30T04:00"],
])("in the window %s, a job from %s may start, at %s, from %s", (window, queued, now, opens) => {
  // The last row spans the night on which the clocks go forward there.
  vi.stubEnv("TZ", "Europe/Berlin");
  const at = (time) => +new Date(`2025-${time}`);
  expect(opensAt(parseWindow(window), at(queued), at(now))).toBe(at(opens));
});
