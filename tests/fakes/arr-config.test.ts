import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { compiles } from "../../exports/fakes/arr/config/regex.ts";
import { tempFolder } from "../support/cli.ts";
import { samplePath } from "../support/samples.ts";
import { fakeRadarr, fakeSonarr } from "./arr.ts";
import { hasSpecs } from "./spec.ts";

const FAKES = { sonarr: [fakeSonarr], radarr: [fakeRadarr], sonarr3: [fakeSonarr, "3.0.10.1567"] };

async function start(app, options = {}) {
  const [fake, version] = FAKES[app];
  const arr = await fake({ version, defaultProfiles: true, ...options });
  async function send(line, body?) {
    const [method, path] = line.split(" ");
    const headers = { "content-type": "application/json", "x-api-key": arr.apiKey };
    const response = await fetch(`${arr.url}/api/v3/${path}`, { method, headers, body: JSON.stringify(body) });
    return `${response.status} ${await response.text()}`;
  }
  return { arr, send };
}

const fieldsOf = (values) => Object.entries(values).map(([name, value]) => ({ name, value }));
const format = (name, kind = "ReleaseTitle", values = { value: "x" }) => ({
  name,
  specifications: [{ name: "One", implementation: `${kind}Specification`, fields: fieldsOf(values) }],
});
const group = (profile) => profile.items.find(({ id }) => id === 1000);
const sample = (...path) => JSON.parse(readFileSync(samplePath("arr", ...path), "utf8"));

test.each([
  ["sonarr", format("Taken"), /^400.*Must be unique/],
  ["sonarr", format("TAKEN"), /^201/],
  ["sonarr", { name: "A", specifications: [] }, /^400.*at least one Condition/],
  ["sonarr", { ...format("A"), id: 9 }, /^500.*existing ID 9/],
  ["sonarr", format("A", "Edition"), /^500.*not a valid specification/],
  ["radarr", format("A", "Edition"), /^201/],
  ["sonarr", format("A", "ReleaseTitle", { value: " " }), /^400.*must not be empty/],
  ["sonarr", format("A", "ReleaseTitle", { value: "(" }), /^500.*Invalid pattern/],
  ["sonarr", format("A", "Language", { value: "French" }), /^201.*"value":0\}/],
  ["sonarr", format("A", "Language", { value: 57 }), /^400.*Invalid Language/],
  ["radarr", format("A", "Language", { value: "57" }), /^201.*"value":57.*"exceptLanguage".*"value":false/],
  ["sonarr", format("A", "Size", { min: 2, max: 2 }), /^400.*greater than '2'/],
  ["radarr", format("A", "Year", { min: 2000, max: 2000 }), /^201/],
  ["radarr", format("A", "IndexerFlag", { value: 3 }), /^400/],
  ["sonarr3", format("A"), /^404/],
])("%s answers the format %j with %s", async (app, body, answer) => {
  const { arr, send } = await start(app);
  await send("POST customformat", format("Taken"));
  expect(await send("POST customformat", body)).toMatch(answer);
  expect(arr.violations).toEqual([]);
});

test.each([
  ["(?i)[])]x", true],
  ["(?<a>x)|(?<a>y)(?>z)\\b?", true],
  ["[z-a]", false],
  ["a\\_b", false],
  ["x**", false],
])("whether .NET compiles %s is %s", (pattern, expected) => expect(compiles(pattern)).toBe(expected));

