import { expect } from "vitest";
import { loadSyncFile } from "../../agent/stack/sync/load.ts";
import { runTasks } from "../../agent/stack/sync/run.ts";
import { planSync } from "../../shared/stack/sync/plan.ts";
import { tempFolder } from "../support/cli.ts";
import { oneIn } from "../support/depth.ts";
import { describeWithSamples } from "../support/samples.ts";
import { freshArr, ownHome, titleFormat } from "./arrs.ts";
import { corpus, guideItems, wholeGuideConfig, writeFiles, writeSampleSettings } from "./guides.ts";
import { syncScene } from "./scene.ts";

async function apply(arr, desired) {
  const plan = (present, catalog, ledger) =>
    planSync(desired, { present, catalog, ledger, owner: "file", otherOwners: [] });
  return (await runTasks([{ destination: { ...arr.entry, app: arr.app }, source: "file", plan }], [], {})).instances[0];
}

/** The Arr that the file was written for, with what it takes for granted: profiles, formats and indexers that it only names. */
async function arrFor({ app = "radarr", desired }) {
  const isForV3 =
    desired.customFormats.length === 0 && desired.releaseProfiles.some(({ preferred }) => preferred?.length);
  const arr = await freshArr(isForV3 ? "sonarr3" : app);
  const [first] = arr.call("GET qualityprofile");
  for (const { name, mustExist, qualities } of desired.qualityProfiles) {
    if ((mustExist || !qualities) && !arr.config().qualityProfiles[name])
      arr.call("POST qualityprofile", { ...first, id: undefined, name });
  }
  const scored = new Set(desired.qualityProfiles.flatMap(({ scores }) => scores.map(({ format }) => format)));
  for (const { name } of desired.customFormats) scored.delete(name);
  for (const name of scored) arr.call("POST customformat", titleFormat(name, "x"));
  for (const { indexer } of desired.releaseProfiles) if (indexer?.value) arr.addIndexer({ name: indexer.value });
  return arr;
}

/** Some templates are half of a pair: a minimum score, without the formats that reach it. The Arr refuses that too. */
const asksTheImpossible = ({ qualityProfiles }) =>
  qualityProfiles.some(({ minFormatScore, scores }) => minFormatScore > 0 && scores.length === 0);

describeWithSamples("on a fresh install", () => {
  oneIn(5).each(corpus().filter(({ refusal }) => !refusal))(
    "$name applies, and a second apply makes no write",
    async ({ name, write }) => {
      ownHome();
      const { instances } = await loadSyncFile(write(tempFolder()));
      for (const instance of instances) {
        const arr = await arrFor(instance);
        if (asksTheImpossible(instance.desired)) {
          await expect(apply(arr, instance.desired)).rejects.toThrow(/line \d+: .* its formats add up to only 0/);
          expect([name, arr.writes()]).toEqual([expect.stringContaining("includes/quality-profiles"), []]);
          continue;
        }
        expect((await apply(arr, instance.desired)).error).toBeUndefined();
        const writes = arr.writes().length;
        expect([(await apply(arr, instance.desired)).status, arr.writes().length, arr.violations]).toEqual([
          "unchanged",
          writes,
          [],
        ]);
      }
    },
  );

  oneIn(2).each(["sonarr", "radarr"])(
    "every format and profile of the guide for %s applies as the guide has it",
    async (app) => {
      const { box, arr, syncJson } = await syncScene(app);
      writeSampleSettings(box.dir);
      writeFiles(box.dir, { "all.yml": wholeGuideConfig([app]) });
      const before = arr.config();
      await syncJson("plan -f all.yml");
      const reads = arr.reads().length;
      expect(await syncJson("apply -f all.yml")).toMatchObject({ code: 0, status: "applied" });

      const { customFormats, qualityProfiles } = arr.config();
      const formats = guideItems(app, "cf");
      for (const { name, specifications } of formats)
        expect(customFormats[name].specifications, name).toMatchObject(
          specifications.map(({ name, fields, negate, required }) => ({ name, fields, negate, required })),
        );
      for (const { name, items, cutoff, formatItems, trash_score_set } of guideItems(app, "quality-profiles")) {
        const allowed = (list) => list.filter((item) => item.allowed).map((item) => item.name);
        expect([allowed(qualityProfiles[name].items).reverse(), qualityProfiles[name].cutoff], name).toEqual([
          allowed(items),
          cutoff,
        ]);
        for (const format of formats.filter(({ trash_id }) => Object.values(formatItems).includes(trash_id))) {
          const scores = format.trash_scores ?? {};
          expect(qualityProfiles[name].scores[format.name] ?? 0, `${name}: ${format.name}`).toBe(
            scores[trash_score_set] ?? scores.default ?? 0,
          );
        }
      }

      const [readsBefore, writes] = [arr.reads().length, arr.writes().length];
      expect((await syncJson("apply -f all.yml")).status).toBe("unchanged");
      expect([arr.reads().length - readsBefore, arr.writes().length]).toEqual([reads, writes]);
      await syncJson("rollback");
      expect([arr.config(), arr.violations]).toEqual([before, []]);
    },
  );
});
