import type { Value } from "../../documents/value.ts";
import { guideReleaseProfile, readTermFilter, TERM_FILTER_KEYS } from "../../guides/to-model.ts";
import type { ReleaseProfile, Sourced } from "../../model.ts";
import { given } from "../items.ts";
import { IDENTITY_KEYS } from "./formats.ts";
import type { GuideFor } from "./instances.ts";

const TERM_KEYS = ["required", "ignored", "preferred", "include_preferred_when_renaming"] as const;
const KEYS = [...IDENTITY_KEYS, ...TERM_FILTER_KEYS, ...TERM_KEYS, "enabled", "indexer", "indexer_id", "tags"] as const;

const textsIfGiven = (value: Value): Sourced<string>[] | undefined => (value.given ? value.texts() : undefined);

export async function readReleaseProfile(value: Value, guideFor: GuideFor): Promise<ReleaseProfile> {
  const fields = value.fields(KEYS, { passedOver: ["id"] });
  if (!fields.trash_id.given) {
    // Sonarr lets a release profile go without a name, which is then written as "".
    if (!fields.name.given) fields.name.required();
    for (const each of [fields.filter, fields.strict_negative_scores])
      if (each.given) each.problem(`"${each.key}" needs a "trash_id".`);
  }
  const resource = await guideFor(fields.trash_id)?.byId("release_profiles", fields.trash_id);
  const filter = readTermFilter(fields, [resource]);
  return {
    ...(resource ? guideReleaseProfile(resource, value.at, filter) : { name: "", at: value.at }),
    ...given({
      name: fields.name.text(),
      trashId: fields.tracked_as.text(),
      enabled: fields.enabled.flag(),
      required: textsIfGiven(fields.required),
      ignored: textsIfGiven(fields.ignored),
      preferred: fields.preferred.given ? fields.preferred.list().map(readPreferred) : undefined,
      includePreferredWhenRenaming: fields.include_preferred_when_renaming.flag(),
      indexer: readIndexer(fields.indexer.or(fields.indexer_id)),
      tags: textsIfGiven(fields.tags),
    }),
  };
}

/** The API calls the two `key` and `value`. */
function readPreferred(item: Value): Sourced<string> & { score: number } {
  const { term, key, score, value } = item.fields(["term", "key", "score", "value"]);
  return { value: term.or(key).required().text() ?? "", at: item.at, score: score.or(value).required().integer() ?? 0 };
}

/** Any indexer is 0 in the API. TOML has no null. */
function readIndexer(value: Value): ReleaseProfile["indexer"] {
  const indexer = value.nameOrId();
  return value.tree && !indexer?.value ? { value: null, at: value.at } : indexer;
}
