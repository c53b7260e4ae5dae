import { join } from "node:path";
import { expect, test } from "vitest";
import { loadSyncFile } from "../../../agent/stack/sync/load.ts";
import { nothingDesired } from "../../../shared/stack/sync/model.ts";
import { tempFolder } from "../../support/cli.ts";
import { describeWithSamples } from "../../support/samples.ts";
import { corpus, guideItems, wholeGuideConfig, writeFiles, writeSampleSettings } from "../guides.ts";
import { bare, isolate, problemsOf } from "../small-guide.ts";
import { namesOf, radarr, readBack, scoresOf } from "./configs.ts";

isolate();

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
