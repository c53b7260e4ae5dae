import { rmSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { rollBack } from "../../agent/stack/sync/rollback.ts";
import { runTasks } from "../../agent/stack/sync/run.ts";
import { nothingDesired } from "../../shared/stack/sync/model.ts";
import { planSync } from "../../shared/stack/sync/plan.ts";
import { THOROUGH } from "../support/depth.ts";
import { freshArr, ownHome, scoreByHand, titleFormat } from "./arrs.ts";

// Few names and ids are drawn from, so that items collide, are renamed, and swap their names.

const at = { file: "file" };
const here = (value) => ({ value, at });
const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
const FORMATS = ["A", "B", "C", "D"];
const QUALITIES = ["SDTV", "DVD", "HDTV-720p", "WEBDL-720p", "WEBRip-720p", "WEBDL-1080p", "Bluray-1080p"];
const pattern = fc.constantFrom("x265", "\\bDV\\b", "a{1,2}", "[])]");

const named = (names, fields) =>
  fc
    .tuple(
      fc.shuffledSubarray(names),
      fc.shuffledSubarray(["1", "2", "3", undefined], { minLength: 4 }),
      fc.array(fields, { minLength: 4, maxLength: 4 }),
    )
    .map(([chosen, ids, rest]) => chosen.map((name, index) => ({ name, at, trashId: ids[index], ...rest[index] })));

const condition = fc
  .tuple(
    fc.oneof(
      pattern.map((value) => ["ReleaseTitle", { value }]),
      fc.constantFrom("French", "German").map((value) => ["Language", { value }]),
      fc.constantFrom(720, 1080).map((value) => ["Resolution", { value }]),
      fc.nat(3).map((min) => ["Size", { min, max: 9.5 }]),
    ),
    fc.boolean(),
    fc.boolean(),
  )
  .map(([[kind, fields], negate, required]) => ({
    name: kind,
    at,
    implementation: `${kind}Specification`,
    negate,
    required,
    fields: Object.fromEntries(Object.entries(fields).map(([key, value]) => [key, here(value)])),
  }));

const ladder = fc
  .tuple(
    fc.shuffledSubarray(QUALITIES, { minLength: 1 }),
    fc.integer({ min: 1, max: 3 }),
    fc.constantFrom("Top", "WEB 720p"),
    fc.boolean(),
  )
  .map(([names, grouped, group, cutsAtLast]) => {
    const single = (name) => ({ ...here(name), allowed: true });
    const members = names.slice(0, grouped);
    const qualities = [
      members.length > 1 ? { ...single(group), members: members.map(here) } : single(names[0]),
      ...names.slice(grouped).map(single),
    ];
    return { qualities, cutoff: here(qualities.at(cutsAtLast ? -1 : 0).value) };
  });

const profile = fc
  .tuple(
    ladder,
    fc.record({
      upgradeAllowed: maybe(fc.boolean()),
      unlistedFirst: fc.boolean(),
      cutoffFormatScore: maybe(fc.nat(50)),
      resetOtherScores: maybe(fc.constant({ except: [], exceptPatterns: [] })),
      scores: fc.array(
        fc.record({ format: fc.constantFrom(...FORMATS), score: fc.integer({ min: -9, max: 9 }), at: fc.constant(at) }),
        { maxLength: 3 },
      ),
    }),
  )
  .map(([rungs, rest]) => ({ ...rungs, ...rest }));

const pruning = maybe(fc.constantFrom("managed", "all"));
const labels = fc.subarray(["uhd", "kids", "anime"]).map((names) => names.map(here));

const desiredOf = (name) =>
  fc
    .record({
      tags: labels,
      customFormats:
        name === "sonarr3"
          ? fc.constant([])
          : named(
              FORMATS,
              fc.record({
                conditions: fc.array(condition, { minLength: 1, maxLength: 3 }),
                includeWhenRenaming: maybe(fc.boolean()),
              }),
            ),
      qualityProfiles: named(["SD", "HD-1080p", "Mine"], profile),
      qualitySizes: fc.uniqueArray(
        fc.record({
          quality: fc.constantFrom(...QUALITIES),
          at: fc.constant(at),
          min: fc.nat(20),
          max: fc.constantFrom(null, 60, 120.5),
        }),
        { selector: ({ quality }) => quality, maxLength: 2 },
      ),
      releaseProfiles: named(
        ["R", "S"],
        fc.record({
          ignored: fc.subarray(["cam", "/a{1,2}/i"], { minLength: 1 }).map((terms) => terms.map(here)),
          tags: maybe(labels),
          enabled: maybe(fc.boolean()),
        }),
      ),
      naming: fc.record({ replaceIllegalCharacters: fc.boolean().map(here) }, { requiredKeys: [] }),
      prune: fc.record({ tags: pruning, customFormats: pruning, qualityProfiles: pruning, releaseProfiles: pruning }),
    })
    .map((drawn) => {
      const has = ({ format }) => drawn.customFormats.some((each) => each.name === format);
      const qualityProfiles = drawn.qualityProfiles.map((each) => ({ ...each, scores: each.scores.filter(has) }));
      return { ...nothingDesired(), ...drawn, qualityProfiles };
    });

/** It reads the fake's own tables, and shares no code with the diff. */
function expectAsDesired(config, desired, before) {
  expect(config.tags).toEqual(expect.arrayContaining(desired.tags.map(({ value }) => value)));
  for (const { name, conditions } of desired.customFormats) {
    const shapes = (list) =>
      list.map(({ implementation, negate, required }) => `${implementation} ${negate} ${required}`).sort();
    expect(shapes(config.customFormats[name].specifications)).toEqual(shapes(conditions));
  }
  for (const { name, qualities, cutoff, scores } of desired.qualityProfiles) {
    const stored = config.qualityProfiles[name];
    expect(
      stored.items
        .filter(({ allowed }) => allowed)
        .map((item) => item.name)
        .reverse(),
    ).toEqual(qualities.map(({ value }) => value));
    expect(stored.cutoff).toBe(cutoff.value);
    for (const [format, score] of new Map(scores.map((each) => [each.format, each.score])))
      expect(stored.scores[format] ?? 0).toBe(score);
  }
  for (const { quality, min, max } of desired.qualitySizes)
    expect([config.sizes[quality].minSize, config.sizes[quality].maxSize ?? null]).toEqual([min, max]);
  for (const { name, ignored } of desired.releaseProfiles)
    expect(config.releaseProfiles.filter((each) => each.name === name).map((each) => each.ignored.toSorted())).toEqual([
      ignored.map(({ value }) => value).sort(),
    ]);
  if (desired.prune.customFormats === "all")
    expect(Object.keys(config.customFormats)).toHaveLength(desired.customFormats.length);
  else expect(config.customFormats.Handmade).toEqual(before.customFormats.Handmade);
  if (desired.prune.qualityProfiles !== "all")
    expect(config.qualityProfiles["Ultra-HD"]?.items).toEqual(before.qualityProfiles["Ultra-HD"]?.items);
}

const fault = fc.record({ nth: fc.integer({ min: 1, max: 12 }), applied: fc.boolean() });

test.each([
  ["sonarr", THOROUGH ? 60 : 15],
  ["radarr", THOROUGH ? 60 : 15],
  ["sonarr3", THOROUGH ? 20 : 8],
])(
  "on %s, from any state and through any failed write, apply converges and rollback restores",
  async (name, numRuns) => {
    const [arr, home] = [await freshArr(name), ownHome()];
    const destination = { ...arr.entry, app: arr.app };
    const apply = async (desired) => {
      const plan = (present, catalog, ledger) =>
        planSync(desired, { present, catalog, ledger, owner: "file", otherOwners: [] });
      return (await runTasks([{ destination, source: "file", plan }], [], {})).instances[0];
    };
    const back = async (snapshot) => (await rollBack({ arrs: [arr.entry], snapshot })).instances[0];
    const seen = new Set();

    const property = fc.asyncProperty(
      desiredOf(name),
      fc.subarray(["Handmade", ...FORMATS]),
      desiredOf(name),
      maybe(fault),
      maybe(fault),
      async (earlier, handmade, desired, inApply, inRollback) => {
        arr.reset();
        rmSync(join(home, "sync"), { recursive: true, force: true });
        expect((await apply(earlier)).error).toBeUndefined();
        for (const format of name === "sonarr3" ? [] : handmade.filter((each) => !arr.config().customFormats[each])) {
          arr.call("POST customformat", titleFormat(format, "by hand"));
          for (const profile of Object.keys(arr.config().qualityProfiles).slice(0, 2))
            scoreByHand(arr, profile, format, 7);
        }
        const before = arr.config();

        if (inApply) arr.failWrite(inApply.nth, { applied: inApply.applied, status: 409 });
        const first = await apply(desired);
        arr.up();
        const last = first.status === "failed" ? await apply(desired) : first;
        expect(last.error).toBeUndefined();
        expectAsDesired(arr.config(), desired, before);
        const writes = arr.writes().length;
        expect([(await apply(desired)).status, arr.writes().length]).toEqual(["unchanged", writes]);

        const snapshot = first.snapshot ?? last.snapshot;
        if (snapshot && inRollback) {
          arr.failWrite(inRollback.nth, { applied: inRollback.applied, status: 409 });
          seen.add(`rollback ${(await back(snapshot)).status}`);
          arr.up();
        }
        if (snapshot && (!inRollback || !seen.delete("rollback applied")))
          expect((await back(snapshot)).error).toBeUndefined();
        expect(arr.config()).toEqual(before);
        seen.add(first.status);
      },
    );
    await fc.assert(property, { seed: Number(process.env.SEED ?? 7), numRuns, endOnFailure: true });
    expect([...seen]).toEqual(expect.arrayContaining(["applied", "failed", "rollback failed"]));
    expect(arr.violations).toEqual([]);
  },
);
