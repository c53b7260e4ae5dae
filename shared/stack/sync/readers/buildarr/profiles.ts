import type { Value } from "../../documents/value.ts";
import type { Guide } from "../../guides/guide.ts";
import { guideReleaseProfile, readTermFilter, TERM_FILTER_KEYS } from "../../guides/to-model.ts";
import type { QualityItem, QualityProfile, ReleaseProfile, SyncedApp } from "../../model.ts";
import { given } from "../items.ts";

// Buildarr manages the whole of a profile that it defines, so what is left out takes Buildarr's default.

const UPGRADE_KEYS = ["upgrades_allowed", "upgrade_until", "upgrade_until_quality"] as const;
const SCORE_KEYS = ["custom_formats", "minimum_custom_format_score", "upgrade_until_custom_format_score"] as const;
const RELEASE_KEYS = ["enable", "include_preferred_when_renaming", "indexer", "tags", "trash_id"] as const;
const OWN_TERM_KEYS = ["must_contain", "must_not_contain", "preferred"] as const;

export function readBuildarrProfile(
  value: Value,
  app: SyncedApp,
  defaultScores: ReadonlyMap<string, number>,
): QualityProfile {
  const fields = value.fields(["qualities", "language", ...UPGRADE_KEYS, ...SCORE_KEYS]);
  const upgradeAllowed = fields.upgrades_allowed.flag() ?? false;
  const until =
    app === "sonarr"
      ? fields.upgrade_until.or(fields.upgrade_until_quality)
      : fields.upgrade_until_quality.or(fields.upgrade_until);
  const qualities = fields.qualities.required().list().flatMap(readQuality);
  const best = qualities[0] && { value: qualities[0].value, at: qualities[0].at };
  const scores = fields.custom_formats.list().map((item) => {
    const { name, score } = item.fields(["name", "score"]);
    const format = name.required().text() ?? "";
    return { format, score: score.integer() ?? defaultScores.get(format.toLowerCase()) ?? 0, at: item.at };
  });
  // Its Sonarr plugin is for version 3, which has neither scores nor a language here.
  const defaults = app === "radarr" && {
    minFormatScore: 0,
    cutoffFormatScore: 0,
    language: { value: "english", at: value.at },
    resetOtherScores: { except: [], exceptPatterns: [] },
  };
  return {
    name: value.key,
    at: value.at,
    upgradeAllowed,
    qualities,
    scores,
    cutoff: upgradeAllowed ? until.locate(until.required().text()) : best,
    ...defaults,
    ...given({
      minFormatScore: fields.minimum_custom_format_score.integer(),
      cutoffFormatScore: fields.upgrade_until_custom_format_score.integer(),
      language: fields.language.nameOrId(),
    }),
  };
}

function readQuality(value: Value): QualityItem[] {
  const group = value.tree?.kind === "table" ? value.fields(["name", "members"]) : undefined;
  const name = (group?.name ?? value).required().text();
  const members = group?.members.required().texts();
  return name === undefined ? [] : [{ value: name, at: value.at, allowed: true, ...(members && { members }) }];
}

export async function readBuildarrReleaseProfile(value: Value, guide: Guide): Promise<ReleaseProfile> {
  const fields = value.fields([...RELEASE_KEYS, ...OWN_TERM_KEYS, ...TERM_FILTER_KEYS]);
  const imported = fields.trash_id.given;
  const misplaced = (imported ? OWN_TERM_KEYS : TERM_FILTER_KEYS).map((key) => fields[key]);
  for (const each of misplaced.filter((field) => field.given)) {
    each.note(`"${each.key}" has no effect ${imported ? "beside" : "without"} "trash_id".`);
  }

  const resource = await guide.byId("release_profiles", fields.trash_id);
  const filter = readTermFilter(fields, [resource]);
  const terms = resource
    ? guideReleaseProfile(resource, value.at, filter)
    : {
        required: fields.must_contain.texts(),
        ignored: fields.must_not_contain.texts(),
        preferred: fields.preferred.list().map((item) => {
          const { term, score } = item.fields(["term", "score"]);
          return { value: term.required().text() ?? "", at: term.at, score: score.required().integer() ?? 0 };
        }),
        includePreferredWhenRenaming: false,
      };
  return {
    ...terms,
    name: value.key,
    at: value.at,
    enabled: fields.enable.flag() ?? true,
    tags: fields.tags.texts(),
    ...given({ includePreferredWhenRenaming: fields.include_preferred_when_renaming.flag() }),
    indexer: { value: fields.indexer.text() || null, at: fields.indexer.at },
  };
}