describe.each(["sonarr", "radarr"])("%s", (app) => {
  test.each([
    ["no change", () => {}, /^202/],
    ["another's name", (p) => Object.assign(p, { name: "SD" }), /^409.*UNIQUE/],
    ["an unknown id", (p) => Object.assign(p, { id: 99, name: "New" }), /^404/],
    ["a missing quality", (p) => p.items.shift(), /^400.*all qualities/],
    ["a quality twice", (p) => p.items.push(p.items[0]), /^400.*only be used once/],
    ["an id on a quality", (p) => Object.assign(p.items[0], { id: 77 }), /^400.*all qualities/],
    ["a name on a quality", (p) => Object.assign(p.items[0], { name: "A" }), /^400.*should not be named/],
    ["a group of one", (p) => p.items.push(group(p).items.pop()), /^400.*multiple qualities/],
    ["a group without a name", (p) => Object.assign(group(p), { name: "" }), /^400.*must have a name/],
    ["a group without an id", (p) => Object.assign(group(p), { id: 0 }), /^500/],
    ["two groups with one id", (p) => Object.assign(group(p), { id: 1001 }), /^400.*unique ID/],
    ["a group with the cutoff's id", (p) => Object.assign(group(p), { id: p.cutoff }), /^500/],
    ["a group as cutoff", (p) => Object.assign(p, { cutoff: 1000 }), /^202/],
    ["a member as cutoff", (p) => Object.assign(p, { cutoff: 8 }), /^400.*Cutoff must be/],
    ["a cutoff that is not allowed", (p) => Object.assign(p, { cutoff: 0 }), /^400.*Cutoff must be/],
    ["a missing format", (p) => p.formatItems.pop(), /^400.*All Custom Formats/],
    ["an unknown format", (p) => p.formatItems.push({ format: 9, score: 5 }), /^202(?!.*"format":9)/],
    ["a minimum out of reach", (p) => Object.assign(p, { minFormatScore: 1 }), /^400.*never be satisfied/],
    ["no upgrade step", (p) => Object.assign(p, { minUpgradeFormatScore: undefined }), /^400.*MinUpgrade/],
  ])("a profile with %s", async (_, change, answer) => {
    const { arr, send } = await start(app);
    arr.call("POST customformat", format("A"));
    const profile = arr.call("GET qualityprofile/1");
    change(profile);
    expect(await send("PUT qualityprofile/1", profile)).toMatch(answer);
    expect(arr.violations).toEqual([]);
  });

  test("formats enter every profile, and the last to leave resets the limits", async () => {
    const { arr } = await start(app);
    for (const name of ["A", "B"]) arr.call("POST customformat", format(name));
    const profile = arr.call("GET qualityprofile/2");
    expect(profile.formatItems.map(({ name }) => name)).toEqual(["B", "A"]);
    profile.formatItems[0].score = 10;
    arr.call("PUT qualityprofile/2", { ...profile, minFormatScore: 10 });
    arr.call("DELETE customformat/2");
    expect(arr.config().qualityProfiles.SD.minFormatScore).toBe(10);
    arr.call("DELETE customformat/1");
    expect(arr.config().qualityProfiles.SD.minFormatScore).toBe(0);
  });

  test.runIf(hasSpecs)("has the real tables, and takes every TRaSH format and naming", async () => {
    const { arr } = await start(app);
    const qualities = arr.call("GET qualitydefinition").map(({ quality }) => quality);
    expect(qualities.sort((a, b) => a.id - b.id)).toMatchObject(sample(`data/qualities-${app}.json`));
    expect(sample(`data/languages-${app}.json`)).toMatchObject(
      arr.call("GET language").map(({ id, name }) => ({ id, name })),
    );
    const guide = `trash/Guides/docs/json/${app}`;
    for (const file of readdirSync(samplePath("arr", guide, "cf"))) {
      const specifications = sample(guide, "cf", file).specifications.map((one) => ({
        ...one,
        fields: fieldsOf(one.fields),
      }));
      arr.call("POST customformat", { name: file, specifications });
    }
    const { file, folder, series, episodes } = sample(guide, `naming/${app}-naming.json`);
    const choices = {
      standardMovieFormat: file,
      movieFolderFormat: folder,
      seriesFolderFormat: series,
      standardEpisodeFormat: episodes?.standard,
      dailyEpisodeFormat: episodes?.daily,
      animeEpisodeFormat: episodes?.anime,
    };
    for (const [key, formats = {}] of Object.entries(choices)) {
      for (const text of Object.values(formats))
        arr.call("PUT config/naming", { ...arr.call("GET config/naming"), [key]: text });
    }
  });
});

