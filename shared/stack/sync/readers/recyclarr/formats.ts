import type { Value } from "../../documents/value.ts";
import type { Guide } from "../../guides/guide.ts";
import { readReset } from "./profiles.ts";
import type { Scoring } from "./scoring.ts";

const USE_KEYS = ["name", "trash_id", "score", "reset_unmatched_scores"] as const;

/** One file's `custom_formats`. `names` and `quality_profiles` are the earlier `trash_ids` and `assign_scores_to`. */
export async function readFormats(list: Value, scoring: Scoring, guide: Guide): Promise<void> {
  for (const entry of list.list()) {
    const fields = entry.fields(["trash_ids", "names", "assign_scores_to", "quality_profiles", "score"]);
    const entryScore = fields.score.integer();
    const uses = [...fields.assign_scores_to.list(), ...fields.quality_profiles.list()].flatMap((item) => {
      const { name, trash_id, score, reset_unmatched_scores } = item.fields(USE_KEYS);
      const targets = scoring.targetsOf(item, name, trash_id);
      const reset = readReset(reset_unmatched_scores);
      if (reset) for (const { profile } of targets) profile.resetOtherScores ??= reset;
      const points = score.integer() ?? entryScore;
      return targets.map((target) => ({ target, score: points }));
    });

    const ids = fields.trash_ids.list();
    for (const value of [...ids, ...fields.names.list()]) {
      const format = await guide[ids.includes(value) ? "byId" : "byName"]("custom_formats", value);
      if (!format) continue;
      scoring.add(format, value);
      for (const { target, score } of uses) scoring.assign(format, target, { value, list, score });
    }
  }
}
