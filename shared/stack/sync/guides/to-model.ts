import type { Value } from "../documents/value.ts";
import type {
  CustomFormat,
  FormatCondition,
  QualityItem,
  QualityProfile,
  QualitySize,
  ReleaseProfile,
} from "../model.ts";
import { scoreLimitsOf } from "../model.ts";
import type { Origin } from "../problems.ts";
import { nearestItem } from "./guide.ts";
import type { GuideItem } from "./resources.ts";

// An item is placed where the user asked for it. What only the guide says of it is placed in the guide's file.

export function guideFormat(format: GuideItem<"custom_formats">, at: Origin): CustomFormat {
  const inGuide = { file: format.file };
  return {
    name: format.name,
    at,
    trashId: format.id,
    includeWhenRenaming: format.includeCustomFormatWhenRenaming,
    conditions: format.specifications.map(({ name, implementation, negate, required, fields: values }) => {
      const fields: FormatCondition["fields"] = {};
      for (const [key, value] of Object.entries(values)) {
        if (value !== null && value !== undefined) fields[key] = { value, at: inGuide };
      }
      return { name, at: inGuide, implementation, negate, required, fields };
    }),
  };
}

export function guideScore({ scores }: GuideItem<"custom_formats">, set = "default"): number | undefined {
  return scores.get(set.toLowerCase()) ?? scores.get("default");
}

export function guideProfile(profile: GuideItem<"quality_profiles">, at: Origin): QualityProfile {
  const { name, upgradeAllowed, cutoff, language } = profile;
  return {
    name,
    at,
    trashId: profile.id,
    upgradeAllowed,
    ...scoreLimitsOf(profile),
    cutoff: cutoff ? { value: cutoff, at } : undefined,
    language: language ? { value: language, at } : undefined,
    qualities: profile.items.map(({ name: value, allowed, items }) => ({
      value,
      at,
      allowed,
      ...(items.length > 0 && { members: items.map((member) => ({ value: member, at })) }),
    })),
    fromGuide: true,
    scores: [],
  };
}

export function groupSuits({ quality_profiles }: GuideItem<"custom_format_groups">, profileId: string): boolean {
  const { include, exclude = [] } = quality_profiles;
  return include ? include.includes(profileId) : !exclude.includes(profileId);
}

export function guideSizes({ qualities }: GuideItem<"qualities">, at: Origin): QualitySize[] {
  return qualities.map((size) => ({ ...size, at, fromGuide: true }));
}

type TermFilter = { include: Value[]; exclude: Value[]; strictNegativeScores?: boolean };

/** Where a filter both includes and excludes, only what it includes counts. */
export function guideReleaseProfile(
  profile: GuideItem<"release_profiles">,
  at: Origin,
  filter: TermFilter,
): ReleaseProfile {
  type Term = (typeof profile.required)[number];
  const [included, excluded] = [filter.include, filter.exclude].map((ids) => ids.map((id) => id.text()?.toLowerCase()));
  const isWanted = ({ trash_id: id = "" }: Term): boolean =>
    included?.length ? included.includes(id) : !excluded?.includes(id);
  const termsOf = (terms: Term[]) =>
    terms.filter(isWanted).map(({ term }) => ({ value: term, at: { file: profile.file } }));

  const preferred = profile.preferred.flatMap(({ score, terms }) => termsOf(terms).map((term) => ({ ...term, score })));
  const isBanned = ({ score }: { score: number }): boolean => filter.strictNegativeScores === true && score < 0;
  return {
    name: profile.name,
    at,
    trashId: profile.id,
    enabled: true,
    required: termsOf(profile.required),
    ignored: [...termsOf(profile.ignored), ...preferred.filter(isBanned).map(({ score: _, ...term }) => term)],
    preferred: preferred.filter((term) => !isBanned(term)),
    includePreferredWhenRenaming: profile.includePreferredWhenRenaming,
  };
}

/** All three dialects have these. */
export const TERM_FILTER_KEYS = ["filter", "strict_negative_scores"] as const;

export function readTermFilter(
  { filter, strict_negative_scores: strict }: Record<(typeof TERM_FILTER_KEYS)[number], Value>,
  profiles: (GuideItem<"release_profiles"> | undefined)[],
): TermFilter {
  const fields = filter.fields(["include", "exclude"]);
  const include = fields.include.list();
  const exclude = fields.exclude.list();
  if (include.length > 0 && exclude.length > 0) fields.exclude.note('"exclude" has no effect beside "include".');

  if (profiles.every((profile) => profile !== undefined)) {
    const terms = profiles
      .flatMap((each) => [...each.required, ...each.ignored, ...each.preferred.flatMap((group) => group.terms)])
      .flatMap(({ trash_id: id, name }) => (id ? [{ id, name }] : []));
    for (const value of [...include, ...exclude]) {
      const id = value.text()?.toLowerCase();
      if (id === undefined || terms.some((term) => term.id === id)) continue;
      value.problem(`No term of this release profile has the id ${value.shown}.${nearestItem(id, terms)}`);
    }
  }
  return { include, exclude, strictNegativeScores: strict.flag() };
}

/** The guide's cutoff only stays if the new list has it. */
export function withOwnQualities(
  { cutoff, fromGuide: _, ...profile }: QualityProfile,
  qualities: QualityItem[],
): QualityProfile {
  const keepsCutoff = qualities.some(({ value, allowed }) => allowed && value === cutoff?.value);
  return { ...profile, qualities, ...(keepsCutoff && { cutoff }) };
}

/** A profile's own formats, and the standard ones of each group that the guide turns on for it. */
export function defaultFormatIds(
  profile: GuideItem<"quality_profiles">,
  groups: GuideItem<"custom_format_groups">[],
): string[] {
  const fromGroups = groups
    .filter((group) => group.default && groupSuits(group, profile.id))
    .flatMap((group) => group.custom_formats.filter((format) => format.required || format.default));
  return [...new Set([...profile.formatItems, ...fromGroups.map((format) => format.trash_id)])];
}
