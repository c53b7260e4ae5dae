import type { Value } from "../../documents/value.ts";
import type { Guide } from "../../guides/guide.ts";
import { guideProfile, withOwnQualities } from "../../guides/to-model.ts";
import type { QualityItem, QualityProfile } from "../../model.ts";
import { given } from "../items.ts";
import type { ScoredProfile } from "./scoring.ts";

const SCORE_KEYS = ["score_set", "min_format_score", "min_upgrade_format_score", "reset_unmatched_scores"] as const;
const KEYS = ["name", "trash_id", "upgrade", "qualities", "quality_sort", ...SCORE_KEYS] as const;

export async function readProfiles(list: Value, guide: Guide): Promise<ScoredProfile[]> {
  const targets: ScoredProfile[] = [];
  for (const value of list.list()) {
    const fields = value.fields(KEYS);
    if (!fields.trash_id.given) fields.name.required();
    const resource = await guide.byId("quality_profiles", fields.trash_id);
    const upgrade = fields.upgrade.fields(["allowed", "until_quality", "until_score"]);
    const qualities = fields.qualities.list().map(readQuality);
    const base = resource ? guideProfile(resource, value.at) : { name: "", at: value.at, scores: [] };
    const profile: QualityProfile = {
      ...(qualities.length > 0 ? withOwnQualities(base, qualities) : base),
      ...given({
        name: fields.name.text(),
        upgradeAllowed: upgrade.allowed.flag(),
        cutoff: upgrade.until_quality.locate(upgrade.until_quality.text()),
        cutoffFormatScore: upgrade.until_score.integer(),
        minFormatScore: fields.min_format_score.integer(),
        minUpgradeFormatScore: fields.min_upgrade_format_score.integer(),
        unlistedFirst: fields.quality_sort.oneOf(["top", "bottom"]) === "bottom" || undefined,
        resetOtherScores: readReset(fields.reset_unmatched_scores),
      }),
    };
    const scoreSet = (await guide.scoreSet(fields.score_set)) ?? resource?.trash_score_set;
    targets.push({ profile, value, scoreSet, resource, trashId: fields.trash_id.text()?.toLowerCase() });
  }
  return targets;
}

function readQuality(value: Value): QualityItem {
  const { name, enabled, qualities } = value.fields(["name", "enabled", "qualities"]);
  const members = qualities.texts();
  return {
    value: name.required().text() ?? "",
    at: name.at,
    allowed: enabled.flag() ?? true,
    ...(members.length > 0 && { members }),
  };
}

/** It was a plain true or false before it had exceptions. */
export function readReset(value: Value): QualityProfile["resetOtherScores"] {
  if (value.tree?.kind !== "table") return value.flag() ? { except: [], exceptPatterns: [] } : undefined;
  const { enabled, except, except_patterns } = value.fields(["enabled", "except", "except_patterns"]);
  const reset = {
    except: [...new Set(except.texts().map((name) => name.value))],
    exceptPatterns: except_patterns.texts(),
  };
  return enabled.required().flag() ? reset : undefined;
}
