import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { FIELDS } from "../../shared/stack/rules/fields.ts";
import { OPERATORS } from "../../shared/stack/rules/operators.ts";
import { fileOf, films, read, seasons } from "./files.ts";

const WHOLE = `dry_run: true
schedule: "30 4 * * 1"
services:
  radarr: { base_url: "http://radarr:7878/", api_key: abc }
  jellyseerr:
    base_url: http://seerr:5055
    api_key: \${SEERR_KEY}
performance: { concurrency: 4 }
audit: { retention_days: 30 }
safety:
  evaluation_timeout: 30m
  max_deletes_per_run: 7
  protect_airing_seasons: false
  hold_collapsed_import_lists: true
  import_list_collapse_threshold: 0.25
rules:
  - name: Seen by all
    target: radarr
    action: delete
    conditions:
      operator: AND
      children:
        - field: jellyfin.watched_by_all
          operator: equals
          value: true
        - operator: OR
          children:
            - field: radarr.added
              operator: older_than
              value: 6mo
            - { field: radarr.tags, operator: is_empty }
`;

test("a whole Roombarr file is read", () => {
  const { rules, ...file } = read(WHOLE, { SEERR_KEY: "xyz" });
  expect(file).toMatchObject({
    services: { radarr: { url: "http://radarr:7878", apiKey: "abc" }, jellyseerr: { apiKey: "xyz" } },
    schedule: "30 4 * * 1",
    concurrency: 4,
    dryRunAt: { line: 1 },
    safety: { timeoutMs: 1_800_000, maxDeletes: 7, protectsAiring: false, collapseShare: 0.25 },
  });
  expect(rules[0].tests.map(({ text }) => text)).toEqual([
    "jellyfin.watched_by_all equals true",
    "radarr.added older_than 6mo",
    "radarr.tags is_empty",
  ]);
});

test.each(["", "safety: { max_deletes_per_run: null }"])("with %j the cap is 50", (more) => {
  expect(read(fileOf(films("delete", "radarr.year equals 1"), more)).safety.maxDeletes).toBe(50);
});

test.each([
  ["6mo", "6m", /^rules.yml, line 30: "6m" could mean minutes or months. Write "6mo" for months/],
  ["6mo", "1y 6M", /line 30: .* Write "6mo"/],
  ["6mo", "180", /line 30: "180" is not a length of time. Write it like 45min/],
  ["6mo", "-6d", /line 30: "-6d" is not a length/],
  ["6mo", "0d", /line 30: "0d" is not a length/],
  ["6mo", "1,5y", /line 30: "1,5y" is not a length/],
  ["6mo", "", /line 30: "value" is empty/],
  ["radarr.added", "radarr.aded", /line 28: Unknown field "radarr.aded". Did you mean "radarr.added"\?/],
  ["radarr.added", "constructor", /line 28: Unknown field/],
  ["radarr.added", "sonarr.year", /line 28: A rule for radarr has no sonarr.year/],
  [
    "older_than",
    "greater_than",
    /line 29: greater_than does not work on radarr.added.* Use one of: older_than, newer_than/,
  ],
  ["older_than", "older_then", /line 29: .* Did you mean "older_than"/],
  ["value: true", "value: 3", /line 25: "value" must be true or false/],
  ["is_empty", "is_empty, value: true", /line 31: is_empty takes no value/],
  ["is_empty", "includes, value: Keep", /line 31: .* Write "keep"/],
  ["is_empty", "not_includes, value: [a, b]", /line 31: This operator takes one value/],
  ["is_empty", "includes_all, value: []", /line 31: includes_all takes a list/],
  ["action: delete", "action: remove", /line 19: Unknown action "remove"/],
  ["safety:", "saftey:", /line 10: Unknown key "saftey". Did you mean "safety"/],
  ["run: 7", "run: -1", /line 12: "max_deletes_per_run" must be from 0/],
  ["30 4 * * 1", "weekly", /line 2: "weekly" is not a schedule/],
  ["http://seerr", "seerr", /line 6: "base_url" must be an address/],
])("with %j as %j it is refused", (right, wrong, message) => {
  expect(() => read(WHOLE.replace(right, wrong))).toThrow(message);
});

test.each([
  [films("delete"), /"children" is empty/],
  [films("keep", "radarr.status equals Released"), /Did you mean "released"/],
  [films("convert", "playfit.video_codec equals H.265"), /Write "hevc"/],
  [films("convert", "playfit.plays_on not_includes sheild"), /line 2: .*Did you mean "shield/],
  [films("delete", "playfit.plays_on is_empty"), /Use one of: includes, not_includes, includes_all/],
  [seasons("keep", "state.ever_on_import_list equals true"), /A rule for sonarr has no state/],
  [films("keep", "a equals 1") + films("keep", "b equals 1"), /line 2: .*\n.*line 3: /],
])("rule %# is refused, with the fix", (rule, message) => {
  expect(() => read(fileOf(rule))).toThrow(message);
});

test("the manual names every field and operator, and its example is read", () => {
  const manual = readFileSync(new URL("../../docs/rules.md", import.meta.url), "utf8");
  const lastNames = [...Object.keys(FIELDS), ...Object.keys(OPERATORS)].map((name) => name.split(".").at(-1));
  expect(lastNames.filter((name) => !manual.includes(`\`${name}\``))).toEqual([]);
  expect(read(/```yaml\n(.*?)```/s.exec(manual)[1]).rules).toHaveLength(3);
});

test.each([`\${RADARR_4K_URL}`, "<your address>"])("the address %s does not fall back to every Radarr", (address) => {
  const text = fileOf(films("delete", "radarr.year equals 1"), `services: { radarr: { base_url: "${address}" } }`);
  expect(() => read(text)).toThrow(/line 3: .* gives no address/);
});