test.each([
  ["sonarr", "qualitydefinition/2", { maxSize: 1001 }, /^400.*'1000'/],
  ["radarr", "qualitydefinition/2", { maxSize: 2000 }, /^202/],
  ["radarr", "qualitydefinition/2", { minSize: 96 }, /^400.*MinSize.*PreferredSize/],
  ["radarr", "qualitydefinition/2", { maxSize: null }, /^202(?!.*maxSize)/],
  ["radarr", "qualitydefinition/2", { title: "Unknown" }, /^409/],
  ["sonarr3", "qualitydefinition/2", { preferredSize: 50 }, /^202(?!.*preferredSize)/],
  ["sonarr", "config/naming", { id: undefined }, /^400.*'Id'/],
  ["sonarr", "config/naming/1", { id: undefined }, /^202/],
  ["sonarr", "config/naming", { replaceIllegalCharacters: undefined }, /^202.*"replaceIllegalCharacters":false/],
  ["sonarr", "config/naming", { standardEpisodeFormat: "{Series Title}" }, /^400.*season and episode/],
  ["sonarr3", "config/naming", { seasonFolderFormat: "Season" }, /^400.*season number/],
  ["radarr", "config/naming", { standardMovieFormat: "{Movie Title}" }, /^400.*release year/],
  ["radarr", "config/naming", { movieFolderFormat: "{Movie Title} {Quality Full}" }, /^400.*deprecated/],
  ["radarr", "config/mediamanagement", { minimumFreeSpaceWhenImporting: undefined }, /^400/],
  ["sonarr", "config/mediamanagement/1", { chmodFolder: undefined }, /^202.*"755"/],
  ["radarr", "qualityprofile/1", { language: { id: 2, name: "German" } }, /^202.*"French"/],
  ["radarr", "qualityprofile/1", { minFormatScore: 1 }, /^500.*no elements/],
  ["sonarr3", "languageprofile/1", { languages: [] }, /^400/],
])("%s answers an update of %s by %j with %s", async (app, path, change, answer) => {
  const { arr, send } = await start(app);
  expect(await send(`PUT ${path}`, { ...arr.call(`GET ${path}`), ...change })).toMatch(answer);
  expect(arr.violations).toEqual([]);
});

test.each([
  ["sonarr", "POST tag", { label: "My Shows" }, /^201.*"my shows"/],
  ["radarr", "POST tag", { label: "My Films" }, /^400.*Allowed characters/],
  ["radarr", "POST tag", { label: "used" }, /^201.*"id":1/],
  ["radarr", "POST tag", { label: "Used" }, /^409/],
  ["sonarr", "GET tag/detail", undefined, /^200.*"seriesIds":\[11\]/],
  ["sonarr", "DELETE tag/1", undefined, /^409.*still in use/],
  ["sonarr", "DELETE tag/2", undefined, /^404/],
  ["sonarr", "DELETE qualityprofile/1", undefined, /^400.*in use/],
  ["sonarr", "DELETE qualityprofile/99", undefined, /^200/],
  ["sonarr", "POST releaseprofile", { name: "A" }, /^400.*is required/],
  ["sonarr3", "POST releaseprofile", { preferred: [{ key: "x", value: 5 }] }, /^201.*"enabled":false/],
  ["radarr", "POST releaseprofile", { required: "/a{1,2}/" }, /^201.*"\/a\{1","2\}\/"/],
  ["sonarr", "POST releaseprofile", { ignored: [" "] }, /^400.*whitespaces/],
  ["sonarr", "POST releaseprofile", { ignored: ["x"], enabled: true, indexerId: 1 }, /^201/],
  ["sonarr", "POST releaseprofile", { ignored: ["x"], enabled: true, indexerId: 2 }, /^400.*Indexer/],
])("%s answers %s %j with %s", async (app, line, body, answer) => {
  const { arr, send } = await start(app, { root: tempFolder() });
  arr.addTitle({ tags: ["used"] });
  arr.addIndexer({ name: "News" });
  expect(await send(line, body)).toMatch(answer);
  expect(arr.violations).toEqual([]);
});

