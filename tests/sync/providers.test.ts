import { existsSync, readdirSync, renameSync, symlinkSync, utimesSync } from "node:fs";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { loadSyncFile } from "../../agent/stack/sync/load.ts";
import { Provider } from "../../agent/stack/sync/providers/provider.ts";
import { ProblemLog } from "../../shared/stack/sync/documents/problem-log.ts";
import { tempFolder } from "../support/cli.ts";
import { describeWithSamples, samplePath } from "../support/samples.ts";
import {
  commit,
  corpus,
  git,
  gitEnvironment,
  OFFICIAL_GUIDES,
  OFFICIAL_TEMPLATES,
  officialRepositories,
  providerExampleFormat,
  providerExamples,
  writeFiles,
} from "./guides.ts";
import { format, isolate, problemsOf, SMALL_GUIDE, stubEnvironment, textsOf } from "./small-guide.ts";

isolate();

const TIER = "radarr/custom_formats/tier.json";
const tierNamed = (name) => ({ [TIER]: format("f-tier", name) });
const cache = () => join(process.env.PLAYFIT_HOME, "sync", "providers");
const cached = () => (existsSync(cache()) ? readdirSync(cache(), { recursive: true }) : []);
const repositoriesCached = () => cached().filter((path) => basename(path) === path).length;
const wanting = (...trash_ids) => ({ radarr: { movies: { custom_formats: [{ trash_ids }] } } });
const namesIn = (file) => file.instances[0].desired.customFormats.map(({ name }) => name);

/** A folder with the official guide as a repository in it. */
function setUp() {
  const folder = tempFolder();
  const [guides, templates] = [join(folder, "guides"), join(folder, "templates")];
  const first = commit(guides, { ...SMALL_GUIDE, "picture.png": "pixels" });
  stubEnvironment(gitEnvironment({ [OFFICIAL_GUIDES]: guides, [OFFICIAL_TEMPLATES]: templates }));
  function load(config, resource_providers = [], options = {}) {
    writeFiles(folder, { "config.yml": config, "settings.yml": { resource_providers } });
    return loadSyncFile(join(folder, "config.yml"), options);
  }
  return { folder, guides, templates, first, load };
}

const local = (name, more) => ({ name, type: "custom-formats", service: "radarr", path: name, ...more });
const fork = (more) => ({ name: "fork", type: "trash-guides", clone_url: "guides", ...more });

test("a repository is fetched only when the config needs it, and without its pictures", async () => {
  const { folder, load } = setUp();
  writeFiles(folder, { "mine/deeper/a.json": format("mine", "Mine") });
  await load({ app: "radarr", tags: ["a"] });
  expect(namesIn(await load(wanting("mine"), [fork({ clone_url: "nowhere" }), local("mine")]))).toEqual(["Mine"]);
  expect(cached()).toEqual([]);

  expect(namesIn(await load(wanting("mine", "f-tier"), [local("mine")]))).toEqual(["Mine", "Tier"]);
  expect(repositoriesCached()).toBe(1);
  expect(cached().filter((path) => /\.png|\.git/.test(path))).toEqual([]);
});

test("the last provider wins, other ids add up, and a folder of formats serves one app", async () => {
  const { folder, load } = setUp();
  writeFiles(folder, {
    "a/1.json": format("f-tier", "A"),
    "a/2.json": format("f-av1", "A2"),
    "b/1.json": format("F-TIER", "B"),
    "tv/1.json": format("f-3d", "TV"),
  });
  const providers = [local("a"), local("b"), local("tv", { service: "sonarr" })];
  expect(namesIn(await load(wanting("f-tier", "f-av1", "f-3d"), providers))).toEqual(["B", "A2", "3D"]);
});

test("replace_default leaves the official repository out", async () => {
  const { folder, load } = setUp();
  commit(join(folder, "other"), { "metadata.json": SMALL_GUIDE["metadata.json"], ...tierNamed("Forked") }, "main");
  const provider = fork({ clone_url: "other", reference: "main" });
  expect(await problemsOf(load(wanting("f-av1"), [{ ...provider, replace_default: true }]))).toEqual([
    expect.stringMatching(/has the id "f-av1"/),
  ]);
  expect(repositoriesCached()).toBe(1);
  expect(namesIn(await load(wanting("f-tier", "f-av1"), [provider]))).toEqual(["Forked", "AV1"]);
});

test("a branch is followed, and a tag or a commit stays", async () => {
  const { guides, first, load } = setUp();
  git(guides, "tag", "--annotate", "--message", "One", "v1");
  expect(namesIn(await load(wanting("f-tier")))).toEqual(["Tier"]);
  commit(guides, tierNamed("Renamed"));
  expect(namesIn(await load(wanting("f-tier")))).toEqual(["Renamed"]);
  for (const reference of ["v1", first, first.slice(0, 10)]) {
    expect(namesIn(await load(wanting("f-tier"), [fork({ reference })]))).toEqual(["Tier"]);
  }
});

