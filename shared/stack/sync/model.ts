import type { Origin, Problem } from "./problems.ts";

// What a file wants of an Arr, whichever tool it was written for. A field that is left out is left alone. Names are as
// the user typed them: the diff matches them to the instance's own, and reports those that it lacks.

export const SYNCED_APPS = ["sonarr", "radarr"] as const;
export type SyncedApp = (typeof SYNCED_APPS)[number];

export type Scalar = string | number | boolean;

/** A value with the place where it was written. */
export type Sourced<Value> = { value: Value; at: Origin };

export const plainValues = (settings: Record<string, Sourced<Scalar>>): Record<string, Scalar> =>
  Object.fromEntries(Object.entries(settings).map(([name, { value }]) => [name, value]));

type Item = {
  name: string;
  at: Origin;
  /** The guide's id, by which the item is followed when its name changes. */
  trashId?: string;
};

export type FormatCondition = {
  name: string;
  at: Origin;
  /** As the API spells it: `ReleaseTitleSpecification`. */
  implementation: string;
  negate: boolean;
  required: boolean;
  /** By the API's names. A choice is its number, or a name such as `portuguese-brazil`, `BLURAY` or `r1080p`. */
  fields: Record<string, Sourced<Scalar>>;
};

export type CustomFormat = Item & {
  includeWhenRenaming?: boolean;
  conditions: FormatCondition[];
  /** Conditions of other names stay on the instance. */
  keepsOtherConditions?: boolean;
};

/** A quality, by its name or its id, or with `members` a named group of them. */
export type QualityItem = Sourced<string | number> & { allowed: boolean; members?: Sourced<string | number>[] };

export type QualityProfile = Item & {
  upgradeAllowed?: boolean;
  /** The name or the id of a quality or a group. */
  cutoff?: Sourced<string | number>;
  /** The best first. Those that are not listed are switched off. */
  qualities?: QualityItem[];
  /** The unlisted qualities rank above the listed ones, not below. */
  unlistedFirst?: boolean;
  /** The list is a guide's, so a quality that this version of the Arr lacks is passed over with a note. */
  fromGuide?: boolean;
  minFormatScore?: number;
  cutoffFormatScore?: number;
  minUpgradeFormatScore?: number;
  language?: Sourced<string | number>;
  /** Each names a format of this file, or one that the instance has. Of two for one format, the later wins. */
  scores: { format: string; score: number; at: Origin }[];
  /** Every other format's score becomes 0, but for these names and for names that these patterns match. */
  resetOtherScores?: { except: string[]; exceptPatterns: Sourced<string>[] };
  /** It is only named to be given scores, so it is never created. */
  mustExist?: boolean;
};

type ScoreLimits = Pick<QualityProfile, "minFormatScore" | "cutoffFormatScore" | "minUpgradeFormatScore">;

export function scoreLimitsOf({ minFormatScore, cutoffFormatScore, minUpgradeFormatScore }: ScoreLimits): ScoreLimits {
  return { minFormatScore, cutoffFormatScore, minUpgradeFormatScore };
}

/** In megabytes a minute. Null is no limit. */
export type QualitySize = {
  quality: string;
  at: Origin;
  title?: string;
  min?: number;
  preferred?: number | null;
  max?: number | null;
  /** As for a profile. */
  fromGuide?: boolean;
};

export type ReleaseProfile = Item & {
  enabled?: boolean;
  required?: Sourced<string>[];
  ignored?: Sourced<string>[];
  preferred?: (Sourced<string> & { score: number })[];
  includePreferredWhenRenaming?: boolean;
  /** A name or an id. Null is any indexer. */
  indexer?: Sourced<string | number | null>;
  /** Labels. One that the instance lacks is created. */
  tags?: Sourced<string>[];
};

/** Which items that the file does not name are deleted: those that a sync has managed before, or all. */
export type Pruning = "managed" | "all";

export type Desired = {
  tags: Sourced<string>[];
  customFormats: CustomFormat[];
  qualityProfiles: QualityProfile[];
  qualitySizes: QualitySize[];
  /** By the API's names: `standardMovieFormat`, `renameEpisodes`. */
  naming: Record<string, Sourced<Scalar>>;
  /** By the API's names: `downloadPropersAndRepacks`. */
  mediaManagement: Record<string, Sourced<Scalar>>;
  releaseProfiles: ReleaseProfile[];
  prune: Partial<Record<"tags" | "customFormats" | "qualityProfiles" | "releaseProfiles", Pruning>>;
  /** A format of the same name that no sync has managed is left as it is. */
  sparesExistingFormats?: boolean;
};

export const nothingDesired = (): Desired => ({
  tags: [],
  customFormats: [],
  qualityProfiles: [],
  qualitySizes: [],
  releaseProfiles: [],
  naming: {},
  mediaManagement: {},
  prune: {},
});

/** What the file leaves out, leaves blank or still has a template's placeholder for comes from playfit's settings. */
export type SyncInstance = {
  name?: string;
  app?: SyncedApp;
  url?: string;
  apiKey?: string;
  at: Origin;
  desired: Desired;
};

export type SyncFile = {
  /** playfit's own format is arr-py-client's, with more sections. */
  dialect: "playfit" | "buildarr" | "recyclarr";
  instances: SyncInstance[];
  /** Each section that playfit does not manage, and whatever else the user should know. */
  notes: Problem[];
};
