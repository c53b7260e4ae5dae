import { describe, expect, test } from "vitest";
import { isolate, load, problemsOf, stubEnvironment } from "../small-guide.ts";
import { buildarr, radarr } from "./configs.ts";

isolate();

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