test("the settings from before there were providers still choose the repository", async () => {
  const { folder, guides, first } = setUp();
  commit(guides, tierNamed("Renamed"));
  writeFiles(folder, {
    "config.yml": wanting("f-tier"),
    "elsewhere/old.yml": `repositories: {trash_guides: {sha1: ${first}}}\nnotifications: {key: !secret gone}\n`,
  });
  const file = await loadSyncFile(join(folder, "config.yml"), { settingsFile: join(folder, "elsewhere/old.yml") });
  expect(namesIn(file)).toEqual(["Tier"]);
  expect(textsOf(file.notes)).toEqual([
    expect.stringMatching(/^elsewhere\/old.yml, line 2: playfit does not manage "notifications"/),
  ]);
});

test("the cached copy serves offline and when a fetch fails, with a note", async () => {
  const { guides, load } = setUp();
  expect(await problemsOf(load(wanting("f-tier", "f-av1"), [], { offline: true }))).toEqual([
    'The provider "official-guides" was not fetched: this run is offline. There is no earlier copy to use.',
  ]);
  expect((await load(wanting("f-tier"))).notes).toEqual([]);
  commit(guides, tierNamed("Renamed"));

  const offline = await load(wanting("f-tier"), [], { offline: true });
  renameSync(guides, `${guides}-gone`);
  for (const file of [offline, await load(wanting("f-tier"))]) {
    expect(namesIn(file)).toEqual(["Tier"]);
    expect(textsOf(file.notes)).toEqual([
      expect.stringMatching(/"official-guides" was not fetched: .* Its copy of \d{4}-\d\d-\d\d is used/),
    ]);
  }
});

test("runs at the same time share the cache, and old copies and cut-off fetches are cleared away", async () => {
  const { folder, guides, load } = setUp();
  const again = () => loadSyncFile(join(folder, "config.yml"));
  const files = await Promise.all([load(wanting("f-tier")), again(), again()]);
  expect(files.map((file) => [namesIn(file), file.notes])).toEqual(Array(3).fill([["Tier"], []]));

  const repository = join(cache(), readdirSync(cache())[0]);
  writeFiles(repository, { "fetching-cut/metadata.json": "{" });
  expect(namesIn(await load(wanting("f-tier"), [], { offline: true }))).toEqual(["Tier"]);
  for (const name of readdirSync(repository)) utimesSync(join(repository, name), 1, 1);
  commit(guides, tierNamed("Renamed"));
  expect(namesIn(await again())).toEqual(["Renamed"]);
  expect(readdirSync(repository)).toHaveLength(1);
});

test("a cancelled fetch is not taken for a failed one", async () => {
  const { load } = setUp();
  await load(wanting("f-tier"));
  const controller = new AbortController();
  const loading = load(wanting("f-tier"), [], { signal: controller.signal });
  setImmediate(() => controller.abort(new Error("Stopped.")));
  await expect(loading).rejects.toThrow("Stopped.");
});

test("a later provider's template overrides the official one", async () => {
  const { folder, templates, load } = setUp();
  const template = (id, wanted) => ({
    "includes.json": { radarr: [{ id, template: "a.yml" }] },
    "a.yml": wanting(wanted).radarr.movies,
  });
  commit(templates, template("formats", "f-tier"));
  writeFiles(join(folder, "mine"), template("Formats", "f-av1"));
  const config = { radarr: { movies: { include: [{ template: "formats" }] } } };
  expect(namesIn(await load(config))).toEqual(["Tier"]);
  expect(namesIn(await load(config, [{ name: "mine", type: "config-templates", path: "mine" }]))).toEqual(["AV1"]);
});

test("a release profile that the guides have dropped is looked for in their history", async () => {
  const { load } = setUp();
  const config = (id) => ({ sonarr: { tv: { release_profiles: [{ trash_ids: [id] }] } } });
  expect((await load(config("r-optional"))).notes).toEqual([]);
  expect(await problemsOf(load(config("r-dropped")))).toEqual([
    expect.stringMatching(/"official-release-profiles" was not fetched: .*66475db8/),
  ]);
});

test("a broken file is a problem in a folder, and a note in a repository", async () => {
  const { folder, guides, load } = setUp();
  const broken = JSON.stringify(
    { ...format("x", "X"), specifications: [{ name: "a", implementation: 5, fields: {} }] },
    null,
    1,
  );
  commit(guides, { "radarr/custom_formats/broken.json": broken });
  expect(textsOf((await load(wanting("f-tier"))).notes)).toEqual([
    expect.stringMatching(/broken.json, line 7: "specifications.0.implementation" .* left out/),
  ]);
  writeFiles(folder, { "mine/broken.json": '{\n"name": "a"\n"trash_id": "b"}' });
  expect(await problemsOf(load(wanting("f-tier"), [local("mine")]))).toEqual([
    expect.stringMatching(/^mine\/broken.json, line \d: The syntax is wrong/),
  ]);
});

