import { existsSync, mkdirSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { checkPlace } from "../../agent/integrations/versions/safe-place.ts";
import { fakeRadarr, fakeSonarr } from "../fakes/arr.ts";
import { fakeJellyfin } from "../fakes/jellyfin.ts";
import { agentBox, until } from "../support/agent.ts";
import { tempFolder } from "../support/cli.ts";
import { arrTable, BESIDE, household, PARENTS, put, serverTable } from "./household.ts";

const FILM = "Buoy (2020) Bluray-1080p.mkv";

const ask = (arr, path, body?) =>
  fetch(`${arr.url}/api/v3/${path}`, {
    method: body ? "POST" : "GET",
    headers: { "x-api-key": arr.apiKey, "content-type": "application/json" },
    body: JSON.stringify(body),
  }).then((response) => response.json());

async function withFilm(options) {
  const radarr = await fakeRadarr(options);
  const title = radarr.addTitle({ title: "Buoy", year: 2020 });
  const original = put(join(title.dir, FILM));
  await radarr.importFile(title, FILM);
  return { radarr, title, original };
}

test("left to itself, an Arr adopts a version beside its film, renames it and deletes it", async () => {
  const { radarr, title, original } = await withFilm({ root: tempFolder() });
  const current = async () => radarr.filesOf(title).find(({ id }) => id === title.fileId).relativePath;
  // One of a lower quality is spared, but only until the film's own file is missing.
  const small = put(join(title.dir, "Buoy (2020) - 720p.mp4"));
  await radarr.scan(title);
  expect(await current()).toBe(FILM);
  rmSync(small);

  const version = put(original.replace(".mkv", " - kids.mp4"), "version");
  await radarr.scan(title);
  expect(await current()).toBe("Buoy (2020) Bluray-1080p - kids.mp4");
  radarr.setNaming(({ title: name }) => `${name} renamed`);
  await ask(radarr, "command", { name: "RenameFiles", movieId: title.id, files: [title.fileId] });
  await until(() => !existsSync(version));
  expect(readFileSync(join(title.dir, "Buoy renamed.mp4"), "utf8")).toBe("version");
  put(join(title.dir, "Buoy (2020) Remux-2160p.mkv"));
  await radarr.importFile(title, "Buoy (2020) Remux-2160p.mkv");
  expect(existsSync(join(title.dir, "Buoy renamed.mp4"))).toBe(false);
  expect(radarr.violations.splice(0)).toEqual([
    expect.stringMatching(/saw .*720p/),
    expect.stringMatching(/took .*kids/),
  ]);

  mkdirSync(join(title.dir, "../parents"));
  expect((await ask(radarr, "rootfolder"))[0].unmappedFolders).toMatchObject([{ name: "parents" }]);
});

const verdictsOf = ({ arrs, libraries: [{ root, versions }] }, path = root) =>
  Promise.all(versions.map((version) => checkPlace(arrs, version, path)));
const statusesOf = async (...args) => (await verdictsOf(...args)).map(({ status }) => status);

test("a place in an Arr's folders is refused, through a path map, a link or a missing map", async () => {
  const { load, at } = household();
  const { radarr, original } = await withFilm({ root: at("films/new"), remoteRoot: "D:\\Movies" });
  const settings = (map) =>
    `${BESIDE}${PARENTS}${arrTable("radarr", radarr)}path_map = { 'D:\\Movies' = "DISK/${map}" }`;
  const config = await load(settings("films/new"));
  const [beside, mirrored] = await verdictsOf(config, original);
  expect(beside.message).toMatch(
    /^Radarr manages ".*films\/new", and would take a version .* delete it .*; give the version a path/,
  );
  expect([beside.status, mirrored.status]).toEqual(["refused", "safe"]);
  expect(await statusesOf(config)).toEqual(["refused", "safe"]);
  expect(await statusesOf(config, put(at("films/newer/Holiday.mkv")))).toEqual(["safe", "safe"]);

  symlinkSync(at("films/new"), at("link"));
  expect(await statusesOf(await load(settings("link")), original)).toEqual(["refused", "safe"]);
  const [unmapped] = await verdictsOf(await load(BESIDE + arrTable("radarr", radarr)), original);
  expect([unmapped.status, unmapped.message]).toEqual([
    "refused",
    expect.stringMatching(/D:\\Movies.*by its titles.*path_map/),
  ]);
  expect(radarr.violations).toEqual([]);
});

test.each([
  ["above the mirror", "", "refused"],
  ["that is the library's folder in the mirror", "parents/films", "refused"],
  ["inside that", "parents/films/kids", "refused"],
  ["with a like name", "parents/films 2", "safe"],
])("a root folder %s", async (_, root, status) => {
  const { load, at } = household();
  const sonarr = await fakeSonarr({ root: at(root) });
  const config = await load(PARENTS + arrTable("sonarr", sonarr));
  expect([await statusesOf(config), await statusesOf(config, at("films/kids/A/a.mkv"))]).toEqual([[status], [status]]);
});

test("a mirror in a root folder that has no path map is given away by the titles around it", async () => {
  const { load, at } = household();
  const sonarr = await fakeSonarr({ root: at("parents"), remoteRoot: "/tv" });
  const toml = PARENTS + arrTable("sonarr", sonarr);
  sonarr.addTitle({ folder: "Tide" });
  expect(await statusesOf(await load(toml))).toEqual(["safe"]);
  sonarr.addTitle({ folder: "Reef" });
  expect(await verdictsOf(await load(toml))).toMatchObject([
    { message: expect.stringMatching(/overlaps "\/tv", which Sonarr manages/) },
  ]);
});

test("an Arr that is down counts by what it said last, and one that never spoke is waited for", async () => {
  const { load, at, home } = household();
  const { radarr } = await withFilm({ root: at("films") });
  const toml = BESIDE + PARENTS + arrTable("radarr", radarr);
  await radarr.down();
  const [, silent] = await verdictsOf(await load(toml));
  expect([silent.status, silent.message]).toEqual([
    "unknown",
    expect.stringMatching(/which folders Radarr manages.*cannot be reached/),
  ]);
  await radarr.up();
  expect(await statusesOf(await load(toml))).toEqual(["refused", "safe"]);
  await radarr.down();
  expect(await statusesOf(await load(toml))).toEqual(["refused", "safe"]);

  put(join(home, "arr-folders.json"), '{"version":2,"arrs":{}}');
  await expect(verdictsOf(await load(toml))).rejects.toThrow(/from a newer playfit/);
  rmSync(join(home, "arr-folders.json"));
  expect(await statusesOf(await load(`${BESIDE}${PARENTS}[arr.radarr]`))).toEqual(["unknown", "safe"]);
});

test("a person tries places and saves a version, a webhook shows an Arr, and the doctor tells of both", async () => {
  const [box, disk] = [agentBox(), tempFolder()];
  const jellyfin = await fakeJellyfin({ libraries: [{ path: box.dir }] });
  box.configure(BESIDE + serverTable("jellyfin", jellyfin));
  const agent = await box.serve();
  const token = agent.ready.setupLink.split("=")[1];
  const signedIn = await agent.send("POST", "/api/v1/password", { password: "long enough", token }, {});
  const person = { cookie: signedIn.headers.get("set-cookie").split(";")[0], origin: agent.url };
  const check = async (body) => (await agent.send("POST", "/api/v1/versions/check", body, person)).json;
  const said = (ok, pattern) => ({ ok, message: expect.stringMatching(pattern) });
  const path = join(disk, "parents");

  expect((await agent.send("POST", "/api/v1/versions/check", { path })).status).toBe(403);
  expect(await check({})).toMatchObject(said(true, /can lie beside/));
  expect(await check({ path: "parents" })).toMatchObject(said(false, /whole path/));
  expect(await check({ path: box.path("small"), create: true })).toMatchObject(said(false, /inside the library/));
  expect(await check({ path: join(path, "deep"), create: true })).toMatchObject(said(false, /does not see/));
  expect(await check({ path })).toMatchObject(said(true, /will be made\. No media server has/));
  expect([existsSync(path), box.files()]).toEqual([false, []]);
  expect([(await check({ path, create: true })).ok, existsSync(path)]).toEqual([true, true]);

  const save = (versions) => agent.send("PATCH", "/api/v1/settings", { versions }, person);
  const parents = { device: ["safari"], path, tags: ["gran"], maxSize: "2GB", maxTotalBitrate: "8M" };
  expect((await save({ "Oma & Opa": parents })).status).toBe(200);
  expect((await save({ KIDS: parents })).json.error.message).toMatch(/Two versions have one name/);
  await agent.send("PATCH", "/api/v1/settings", { maxJobs: 2 });
  const { values, saved } = await agent.api.settings();
  expect([Object.keys(values.versions), saved.versions]).toEqual([["Oma & Opa", "kids"], { "Oma & Opa": parents }]);
  expect(await check({ path: join(path, "x") })).toMatchObject(said(false, /overlaps .* \[versions.Oma & Opa\]/));
  await until(() => /No media server has/.test(agent.text.stderr));

  const { radarr, title } = await withFilm({ root: box.dir });
  await agent.hook((await radarr.importFile(title, FILM)).webhook);
  expect(await check({})).toMatchObject(said(false, /^Radarr manages/));
  const { lines } = await box.json(["doctor", "--library", box.dir]);
  expect(lines.filter(({ check: name }) => name === "version")).toMatchObject([
    { status: "ok", message: expect.stringContaining("[versions.Oma & Opa]") },
    { status: "failure", message: expect.stringMatching(/^\[versions.kids\]: Radarr manages/) },
    { status: "warning", message: expect.stringContaining("No media server has") },
  ]);
});
