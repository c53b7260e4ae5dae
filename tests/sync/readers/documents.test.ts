import { describe, expect, test } from "vitest";
import { nothingDesired } from "../../../shared/stack/sync/model.ts";
import { bare, isolate, load, problemsOf } from "../small-guide.ts";

isolate();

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