test.each(Object.keys(FAKES))("%s takes back all that it gives, and nothing changes", async (app) => {
  const { arr, send } = await start(app);
  if (app !== "sonarr3") arr.call("POST customformat", format("A", "Language", { value: -2 }));
  const before = arr.config();
  const lists = ["qualityprofile", "qualitydefinition", app === "sonarr3" ? "languageprofile" : "customformat"];
  for (const path of [...lists, "config/naming", "config/mediamanagement"]) {
    for (const row of [arr.call(`GET ${path}`)].flat())
      expect(await send(`PUT ${path}/${row.id}`, row)).toMatch(/^202/);
  }
  expect([arr.config(), arr.violations]).toEqual([before, []]);
  expect(Object.keys(before.qualityProfiles)).toHaveLength(6);
});

test.each([
  [0, 9],
  [60_000, 1],
])("with a cache of %i ms, a minimum that was set to 9 in bulk reads as %i", async (staleSizesMs, read) => {
  const { arr } = await start("sonarr", { staleSizesMs });
  const [first] = arr.call("GET qualitydefinition");
  expect(arr.call("PUT qualitydefinition/update", [{ ...first, minSize: 9 }])[0].minSize).toBe(1);
  expect([arr.call("GET qualitydefinition")[0].minSize, arr.config().sizes.Unknown.minSize]).toEqual([read, 9]);
});

test.each([
  [{}, "500", ["a", "c"]],
  [{ applied: true }, "lost", ["a", "b", "c"]],
  [{ applied: true, status: 504 }, "504", ["a", "b", "c"]],
])("a second write that fails with %j is %s and leaves %j", async (fault, second, tags) => {
  const { arr, send } = await start("radarr");
  arr.failWrite(2, fault);
  const answers = [];
  for (const label of ["a", "b", "c"]) {
    await send("GET tag");
    answers.push((await send("POST tag", { label }).catch(() => "lost")).split(" ")[0]);
  }
  expect([answers, arr.config().tags]).toEqual([["201", second, "201"], tags]);
  expect([arr.reads().length, arr.writes().length]).toEqual([3, 3]);
});

test("a reset returns to the first state or a saved one, and ids do not show in a comparison", async () => {
  const { arr, send } = await start("sonarr");
  const first = arr.config();
  await send("POST customformat", format("A"));
  const [saved, second] = [arr.save(), arr.config()];
  arr.call("DELETE customformat/1");
  expect([arr.call("POST customformat", format("A")).id, arr.config()]).toEqual([2, second]);
  arr.reset();
  expect([arr.config(), arr.requests]).toEqual([first, []]);
  arr.reset(saved);
  expect([arr.call("GET customformat/1").name, arr.config()]).toEqual(["A", second]);
});

test("a call gives a resource that has a status of its own", async () => {
  const arr = await fakeSonarr({ root: tempFolder() });
  const { id } = arr.addTitle();
  expect(arr.call(`GET series/${id}`)).toMatchObject({ id, status: "continuing" });
});

test("a plain script, such as a benchmark, can start and stop a fake", () => {
  const script = `
    import { runnerImport } from "vite";
    const { module } = await runnerImport("./tests/fakes/arr.ts");
    const ends = [];
    const arr = await module.fakeRadarr({ onEnd: (end) => ends.push(end) });
    const { status } = await fetch(arr.url + "/api/v3/tag?apikey=" + arr.apiKey);
    console.log(JSON.stringify([status, arr.reads().length]));
    for (const end of ends) end();`;
  const options = { cwd: fileURLToPath(new URL("../..", import.meta.url)), encoding: "utf8", timeout: 30_000 };
  expect(JSON.parse(execFileSync(process.execPath, ["--input-type=module", "-e", script], options))).toEqual([200, 1]);
});
