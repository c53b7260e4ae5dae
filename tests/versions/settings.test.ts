import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { agentConfigFrom } from "../../agent/base/config/agent-config.ts";
import { readSources } from "../../agent/base/config/load.ts";
import { labelFault } from "../../shared/plan/settings/version-names.ts";
import { BESIDE, household, PARENTS, put } from "./household.ts";

const table = (name, lines = "") => `[versions.${name}]\ndevice = "chrome"\n${lines}\n`;
const mirror = (name, path) => table(name, `path = "DISK/${path}"`);

test.each([
  [mirror("a", "films/small"), /^\[versions.a\]: The mirror ".*small" is inside the library/],
  [mirror("a", "films"), /is inside the library/],
  [mirror("a", "FILMS/small"), /is inside the library/],
  [mirror("a", "parents/../films/small"), /is inside the library/],
  [mirror("a", "link/not/yet"), /is inside the library/],
  [mirror("a", ""), /^\[versions.a\]: The mirror ".*" holds the library/],
  [PARENTS + mirror("b", "parents"), /^\[versions.b\]: .* overlaps .* the mirror of \[versions.parents\]/],
  [mirror("b", "Parents/b") + PARENTS, /^\[versions.parents\]: .* overlaps/],
  [table("a", 'path = " "'), /^\[versions.a\]: Its path is empty/],
  [BESIDE + BESIDE, /line 3: \[versions.kids\] is there twice/],
  [BESIDE + table("KIDS"), /one name: "kids" in the config file and "KIDS" in the config file/],
  [table('"zoë"') + table('"zoe\\u0308"'), /Two versions have one name/],
  [BESIDE + table("b", 'label = "Kids"'), /^\[versions.b\]: .* same names as those of \[versions.kids\]/],
  [mirror('"../x"', "x"), /^\[versions.\.\.\/x\]: Its name has/],
  [table('"a\\u001b[2J"'), /^\[versions.a\uFFFD\[2J\]: Its name has a control character/],
  [table("__proto__"), /Its name is reserved/],
  [table("trailer"), /^\[versions.trailer\]: The label "trailer" would be read as a trailer/],
  [table("a", 'label = "cd1"'), /^\[versions.a\]: The label "cd1" would be read as one part/],
  ['[versions.a]\npath = "DISK/parents"', /^\[versions.a\]: It needs a device/],
  ['[versions.a]\ndevice = "crome"', /^\[versions.a\]: Unknown device "crome"/],
  [table("a", 'max_size = "lots"'), /versions.a.max_size: "lots" is not a size/],
  [
    `[libraries.tv]\npath = "DISK/tv"\n${table("a", 'libraries = "tvv"')}`,
    /^\[versions.a\]: Unknown library "tvv". Did you mean "tv"/,
  ],
  [`[libraries.more]\npath = "DISK/disk2/Films"\n${PARENTS}`, /^\[versions.parents\]: .* would share one folder/],
])("%j is refused", async (toml, message) => {
  const { load, at } = household();
  symlinkSync(at("films"), at("link"));
  await expect(load(toml)).rejects.toMatchObject({ code: "usage", message: expect.stringMatching(message) });
});

test("a version is checked before there is a library, and against the saved ones", async () => {
  const { load } = household();
  await expect(load('[versions.a]\ndevice = "crome"', { library: [] })).rejects.toThrow(/versions.a.*Unknown device/);
  await expect(load(BESIDE, { saved: { versions: { kids: { device: "safari" } } } })).rejects.toThrow(
    /"kids" in the config file and "kids" in the saved settings/,
  );
});

test("each table's paths are relative to the place that holds it", async () => {
  const { load, at, home } = household();
  await load("", { saved: { versions: { saved: { device: "chrome", path: "mine" } } } });
  const toml = `library = ["../films", "../tv"]\n${table("trailer", 'path = "../films-small"\nlibraries = "../films"')}`;
  const { libraries } = await agentConfigFrom(await readSources({}, put(at("etc/playfit.toml"), toml)));
  expect(libraries.map(({ versions }) => versions.map(({ place }) => place.to))).toEqual([
    [join(home, "mine/films"), at("films-small/films")],
    [join(home, "mine/tv")],
  ]);
});

test("a label is refused only where a file's name would mean something else with it", () => {
  const fine = ["parents", "720p", "1080p x264", "Oma & Opa", "départ", "trailer park", "sampler", "4K", "constructor"];
  const extras = ["Sample", "a sample b", "trailer2", "my-trailer", "Featurette", "x-other", "behindthescenes"];
  const parts = ["cd1", "Part 2", "disc.b", "small (pt1)", "S01E02", "E02", "2", "2024"];
  const unfit = ["", "a/b", "a\\b", "a:b", "a\nb", ".hidden", "end.", "x".repeat(61), "語".repeat(50), "a\u202eb"];
  expect(fine.filter(labelFault)).toEqual([]);
  expect([...extras, ...parts, ...unfit].filter((label) => !labelFault(label))).toEqual([]);
});
