import { z } from "zod";
import type { Scalar } from "../model.ts";

// The TRaSH Guides' JSON, as far as playfit uses it. Each schema gives the items of one file, each with the `id` by
// which a later provider overrides it.

const name = z.string().min(1);
const trashId = name.transform((id) => id.toLowerCase());
/** A group's `default` is the string "true". */
const flag = z.union([z.boolean(), z.stringbool()]).default(false);
const idsByName = z.record(z.string(), trashId).transform((ids) => Object.values(ids));

const isField = (value: unknown): boolean => value === null || typeof value !== "object";

/** The guides keep fields as an object. A format that was copied from the API has a list. */
const fields = z.preprocess(
  (given) => (Array.isArray(given) ? Object.fromEntries(given.map((field) => [field?.name, field?.value])) : given),
  // Checked by hand, because zod's records and unions take most of the time that a whole guide needs.
  z.custom<Record<string, Scalar | null | undefined>>(
    (given) => !isField(given) && Object.values(given as object).every(isField),
    "Each field must have a single value",
  ),
);

const condition = z.object({
  name: z.string(),
  implementation: z.string(),
  negate: z.boolean().default(false),
  required: z.boolean().default(false),
  fields,
});

const format = z
  .object({
    trash_id: trashId,
    name,
    trash_scores: z.record(z.string(), z.int()).default({}),
    /** Before score sets, a format had one score. */
    trash_score: z.coerce.number().int().optional(),
    includeCustomFormatWhenRenaming: flag,
    specifications: z.array(condition),
  })
  .transform(({ trash_id, trash_score, trash_scores, ...rest }) => {
    const scores = new Map(Object.entries(trash_scores).map(([set, score]) => [set.toLowerCase(), score]));
    if (trash_score !== undefined && !scores.has("default")) scores.set("default", trash_score);
    return [{ id: trash_id, scores, ...rest }];
  });

const profileItem = z.object({ name, allowed: flag, items: z.array(name).default([]) });

/** Until February 2026 the guides listed the worst first, as the API does. Such a list starts from "Unknown". */
function bestFirst(items: z.output<typeof profileItem>[]): z.output<typeof profileItem>[] {
  const unknown = items.findIndex((item) => item.name === "Unknown" && !item.allowed);
  return unknown >= 0 && unknown < items.findIndex((item) => item.allowed) ? items.toReversed() : items;
}

const profile = z
  .object({
    trash_id: trashId,
    name,
    trash_score_set: z.string().optional(),
    upgradeAllowed: z.boolean().optional(),
    cutoff: name.optional(),
    minFormatScore: z.int().optional(),
    cutoffFormatScore: z.int().optional(),
    minUpgradeFormatScore: z.int().optional(),
    language: z.string().optional(),
    items: z.array(profileItem).transform(bestFirst),
    formatItems: idsByName.default([]),
  })
  .transform(({ trash_id, ...rest }) => [{ id: trash_id, ...rest }]);

const group = z
  .object({
    trash_id: trashId,
    name,
    default: flag,
    custom_formats: z.array(
      z.object({ trash_id: trashId, name: z.string().default(""), required: flag, default: flag }),
    ),
    /** Until February 2026 a group named the profiles that it is not for. */
    quality_profiles: z.object({ include: idsByName.optional(), exclude: idsByName.optional() }).default({}),
  })
  .transform(({ trash_id, ...rest }) => [{ id: trash_id, ...rest }]);

const sizes = z
  .object({
    trash_id: trashId.optional(),
    type: name,
    qualities: z.array(z.object({ quality: name, min: z.number(), preferred: z.number().optional(), max: z.number() })),
  })
  .transform(({ trash_id, type, qualities }) => [{ id: trash_id ?? type.toLowerCase(), name: type, qualities }]);

const patterns = z.record(z.string(), z.string());

/** An item for each pattern, with an id such as `episodes.daily/default`. */
const naming = z
  .object({
    folder: patterns.optional(),
    file: patterns.optional(),
    series: patterns.optional(),
    season: patterns.optional(),
    episodes: z.record(z.string(), patterns).default({}),
  })
  .transform(({ episodes, ...others }) =>
    [
      ...Object.entries(others),
      ...Object.entries(episodes).map(([kind, each]) => [`episodes.${kind}`, each] as const),
    ].flatMap(([part, each]) =>
      Object.entries(each ?? {}).map(([key, pattern]) => ({
        id: `${part}/${key.toLowerCase()}`,
        name: key,
        part,
        pattern,
      })),
    ),
  );

const term = z.preprocess(
  (each) => (typeof each === "string" ? { term: each } : each),
  z.object({ term: name, name: z.string().default(""), trash_id: trashId.optional() }),
);

const releaseProfile = z
  .object({
    trash_id: trashId,
    name,
    includePreferredWhenRenaming: flag,
    required: z.array(term).default([]),
    ignored: z.array(term).default([]),
    preferred: z.array(z.object({ score: z.int(), terms: z.array(term) })).default([]),
  })
  .transform(({ trash_id, ...rest }) => [{ id: trash_id, ...rest }]);

/** By their keys in a guide's metadata.json. */
export const SCHEMAS = {
  custom_formats: format,
  quality_profiles: profile,
  custom_format_groups: group,
  qualities: sizes,
  naming,
  release_profiles: releaseProfile,
};

export type ResourceKind = keyof typeof SCHEMAS;
export type GuideItem<Kind extends ResourceKind> = z.output<(typeof SCHEMAS)[Kind]>[number] & { file: string };

export const metadataSchema = z.object({ json_paths: z.record(z.string(), z.record(z.string(), z.array(name))) });

/** includes.json and templates.json. */
export const templateIndexSchema = z.record(z.string(), z.array(z.object({ id: name, template: name })).or(z.string()));
