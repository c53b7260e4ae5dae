import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { loadSyncFile } from "../../agent/sync/load.ts";
import { nothingDesired } from "../../shared/sync/model.ts";
import { writeOwnFormat } from "../../shared/sync/write.ts";
import { tempFolder } from "../support/cli.ts";
import { describeWithSamples } from "../support/samples.ts";
import { corpus, guideItems, wholeGuideConfig, writeFiles, writeSampleSettings } from "./guides.ts";
import {
  bare,
  configFolder,
  desiredOf,
  isolate,
  load,
  PROFILE,
  problemsOf,
  stubEnvironment,
  textsOf,
} from "./small-guide.ts";

isolate();

const radarr = (instance) => ({ radarr: { movies: instance } });
const buildarr = (settings, app = "radarr") => ({ [app]: { settings } });
const scoresOf = (profile) => Object.fromEntries(profile.scores.map(({ format, score }) => [format, score]));
const namesOf = (items) => items.map(({ name }) => name).sort();

async function readBack(desired, options = { app: "radarr" }) {
  const folder = writeFiles(tempFolder(), { "own.yml": writeOwnFormat(desired, options) });
  return (await loadSyncFile(join(folder, "own.yml"))).instances[0];
}

describe("documents", () => {
  const YAML =
    'tags: [café, "5 €"]\ncustom_formats:\n  - name: x265\n    specifications:\n      - name: x265\n        implementation: ReleaseTitleSpecification\n        required: yes\n        fields: [{name: value, value: 5.10}]\n';
  const specification = {
    name: "x265",
    implementation: "ReleaseTitleSpecification",
    required: true,
    fields: { value: "5.10" },
  };
  const JSON_TEXT = JSON.stringify(
    { tags: ["café", "5 €"], customFormats: [{ name: "x265", specifications: [specification] }] },
    null,
    "\t",
  );
  const TOML =
    'tags = ["café", "5 €"]\n[[custom_formats]]\nname = "x265"\n[[custom_formats.specifications]]\nname = "x265"\nimplementation = "ReleaseTitleSpecification"\nrequired = true\nfields.value = "5.10"\n';

  test.each([
    ["YAML", "a.yml", YAML, 5],
    ["JSON with tabs", "a.json", JSON_TEXT, 10],
    ["TOML", "a.toml", TOML, 4],
    ["TOML with no extension", "a", TOML, 4],
    ["CRLF and a byte-order mark", "a.yml", `\ufeff${YAML.replaceAll("\n", "\r\n")}`, 5],
    ["CR", "a.toml", TOML.replaceAll("\n", "\r"), 4],
    ["UTF-16", "a.yml", Buffer.from(`\ufeff${YAML}`, "utf16le"), 5],
    ["big-endian UTF-16 with no mark", "a.yml", Buffer.from(YAML, "utf16le").swap16(), 5],
    ["Windows-1252", "a.yml", Buffer.from(YAML.replace("€", "\x80"), "latin1"), 5],
    ["YAML between document marks", "a.yml", `---\n${YAML}---\n`, 6],
  ])("%s reads alike, and knows its lines", async (_, name, content, line) => {
    const { desired } = (await load(content, {}, name)).instances[0];
    expect(bare(desired)).toEqual({
      ...nothingDesired(),
      tags: ["café", "5 €"],
      customFormats: [{ name: "x265", conditions: [{ ...specification, negate: false }] }],
    });
    expect(desired.customFormats[0].conditions[0].at).toEqual({ file: expect.stringContaining(name), line });
  });

  test("anchors and merge keys are followed, and the nearer value wins", async () => {
    const text = "x-base: &base {app: radarr, tags: [a]}\ninstances:\n  one: *base\n  two: {tags: [b], <<: *base}\n";
    expect(bare((await load(text)).instances)).toMatchObject([
      { name: "one", app: "radarr", desired: { tags: ["a"] } },
      { name: "two", app: "radarr", desired: { tags: ["b"] } },
    ]);
  });

  const levels = (count, level) =>
    Array.from({ length: count }, (_, index) => `x-${index + 1}: &a${index + 1} ${level(`*a${index}`)}`);
  test.each([
    ["nothing", "a.yml", "# Later.\n", /The file is empty/],
    ["a list", "a.yml", "- a\n", /must hold sections/],
    [
      "a picture",
      "a.yml",
      Buffer.from([137, 80, 78, 71, 0, 0, 0, 13, 73, 72, 68, 82, 7, 9, 200, 3]),
      /not a text file/,
    ],
    ["a tab", "a.yml", "radarr:\n\tmovies:\n", /line 2: .*spaces, not tabs/],
    ["a Markdown fence", "a.yml", "```yaml\ntags: []\n```\n", /line 1: Remove the ``` lines/],
    ["a no-break space", "a.yml", "naming:\n  renameMovies:\u00a0true\n", /line 2: .*no-break space/],
    ["a repeated key", "a.yml", "tags: []\n\ntags: []\n", /line 3: The key "tags" is on line 1 already/],
    ["two documents", "a.yml", "tags: []\n---\ntags: []\n", /line 3: A second document/],
    ["broken JSON", "a.json", '{\n"tags": ["a"\n"b"]}', /line 3: The syntax is wrong/],
    ["broken TOML", "a.toml", "tags = []\napp = radarr\n", /line 2: The syntax is wrong/],
    ["too many bytes", "a.yml", `# ${"a".repeat(2_000_000)}`, /larger than 2 MB/],
    ["deep brackets", "a.yml", `tags: ${"[".repeat(100_000)}`, /more than 40 deep/],
    ["deep TOML", "a.toml", `tags = ${"[".repeat(5000)}${"]".repeat(5000)}`, /more than 40 deep/],
    [
      "depth made of aliases",
      "a.yml",
      ["x-0: &a0 []", ...levels(50, (alias) => `[${alias}]`)].join("\n"),
      /more than 40 deep/,
    ],
    [
      "aliases that multiply",
      "a.yml",
      ["x-0: &a0 []", ...levels(12, (alias) => `[${Array(9).fill(alias)}]`)].join("\n"),
      /more than 500000 values/,
    ],
    ["too many aliases", "a.yml", `x-a: &a b\ntags: [${Array(1001).fill("*a").join(", ")}]`, /more than 1000 aliases/],
    ["an alias inside its anchor", "a.yml", "tags: &a [*a]", /line 1: This alias has no anchor above it/],
  ])("%s is refused", async (_, name, content, pattern) => {
    expect(await problemsOf(load(content, {}, name))).toEqual([expect.stringMatching(pattern)]);
  });
});

describe("bad input", () => {
  test("every problem is reported at once, with its file, its line and the nearest value", async () => {
    const config = [
      "radarr:",
      "  movies:",
      "    base_ur: http://radarr.invalid",
      "    include:",
      "      - template: movie-size",
      "      - config: more.yml",
      "      - config: gone.yml",
      "      - template: whole",
      "    quality_profiles:",
      "      - name: HD",
      "        score_set: anime",
      "        quality_sort: botom",
      "        min_format_score: 1,000",
      "    media_naming: {folder: defualt}",
    ].join("\n");
    const more = "custom_formats:\n  - trash_ids:\n      - f-teir\n      - IMAX\n";
    expect(await problemsOf(load(config, { "includes/more.yml": more }))).toEqual([
      'config.yml, line 3: Unknown key "base_ur". Did you mean "base_url"?',
      'config.yml, line 5: Unknown template "movie-size". Did you mean "movie-sizes"?',
      expect.stringMatching(/^config.yml, line 7: .*includes\/gone.yml" does not exist/),
      expect.stringMatching(
        /^config.yml, line 8: The template "whole" is a whole config.* Copy .*templates\/whole\.yml" instead/,
      ),
      'config.yml, line 12: Unknown quality_sort "botom". Did you mean "bottom"?',
      'config.yml, line 13: "min_format_score" must be a number, such as 12 or 0.5.',
      'config.yml, line 14: Unknown naming pattern "defualt". Did you mean "default"?',
      'includes/more.yml, line 3: No custom format for Radarr has the id "f-teir". The nearest is "f-tier" (Tier).',
      'includes/more.yml, line 4: No custom format for Radarr has the id "IMAX". The nearest is "f-imax" (IMAX).',
    ]);
  });

  const hd = { quality_profiles: [{ trash_id: "p-hd" }] };
  test.each([
    [{ sonar: { a: {} } }, /Did you mean "sonarr"/],
    [{ buildarr: {}, radar: {} }, /Did you mean "radarr"/],
    [{ buildarr: {}, prowlarr: {} }, /no Sonarr and no Radarr/],
    [{ radarr: { base_url: "http://radarr.invalid" } }, /each instance needs a name/],
    [{ custom_formats: [{ trash_id: "f-av1" }] }, /Add "app: sonarr" or "app: radarr"/],
    [{ tags: ["a"], instances: { one: {} } }, /"tags" belongs under one of them/],
    [{ tags: "a" }, /"tags" must be a list/],
    [{ custom_formats: ["x265"] }, /must be a section/],
    [{ quality_profiles: [{ name: "A" }, { name: "A" }] }, /quality profile named "A" already/],
    [{ quality_profiles: [{ name: "A", formatItems: [{ name: "x", score: 2 ** 31 }] }] }, /whole number/],
    [{ quality_profiles: [{ name: "A", formatItems: [{ name: "x" }] }] }, /"score" is missing/],
    [{ prune: { tags: true } }, /Unknown tags "true"/],
    [{ url: "radarr:7878" }, /starts with http/],
    [
      radarr({ ...hd, custom_format_groups: { add: [{ trash_id: "g-unwanted", select: ["f-tier"] }] } }),
      /"Unwanted" has no format "f-tier"/,
    ],
    [radarr({ custom_formats: [{ assign_scores_to: [{ trash_id: "p-hd" }] }] }), /No profile under "quality_profiles"/],
    [radarr({ quality_definition: { type: "movies" } }), /Did you mean "movie"/],
    [
      { sonarr: { a: { release_profiles: [{ trash_ids: ["r-optional"], filter: { exclude: ["t-cab"] } }] } } },
      /nearest is "t-cam" \(Cam\)/,
    ],
    [
      buildarr({ custom_formats: { definitions: { a: { conditions: { b: { type: "size", regex: "x" } } } } } }),
      /Unknown key "regex"/,
    ],
    [
      buildarr({
        profiles: { quality_profiles: { definitions: { a: { upgrades_allowed: true, qualities: ["DVD"] } } } },
      }),
      /"upgrade_until_quality" is missing/,
    ],
    [{ radarr: { hostname: "http://radarr.invalid" } }, /with no protocol/],
    [{ includes: ["config.yml"], radarr: { port: 1 } }, /includes itself/],
  ])("%j is refused with %s", async (config, pattern) => {
    expect(await problemsOf(load(config))).toEqual([expect.stringMatching(pattern)]);
  });

  test.each([
    ["quality_definition: {type: !secret key}", "key: hunter2"],
    ["custom_formats: [{trash_ids: [!env_var SYNC_KEY]}]", ""],
    ["quality_definition: !file secrets.yml", "hunter2"],
    ["api_key: !secret key", 'key: "hunter2\nother: 1'],
    ["api_key: !secret key", "key: !hunter2"],
    ["api_key: !secret key", "key: *hunter2"],
    ["api_key: !secret key", "{key:hunter2}"],
    ["api_key: !secret key", "key: !secret key"],
    ["api_key: hunter2 hunter2", ""],
    ["base_url: hunter2", ""],
    ["{api_key:hunter2}", ""],
  ])("no message shows the secret of %j with %j", async (line, secrets) => {
    stubEnvironment({ SYNC_KEY: "hunter2" });
    const problems = await problemsOf(load(`radarr:\n  movies:\n    ${line}\n`, { "secrets.yml": secrets }));
    expect(problems.join()).toMatch(/line \d/);
    expect(problems.join()).not.toContain("hunter2");
  });
});

describe("playfit's own format", () => {
  test("takes a profile as the API has it, worst first", async () => {
    const items = [
      { quality: { id: 2, name: "DVD" }, items: [], allowed: false },
      { id: 1000, name: "WEB", allowed: true, items: [{ quality: { id: 3 }, allowed: true }, { quality: { id: 15 } }] },
    ];
    const profile = {
      id: 4,
      name: "HD",
      cutoff: 7,
      language: { id: 1, name: "English" },
      items,
      formatItems: [{ format: 1, name: "x", score: -1 }],
    };
    expect((await desiredOf({ quality_profiles: [profile] })).qualityProfiles).toEqual([
      {
        ...{ name: "HD", cutoff: 7, language: "English", scores: [{ format: "x", score: -1 }] },
        qualities: [
          { value: "WEB", allowed: true, members: [3, 15] },
          { value: "DVD", allowed: false },
        ],
      },
    ]);
  });

  test("refers to the guide by trash_id, and overrides it", async () => {
    const desired = await desiredOf({
      app: "radarr",
      custom_formats: [{ trash_id: "f-tier", name: "Good groups" }],
      quality_profiles: [
        { trash_id: "p-hd", name: "Mine", formatItems: [{ trash_id: "f-imax" }, { name: "3D", score: 1 }] },
      ],
      quality_sizes: [{ trash_id: "s-movie" }, { quality: "dvd", max: "unlimited" }],
    });
    expect(namesOf(desired.customFormats)).toEqual(["3D", "AV1", "Good groups", "IMAX"]);
    expect(desired.qualityProfiles[0]).toMatchObject({ name: "Mine", trashId: "p-hd", cutoff: "WEB", fromGuide: true });
    expect(scoresOf(desired.qualityProfiles[0])).toEqual({ "Good groups": 7, AV1: -50, "3D": 1, IMAX: 8 });
    expect(desired.qualitySizes).toEqual([{ quality: "DVD", min: 10, preferred: 99, max: null, fromGuide: true }]);
  });

  test("names a section that playfit does not manage", async () => {
    expect(textsOf((await load("tags: [a]\nindexers: []\n")).notes)).toEqual([
      'config.yml, line 2: playfit does not manage "indexers", and leaves it as it is.',
    ]);
  });

  test("is written with a comment and an address, and with no credentials", async () => {
    const options = {
      app: "sonarr",
      name: "4k",
      url: "https://me:hunter2@tv.invalid/sonarr?apikey=hunter2",
      comment: "Saved.\r\ntags: [a]",
    };
    expect(writeOwnFormat(nothingDesired(), options)).toMatch(/^# Saved\.\n# tags: \[a\]\n/);
    expect(bare(await readBack(nothingDesired(), options))).toEqual({
      app: "sonarr",
      name: "4k",
      url: "https://tv.invalid/sonarr",
      desired: nothingDesired(),
    });
  });

  test("reads back as it was written, whatever it holds", async () => {
    const at = { file: "x" };
    const awkward = fc.constantFrom(
      "5.10",
      "007",
      "null",
      "true",
      "~",
      "<<",
      "!secret a",
      "*a",
      "a: b",
      "a #b",
      " a ",
      "a\r\nb",
      "\\b\"'",
      "\ufeffa",
      "a\u00a0b",
      "a\0",
      "é€😀",
    );
    const text = fc.oneof(
      awkward,
      fc.string({ minLength: 1 }).filter((each) => each.trim()),
    );
    const [flag, integer, size] = [fc.boolean(), fc.integer(), fc.nat(20_000).map((tenths) => tenths / 10)];
    const nameOrId = fc.oneof(text, fc.integer({ min: 1 }));
    const some = (required, optional = {}) =>
      fc.record({ at: fc.constant(at), ...required, ...optional }, { requiredKeys: ["at", ...Object.keys(required)] });
    const located = (value) => some({ value });
    const list = (item, minLength = 0) => fc.array(item, { minLength, maxLength: 3 });
    const unique = (item, key = "name") =>
      fc.uniqueArray(item, { maxLength: 3, selector: (each) => each[key].toLowerCase() });
    const tracked = (item) =>
      unique(item).map((items) => items.map((each, index) => (index % 2 ? each : { ...each, trashId: `id${index}` })));
    const settings = (...keys) =>
      fc.dictionary(fc.constantFrom(...keys), located(fc.oneof(text, flag, integer, fc.constant(""))));
    const pruning = fc.constantFrom("managed", "all");

    const condition = some({
      name: text,
      implementation: fc.constant("SizeSpecification"),
      negate: flag,
      required: flag,
      fields: settings("min", "value"),
    });
    const quality = some({ value: nameOrId, allowed: flag }, { members: list(located(nameOrId), 1) });
    const profile = some(
      { name: text, scores: list(some({ format: text, score: integer })) },
      {
        ...{ upgradeAllowed: flag, unlistedFirst: flag, fromGuide: flag, mustExist: flag, qualities: list(quality) },
        ...{ minFormatScore: integer, cutoffFormatScore: integer, minUpgradeFormatScore: integer },
        ...{ cutoff: located(nameOrId), language: located(nameOrId) },
        resetOtherScores: fc.record({ except: list(text), exceptPatterns: list(located(text)) }),
      },
    );
    const releaseProfile = some(
      { name: fc.oneof(text, fc.constant("")) },
      {
        ...{ enabled: flag, includePreferredWhenRenaming: flag, indexer: located(fc.option(nameOrId)) },
        ...{ required: list(located(text)), ignored: list(located(text)), tags: list(located(text)) },
        preferred: list(some({ value: text, score: integer })),
      },
    );
    const desired = some(
      {
        tags: list(located(text)),
        customFormats: tracked(
          some({ name: text, conditions: list(condition) }, { includeWhenRenaming: flag, keepsOtherConditions: flag }),
        ),
        qualityProfiles: tracked(profile),
        qualitySizes: unique(
          some(
            { quality: text },
            { title: text, min: size, preferred: fc.option(size), max: fc.option(size), fromGuide: flag },
          ),
          "quality",
        ),
        naming: settings("renameMovies", "standardMovieFormat"),
        mediaManagement: settings("recycleBin"),
        releaseProfiles: tracked(releaseProfile),
        prune: fc.record(
          { tags: pruning, customFormats: pruning, qualityProfiles: pruning, releaseProfiles: pruning },
          { requiredKeys: [] },
        ),
      },
      { sparesExistingFormats: flag },
    );
    const readsBack = fc.asyncProperty(desired, async (each) => {
      expect(bare((await readBack(each)).desired)).toEqual(bare(each));
    });
    await fc.assert(readsBack, { seed: 1, numRuns: 100 });
  });
});

describe("Buildarr", () => {
  test("instances inherit the app's settings, and an included file overrides the one that includes it", async () => {
    stubEnvironment({ SYNC_KEY: "abc" });
    const file = await load(
      {
        includes: ["more/a.yml"],
        sonarr: {
          ...{
            protocol: "https",
            settings: { tags: { definitions: ["all"] }, media_management: { use_hardlinks: true }, ui: {} },
          },
          instances: {
            // biome-ignore lint/suspicious/noTemplateCurlyInString: the file's own notation.
            tv: { api_key: "${SYNC_KEY}" },
            anime: { hostname: "::1", port: 1, url_base: "/anime/", settings: { tags: { definitions: ["anime"] } } },
          },
        },
        jellyseerr: {},
      },
      {
        "more/a.yml": { includes: ["b.yml"] },
        "more/b.yml": { sonarr: { settings: { media_management: { use_hardlinks: "no" } } } },
      },
    );
    expect(file.dialect).toBe("buildarr");
    expect(bare(file.instances)).toMatchObject([
      {
        name: "tv",
        url: "https://tv:8989",
        apiKey: "abc",
        desired: { tags: ["all"], mediaManagement: { copyUsingHardlinks: false } },
      },
      { name: "anime", url: "https://[::1]:1/anime", desired: { tags: ["anime"] } },
    ]);
    expect(file.notes.map(({ message }) => /"(\w+)"/.exec(message)[1])).toEqual(["ui", "jellyseerr"]);
  });

  test.each([
    [{ type: "edition", regex: "cut" }, "Edition", { value: "cut" }],
    [{ type: "indexer_flag", flag: "g-freeleech" }, "IndexerFlag", { value: "g-freeleech" }],
    [{ type: "language", language: "portuguese-brazil" }, "Language", { value: "portuguese-brazil" }],
    [{ type: "quality", modifier: "REMUX" }, "QualityModifier", { value: "REMUX" }],
    [{ type: "releasegroup", regex: 123 }, "ReleaseGroup", { value: "123" }],
    [{ type: "release-title", regex: "3d" }, "ReleaseTitle", { value: "3d" }],
    [{ type: "resolution", resolution: "r1080p" }, "Resolution", { value: "r1080p" }],
    [{ type: "size", max: 20 }, "Size", { min: 0, max: 20 }],
    [{ type: "source", source: "BLURAY" }, "Source", { value: "BLURAY" }],
  ])("the condition %j replaces the guide's of the same name", async (condition, kind, fields) => {
    const definitions = { mine: { trash_id: "f-av1", conditions: { Title: { ...condition, negate: true } } } };
    expect((await desiredOf(buildarr({ custom_formats: { definitions } }))).customFormats).toMatchObject([
      {
        name: "mine",
        trashId: "f-av1",
        conditions: [{ name: "Title", implementation: `${kind}Specification`, negate: true, required: false, fields }],
      },
    ]);
  });

  test("a profile takes default scores and Buildarr's defaults, and sizes are laid over the guide's", async () => {
    const formats = {
      tier: { trash_id: "f-tier" },
      copy: { trash_id: "f-tier", default_score: 5 },
      av1: { trash_id: "f-av1" },
    };
    const profile = {
      qualities: [{ name: "WEB", members: ["A", "B"] }, "DVD"],
      custom_formats: [{ name: "tier" }, { name: "copy" }, { name: "av1", score: 0 }],
    };
    const desired = await desiredOf(
      buildarr({
        custom_formats: { delete_unmanaged: true, definitions: formats },
        profiles: { quality_profiles: { definitions: { SD: profile } } },
        quality: { trash_id: "s-movie", definitions: { SDTV: { min: 1, preferred: null, max: 400 } } },
        media_management: { colon_replacement: "space-dash", chmod_folder: "drwxr-x---", recycling_bin: null },
      }),
    );
    expect(desired.customFormats.map(({ trashId }) => trashId)).toEqual([undefined, undefined, "f-av1"]);
    expect(scoresOf(desired.qualityProfiles[0])).toEqual({ tier: 100, copy: 5, av1: 0 });
    expect(desired).toMatchObject({
      qualityProfiles: [
        {
          upgradeAllowed: false,
          cutoff: "WEB",
          language: "english",
          minFormatScore: 0,
          resetOtherScores: { except: [] },
        },
      ],
      qualitySizes: [
        { quality: "DVD", max: 110 },
        { quality: "SDTV", min: 1, preferred: null, max: null },
      ],
      naming: { colonReplacementFormat: "spaceDash" },
      mediaManagement: { chmodFolder: "750", recycleBin: "" },
    });
    expect(desired.prune).toEqual({ customFormats: "all" });
  });

  const imported = { trash_id: "r-optional" };
  test.each([
    [
      { must_contain: ["a"], preferred: [{ term: "b", score: 1 }], tags: ["c"], indexer: "D" },
      { required: ["a"], preferred: [{ value: "b", score: 1 }], tags: ["c"], indexer: "D" },
    ],
    [
      imported,
      { ignored: ["cam"], preferred: [{ value: "proper" }, { value: "dub", score: -5 }], indexer: null, enabled: true },
    ],
    [
      { ...imported, strict_negative_scores: true },
      { ignored: ["cam", "dub"], preferred: [{ value: "proper" }] },
    ],
    [
      { ...imported, filter: { exclude: ["t-cam"] } },
      { ignored: [], preferred: [{ value: "proper" }, { value: "dub" }] },
    ],
    [
      { ...imported, filter: { include: ["t-dub"], exclude: ["t-dub"] } },
      { ignored: [], preferred: [{ value: "dub" }] },
    ],
  ])("the release profile %j", async (Mine, expected) => {
    const { releaseProfiles } = await desiredOf(
      buildarr({ profiles: { release_profiles: { definitions: { Mine } } } }, "sonarr"),
    );
    expect(releaseProfiles).toMatchObject([{ name: "Mine", ...expected }]);
  });
});

describe("Recyclarr", () => {
  test("the first generation has a list of instances, and scores profiles that must exist", async () => {
    const custom_formats = [
      { names: ["av1"], trash_ids: ["F-TIER"], quality_profiles: [{ name: "Any", reset_unmatched_scores: true }] },
    ];
    const file = await load({
      radarr: [{ base_url: "http://radarr.invalid", api_key: "abc", delete_old_custom_formats: true, custom_formats }],
      sonarr: [{ release_profiles: [{ trash_ids: ["r-optional"], tags: ["tv"] }] }],
    });
    const [series, movies] = bare(file.instances);
    expect(file.dialect).toBe("recyclarr");
    expect(series.desired.releaseProfiles).toMatchObject([
      { name: "[Trash] Optional", trashId: "r-optional", tags: ["tv"] },
    ]);
    expect(movies).toMatchObject({
      url: "http://radarr.invalid",
      apiKey: "abc",
      desired: { prune: { customFormats: "managed" } },
    });
    expect(movies.desired.qualityProfiles).toMatchObject([
      { name: "Any", mustExist: true, resetOtherScores: { except: [] } },
    ]);
    expect(scoresOf(movies.desired.qualityProfiles[0])).toEqual({ Tier: 100, AV1: -50 });
  });

  test("a score is the file's, or else the score set's, or else the default, and the first of two stands", async () => {
    const file = await load(`radarr:
  settings:
    base_url: Put your Radarr URL here
    api_key:
    quality_profiles: [{name: A, score_set: anime}]
    custom_formats:
      - {trash_ids: [f-3d], assign_scores_to: [{name: a, score: 0}]}
      - {trash_ids: [f-tier, f-av1, f-3d, 1234e5], assign_scores_to: [{name: A}]}
`);
    const [{ desired, ...connection }] = bare(file.instances);
    expect(connection).toEqual({ name: "settings", app: "radarr" });
    expect(namesOf(desired.customFormats)).toEqual(["3D", "AV1", "Mono", "Tier"]);
    expect(scoresOf(desired.qualityProfiles[0])).toEqual({ "3D": 0, Tier: 7, AV1: -50 });
    expect(textsOf(file.notes)).toEqual(['config.yml, line 8: "3D" has the score 0 in "A" already, which stands.']);
  });

  test("an unknown score set gives the default scores, and a note with the nearest set", async () => {
    const file = await load(`radarr:
  movies:
    quality_profiles: [{name: A, score_set: anme}]
    custom_formats: [{trash_ids: [f-tier], assign_scores_to: [{name: A}]}]
`);
    expect(scoresOf(file.instances[0].desired.qualityProfiles[0])).toEqual({ Tier: 100 });
    expect(textsOf(file.notes)).toEqual([
      'config.yml, line 3: Unknown score set "anme". Did you mean "anime"? The default scores are used.',
    ]);
  });

  test("includes are merged in order, under the instance", async () => {
    const scored = (score, ...trash_ids) => [{ trash_ids, assign_scores_to: [{ name: "A", score }] }];
    const profile = (more) => [{ name: "A", ...more }];
    const file = await load(
      radarr({
        include: [{ template: "movie-sizes" }, { config: "one.yml" }, { config: "two.yml" }],
        quality_definition: { preferred_ratio: 0.5 },
        quality_profiles: profile({
          upgrade: { until_score: 9 },
          qualities: [{ name: "DVD" }],
          reset_unmatched_scores: { except: ["y"] },
        }),
        custom_formats: scored(undefined, "f-av1"),
      }),
      {
        "includes/one.yml": {
          api_key: "ignored",
          quality_profiles: profile({
            upgrade: { allowed: true, until_score: 1 },
            qualities: [{ name: "SDTV" }],
            reset_unmatched_scores: { enabled: true, except: ["x"] },
          }),
          custom_formats: scored(1, "f-av1", "f-3d", "f-imax"),
        },
        "two.yml": {
          custom_formats: scored(2, "f-3d"),
          quality_profiles: profile({ quality_sort: "bottom", upgrade: null }),
        },
      },
    );
    const [{ desired, apiKey }] = bare(file.instances);
    expect(desired.qualityProfiles).toMatchObject([
      {
        upgradeAllowed: true,
        cutoffFormatScore: 9,
        unlistedFirst: true,
        qualities: [{ value: "DVD" }],
        resetOtherScores: { except: ["x", "y"] },
      },
    ]);
    expect(scoresOf(desired.qualityProfiles[0])).toEqual({ AV1: -50, "3D": 2, IMAX: 1 });
    expect(desired.qualitySizes).toMatchObject([{ min: 10, preferred: 60, max: 110 }]);
    expect(apiKey).toBeUndefined();
    expect(textsOf(file.notes)).toEqual(['includes/one.yml, line 2: "api_key" has no effect in an included file.']);
  });

  const add = (more) => ({ custom_format_groups: { add: [{ trash_id: "g-unwanted", ...more }] } });
  test.each([
    [{}, { Tier: 7, AV1: -50, "3D": -3 }],
    [{ custom_format_groups: { skip: ["g-unwanted"] } }, { Tier: 7 }],
    [add({ select: ["f-imax"] }), { Tier: 7, AV1: -50, "3D": -3, IMAX: 8 }],
    [add({ select_all: true, exclude: ["f-3d", "f-av1"] }), { Tier: 7, AV1: -50, IMAX: 8 }],
    [add({ assign_scores_to: [{ name: "Other" }] }), { Tier: 7 }],
    [
      { custom_formats: [{ trash_ids: ["f-av1"], assign_scores_to: [{ trash_id: "p-hd", score: 1 }] }] },
      { Tier: 7, AV1: 1, "3D": -3 },
    ],
  ])("a profile of the guide with %j scores %j", async (more, scores) => {
    const { qualityProfiles } = await desiredOf(
      radarr({ quality_profiles: [{ trash_id: "p-hd", name: "Mine" }], ...more }),
    );
    expect(qualityProfiles[0]).toMatchObject({ name: "Mine", trashId: "p-hd", cutoff: "WEB", language: "Original" });
    expect(scoresOf(qualityProfiles[0])).toEqual(scores);
  });

  test("a guide that lists the worst first gives the same profile", async () => {
    const config = radarr({ quality_profiles: [{ trash_id: "p-hd" }] });
    const older = { "guide/radarr/quality_profiles/hd.json": { ...PROFILE, items: PROFILE.items.toReversed() } };
    const desired = await desiredOf(config, older);
    expect(desired.qualityProfiles[0].qualities.map(({ value }) => value)).toEqual(["WEB", "DVD", "Unknown"]);
    expect(desired).toEqual(await desiredOf(config));
  });

  test("naming, media management and sizes go by the API's names", async () => {
    const file = await load({
      sonarr: {
        tv: {
          media_naming: { season: "default", episodes: { rename: false, daily: "default" } },
          replace_existing_custom_formats: false,
        },
      },
      ...radarr({
        media_naming: { folder: "default", movie: { rename: true, standard: "plex" } },
        media_management: { propers_and_repacks: "do_not_prefer" },
        quality_definition: {
          type: "movie",
          qualities: [
            { name: "DVD", max: 50 },
            { name: "SDTV", max: "unlimited" },
          ],
        },
      }),
    });
    expect(bare(file.instances).map(({ desired }) => desired)).toEqual([
      {
        ...nothingDesired(),
        naming: { seasonFolderFormat: "{Season}", renameEpisodes: false, dailyEpisodeFormat: "{Daily}" },
        sparesExistingFormats: true,
      },
      {
        ...nothingDesired(),
        naming: { movieFolderFormat: "{Folder}", renameMovies: true, standardMovieFormat: "{File}" },
        mediaManagement: { downloadPropersAndRepacks: "doNotPrefer" },
        qualitySizes: [
          { quality: "DVD", min: 10, preferred: 50, max: 50, fromGuide: true },
          { quality: "SDTV", max: null },
        ],
      },
    ]);
  });

  test.each([
    ["api_key: !secret key", "00123"],
    ["api_key: !env_var SYNC_KEY other", "from-variable"],
    ['api_key: !env_var SYNC_UNSET "the-default"', "the-default"],
    ["api_key: !file key.txt", "from-file"],
    ["api_key:", "implicit"],
  ])("%s gives %s, also from the configs folder", async (line, apiKey) => {
    stubEnvironment({ SYNC_KEY: "from-variable" });
    const files = {
      "secrets.yml": "key: 00123\nmovies_api_key: implicit\nmovies_base_url: http://radarr.invalid\n",
      "configs/key.txt": "from-file\r\n",
    };
    const { instances } = await load(`radarr:\n  movies:\n    ${line}\n`, files, "configs/movies.yml");
    expect(instances).toMatchObject([{ apiKey, url: "http://radarr.invalid" }]);
  });

  test("a secret or a variable that is missing is one problem each", async () => {
    const config =
      "radarr:\n  movies:\n    api_key: !secret radar_key\n    quality_definition: {type: !env_var SYNC_UNSET}\n";
    const folder = configFolder({ "config.yml": config, "other.yml": "radarr_key: abc" });
    expect(
      await problemsOf(loadSyncFile(join(folder, "config.yml"), { secretsFile: join(folder, "other.yml") })),
    ).toEqual([
      'config.yml, line 3: other.yml has no secret "radar_key". Did you mean "radarr_key"?',
      expect.stringMatching(/^config.yml, line 4: The variable SYNC_UNSET is not set/),
    ]);
  });
});

describeWithSamples("the samples", () => {
  test.each(corpus())("$name loads, or is refused for its own fault", async ({ write, refusal }) => {
    const loading = loadSyncFile(write(tempFolder()));
    if (refusal) return expect(await problemsOf(loading)).toEqual([expect.stringMatching(refusal)]);
    for (const { desired } of (await loading).instances) expect(desired).not.toEqual(nothingDesired());
  });

  test("the whole guide loads, and reads back from playfit's format", async () => {
    const folder = writeFiles(tempFolder(), { "config.yml": wholeGuideConfig() });
    writeSampleSettings(folder);
    const { instances, notes } = await loadSyncFile(join(folder, "config.yml"));
    expect(notes).toEqual([]);
    expect(instances).toHaveLength(2);
    for (const { app, desired } of instances) {
      expect(namesOf(desired.customFormats)).toEqual(namesOf(guideItems(app, "cf")));
      for (const { name, items } of guideItems(app, "quality-profiles")) {
        const { qualities } = desired.qualityProfiles.find((profile) => profile.name === name);
        expect(qualities.map(({ value }) => value)).toEqual(items.map((item) => item.name));
      }
      expect(bare((await readBack(desired, { app })).desired)).toEqual(bare(desired));
    }
  });

  test("the guide from before 2026 gives the same order, and the same scores", async () => {
    const { trash_id } = guideItems("radarr", "quality-profiles").find(({ name }) => name === "HD Bluray + WEB");
    const [present, older] = await Promise.all(
      [false, true].map(async (before2026) => {
        const folder = writeFiles(tempFolder(), { "config.yml": radarr({ quality_profiles: [{ trash_id }] }) });
        writeSampleSettings(folder, { before2026 });
        const [profile] = (await loadSyncFile(join(folder, "config.yml"))).instances[0].desired.qualityProfiles;
        return {
          allowed: profile.qualities.filter(({ allowed }) => allowed).map(({ value }) => value),
          scores: scoresOf(profile),
        };
      }),
    );
    expect(older).toEqual(present);
  });
});
