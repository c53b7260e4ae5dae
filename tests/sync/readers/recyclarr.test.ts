import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { loadSyncFile } from "../../../agent/stack/sync/load.ts";
import { nothingDesired } from "../../../shared/stack/sync/model.ts";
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
} from "../small-guide.ts";
import { namesOf, radarr, scoresOf } from "./configs.ts";

isolate();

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
