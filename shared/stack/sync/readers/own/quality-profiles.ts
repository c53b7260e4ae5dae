import type { Value } from "../../documents/value.ts";
import { defaultFormatIds, guideProfile, guideScore, withOwnQualities } from "../../guides/to-model.ts";
import type { QualityItem, QualityProfile, Sourced } from "../../model.ts";
import { given } from "../items.ts";
import { IDENTITY_KEYS, type OwnFormats } from "./formats.ts";
import type { GuideFor } from "./instances.ts";

const QUALITY_KEYS = [
  "qualities",
  "items",
  "unlisted_first",
  "optional_qualities",
  "upgrade_allowed",
  "cutoff",
] as const;
const SCORE_KEYS = ["score_set", "format_items", "reset_other_scores"] as const;
const LIMIT_KEYS = ["min_format_score", "cutoff_format_score", "min_upgrade_format_score"] as const;
const KEYS = [...IDENTITY_KEYS, ...QUALITY_KEYS, ...SCORE_KEYS, ...LIMIT_KEYS, "language", "must_exist"] as const;

export async function readQualityProfile(
  value: Value,
  formats: OwnFormats,
  guideFor: GuideFor,
): Promise<QualityProfile> {
  const fields = value.fields(KEYS, { passedOver: ["id"] });
  if (!fields.trash_id.given) fields.name.required();
  const guide = guideFor(fields.trash_id);
  const resource = await guide?.byId("quality_profiles", fields.trash_id);
  const scoreSet = (await guideFor(fields.score_set)?.scoreSet(fields.score_set)) ?? resource?.trash_score_set;

  const scores: QualityProfile["scores"] = [];
  if (guide && resource) {
    for (const id of defaultFormatIds(resource, await guide.all("custom_format_groups"))) {
      const format = await guide.formatOf(resource, id, value);
      if (!format) continue;
      const name = formats.adopt(format, value.at);
      const score = guideScore(format, scoreSet);
      if (score !== undefined) scores.push({ format: name, score, at: value.at });
    }
  }
  for (const item of fields.format_items.list()) {
    const { name, trash_id, score } = item.fields(["name", "trash_id", "score"], { passedOver: ["format", "id"] });
    const byId = await guideFor(trash_id)?.byId("custom_formats", trash_id);
    const format = byId ? formats.adopt(byId, item.at) : (trash_id.given ? name : name.required()).text();
    const fromGuide = byId ?? formats.resourceNamed(format ?? "");
    if (!fromGuide && !trash_id.given && !formats.incomplete) score.required();
    const points = score.integer() ?? (fromGuide && guideScore(fromGuide, scoreSet)) ?? 0;
    if (format !== undefined) scores.push({ format, score: points, at: item.at });
  }

  const list = fields.qualities.or(fields.items);
  const qualities = list.list().flatMap(readQuality);
  // "items" is the API's field, so it has the API's order.
  if (list === fields.items) qualities.reverse();
  const base = resource ? guideProfile(resource, value.at) : { name: "", at: value.at, scores };
  return {
    ...(list.given ? withOwnQualities(base, qualities) : base),
    ...given({
      name: fields.name.text(),
      trashId: fields.tracked_as.text(),
      upgradeAllowed: fields.upgrade_allowed.flag(),
      cutoff: fields.cutoff.nameOrId(),
      language: reference(fields.language),
      minFormatScore: fields.min_format_score.integer(),
      cutoffFormatScore: fields.cutoff_format_score.integer(),
      minUpgradeFormatScore: fields.min_upgrade_format_score.integer(),
      resetOtherScores: readReset(fields.reset_other_scores),
      unlistedFirst: fields.unlisted_first.flag(),
      fromGuide: fields.optional_qualities.flag(),
      mustExist: fields.must_exist.flag(),
    }),
    scores,
  };
}

/** A name, an id, or the API's object with either. Ids differ between the apps, so the name counts first. */
function reference(value: Value): Sourced<string | number> | undefined {
  if (value.tree?.kind !== "table") return value.nameOrId();
  const { name, id } = value.fields(["name", "id"], { passedOver: ["source", "resolution", "modifier"] });
  return (name.given || !id.given ? name.required() : id).nameOrId();
}

function readQuality(value: Value): QualityItem[] {
  const fields =
    value.tree?.kind === "table"
      ? value.fields(["name", "quality", "allowed", "items"], { passedOver: ["id"] })
      : undefined;
  const named = reference(fields ? fields.name.or(fields.quality).required() : value);
  if (!named) return [];
  const members = (fields?.items.list() ?? []).flatMap(readQuality).map(({ value, at }) => ({ value, at }));
  return [{ ...named, allowed: fields?.allowed.flag() ?? true, ...(members.length > 0 && { members }) }];
}

function readReset(value: Value): QualityProfile["resetOtherScores"] {
  if (value.tree?.kind !== "table") return value.flag() ? { except: [], exceptPatterns: [] } : undefined;
  const { except, except_patterns } = value.fields(["except", "except_patterns"]);
  return { except: except.texts().map((name) => name.value), exceptPatterns: except_patterns.texts() };
}