test("a repository cannot name a file outside itself", async () => {
  const { folder, guides, load } = setUp();
  writeFiles(folder, { "private/a.json": format("private", "Private") });
  symlinkSync(join(folder, "private/a.json"), join(guides, "radarr/custom_formats/link.json"));
  commit(guides);
  expect(await problemsOf(load(wanting("private")))).toEqual([expect.stringMatching(/has the id "private"/)]);
  commit(guides, { "metadata.json": { json_paths: { radarr: { custom_formats: [join(folder, "private")] } } } });
  expect(await problemsOf(load(wanting("private")))).toEqual([
    expect.stringMatching(/metadata.json: .* leads out of the provider's folder/),
  ]);
});

test.each([
  [[fork({ type: "trash-guide" })], /line 5: Unknown type "trash-guide". Did you mean "trash-guides"/],
  [[fork({ name: "my fork" })], /letters, digits, hyphens and underscores/],
  [[fork(), fork()], /named "fork" already/],
  [[fork({ replace_default: true }), fork({ name: "b", replace_default: true })], /Only one provider/],
  [[fork({ path: "guides" })], /set the same thing/],
  [[fork({ clone_url: undefined })], /needs "clone_url" or "path"/],
  [[fork({ reference: "main", replace_default: true })], /no branch or tag "main"/],
  [[fork({ reference: "--all" })], /"reference" must be the name of a branch/],
  [[fork({ reference: "master:other" })], /"reference" must be the name of a branch/],
  [[fork({ clone_url: "--quiet" })], /"clone_url" must be the address/],
  [[local("guides", { service: undefined })], /"service" is missing/],
  [[local("gone")], /of the provider "gone" does not exist/],
  [[{ name: "a", type: "trash-guides", path: "." }], /has no metadata.json/],
])("the providers %j are refused with %s", async (providers, pattern) => {
  expect(await problemsOf(setUp().load(wanting("f-tier"), providers))).toEqual([expect.stringMatching(pattern)]);
});

test("an address stays text, and a token in it is in no message and no path", async () => {
  const { folder, load } = setUp();
  const name = "a b; $(c) 'd'";
  commit(join(folder, name), { ...SMALL_GUIDE, ...tierNamed("Forked") });
  expect(namesIn(await load(wanting("f-tier"), [fork({ clone_url: name })]))).toEqual(["Forked"]);

  const problems = await problemsOf(
    load(wanting("f-tier"), [fork({ clone_url: "file://me:hunter2@localhost/nowhere" })]),
  );
  expect(problems).toEqual([expect.stringMatching(/line 3: The provider "fork" was not fetched/)]);
  expect([...problems, ...cached()].join()).not.toContain("hunter2");
});

describeWithSamples("the samples", () => {
  test("a template loads from the official repositories with no settings", async () => {
    stubEnvironment(officialRepositories(tempFolder()));
    const [{ text }] = corpus();
    const file = await loadSyncFile(join(writeFiles(tempFolder(), { "config.yml": text }), "config.yml"));
    expect(namesIn(file).length).toBeGreaterThan(10);
    expect(repositoriesCached()).toBe(2);
  });

  test("the dropped release profiles are found without an index", async () => {
    const settings = {
      name: "old",
      type: "retired-release-profiles",
      source: samplePath("arr/trash/Guides-before-2025-03"),
    };
    const provider = new Provider(settings, { findings: new ProblemLog(), cache: cache() });
    expect(await provider.resources("sonarr", "release_profiles")).toHaveLength(6);
  });

  test.each(providerExamples().map((text, index) => [index + 1, text]))(
    "example %i of the providers' manual works",
    async (_, text) => {
      const { folder, templates, load } = setUp();
      const files = {
        ...SMALL_GUIDE,
        "radarr/custom_formats/german.json": providerExampleFormat(),
        "includes.json": { radarr: [{ id: "a", template: "a.yml" }] },
        "a.yml": wanting("f-tier").radarr.movies,
      };
      commit(templates, files);
      const other = join(folder, "other");
      const hash = commit(other, files, "main");
      const providers = parse(text).resource_providers.map((provider) => ({
        ...provider,
        ...(provider.path
          ? { path: join(other, "radarr/custom_formats") }
          : { clone_url: String(pathToFileURL(other)) }),
        ...(provider.reference?.length === hash.length && { reference: hash }),
      }));
      const hasFormats = providers.some(({ type }) => type !== "config-templates");
      const own = hasFormats ? wanting(providerExampleFormat().trash_id).radarr.movies : {};
      const file = await load({ radarr: { movies: { ...own, include: [{ template: "a" }] } } }, providers);
      expect(namesIn(file)).toEqual([...(hasFormats ? [providerExampleFormat().name] : []), "Tier"]);
      expect(file.notes).toEqual([]);
    },
  );
});
