import { Document, isMap, isScalar, visit } from "yaml";
import { snakeCase } from "../../base/text/case.ts";
import type {
  CustomFormat,
  Desired,
  QualityItem,
  QualityProfile,
  QualitySize,
  ReleaseProfile,
  Scalar,
  Sourced,
  SyncedApp,
} from "./model.ts";
import { plainValues, scoreLimitsOf } from "./model.ts";

type Options = { app: SyncedApp; name?: string; url?: string; comment?: string };

/** Written as escapes, since reading takes them for a byte-order mark and for a mistake of pasting. */
const INVISIBLE = /[\ufeff\u00a0]/;

/** The state as YAML in playfit's own format. It needs no guide to be read again, and it has no credentials. */
export function writeOwnFormat(desired: Desired, { app, name, url, comment }: Options): string {
  const sections = {
    tags: valuesOf(desired.tags),
    custom_formats: desired.customFormats.map(formatData),
    quality_profiles: desired.qualityProfiles.map(profileData),
    quality_sizes: desired.qualitySizes.map(sizeData),
    naming: plainValues(desired.naming),
    media_management: plainValues(desired.mediaManagement),
    release_profiles: desired.releaseProfiles.map(releaseProfileData),
    prune: Object.fromEntries(Object.entries(desired.prune).map(([kind, how]) => [snakeCase(kind), how])),
  };
  const yaml = new Document(
    {
      app,
      name,
      url: url?.replace(/^(\w+:\/\/)[^/]*@/, "$1").replace(/[?#].*/s, ""),
      ...Object.fromEntries(Object.entries(sections).filter(([, section]) => Object.keys(section).length > 0)),
      keep_existing_formats: desired.sparesExistingFormats,
    },
    { aliasDuplicateObjects: false },
  );
  if (comment) yaml.commentBefore = comment.replace(/\r\n?/g, "\n").replace(/^(?=.)/gm, " ");
  visit(yaml, {
    Scalar(_, scalar) {
      if (INVISIBLE.test(String(scalar.value))) scalar.type = "QUOTE_DOUBLE";
    },
    // A score or a size reads best on one line.
    Seq(_, list) {
      for (const item of list.items)
        if (isMap(item) && item.items.every(({ value }) => isScalar(value))) item.flow = true;
    },
  });
  const text = yaml.toString({ lineWidth: 0, singleQuote: null, blockQuote: false, doubleQuotedAsJSON: true });
  const escaped = (letter: string): string => `\\u${letter.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return text.replace(new RegExp(INVISIBLE, "g"), escaped);
}

const valuesOf = <Value>(list: Sourced<Value>[]): Value[] => list.map(({ value }) => value);

const formatData = (format: CustomFormat): object => ({
  name: format.name,
  tracked_as: format.trashId,
  includeCustomFormatWhenRenaming: format.includeWhenRenaming,
  keep_other_specifications: format.keepsOtherConditions,
  specifications: format.conditions.map(({ name, implementation, negate, required, fields }) => ({
    name,
    implementation,
    negate: negate || undefined,
    required: required || undefined,
    fields: plainValues(fields),
  })),
});

function qualityData({ value, allowed, members }: QualityItem): Scalar | object {
  if (allowed && !members) return value;
  return { name: value, allowed: allowed ? undefined : false, items: members && valuesOf(members) };
}

function resetData({ resetOtherScores: reset }: QualityProfile): boolean | object | undefined {
  if (!reset) return undefined;
  const { except, exceptPatterns } = reset;
  return except.length + exceptPatterns.length === 0 || { except, except_patterns: valuesOf(exceptPatterns) };
}

const profileData = (profile: QualityProfile): object => ({
  name: profile.name,
  tracked_as: profile.trashId,
  must_exist: profile.mustExist,
  upgradeAllowed: profile.upgradeAllowed,
  cutoff: profile.cutoff?.value,
  language: profile.language?.value,
  ...scoreLimitsOf(profile),
  qualities: profile.qualities?.map(qualityData),
  unlisted_first: profile.unlistedFirst,
  optional_qualities: profile.fromGuide,
  formatItems:
    profile.scores.length > 0 ? profile.scores.map(({ format, score }) => ({ name: format, score })) : undefined,
  reset_other_scores: resetData(profile),
});

const sizeData = ({ quality, title, min, preferred, max, fromGuide }: QualitySize): object => ({
  quality,
  title,
  min,
  preferred: preferred === null ? "unlimited" : preferred,
  max: max === null ? "unlimited" : max,
  optional: fromGuide,
});

const releaseProfileData = (profile: ReleaseProfile): object => ({
  name: profile.name,
  tracked_as: profile.trashId,
  enabled: profile.enabled,
  required: profile.required && valuesOf(profile.required),
  ignored: profile.ignored && valuesOf(profile.ignored),
  preferred: profile.preferred?.map(({ value, score }) => ({ term: value, score })),
  includePreferredWhenRenaming: profile.includePreferredWhenRenaming,
  indexer: profile.indexer?.value,
  tags: profile.tags && valuesOf(profile.tags),
});
