import { describe, expect, test } from "vitest";
import { bare, desiredOf, isolate, load, stubEnvironment } from "../small-guide.ts";
import { buildarr, scoresOf } from "./configs.ts";

isolate();

describe("Buildarr", () => {
  test("instances inherit the app's settings, and an included file overrides the one that includes it", async () => {
    stubEnvironment({ SYNC_KEY: "abc" });
    const file = await load(
      {
        includes: ["more/a.yml"],
        sonarr: {
          protocol: "https",
          settings: { tags: { definitions: ["all"] }, media_management: { use_hardlinks: true }, ui: {} },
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
