import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { nothingDesired } from "../../../shared/stack/sync/model.ts";
import { writeOwnFormat } from "../../../shared/stack/sync/write.ts";
import { bare, desiredOf, isolate, load, textsOf } from "../small-guide.ts";
import { namesOf, readBack, scoresOf } from "./configs.ts";

isolate();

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
        name: "HD",
        cutoff: 7,
        language: "English",
        scores: [{ format: "x", score: -1 }],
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
        upgradeAllowed: flag,
        unlistedFirst: flag,
        fromGuide: flag,
        mustExist: flag,
        qualities: list(quality),
        minFormatScore: integer,
        cutoffFormatScore: integer,
        minUpgradeFormatScore: integer,
        cutoff: located(nameOrId),
        language: located(nameOrId),
        resetOtherScores: fc.record({ except: list(text), exceptPatterns: list(located(text)) }),
      },
    );
    const releaseProfile = some(
      { name: fc.oneof(text, fc.constant("")) },
      {
        enabled: flag,
        includePreferredWhenRenaming: flag,
        indexer: located(fc.option(nameOrId)),
        required: list(located(text)),
        ignored: list(located(text)),
        tags: list(located(text)),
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
