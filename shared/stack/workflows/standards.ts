import { type Desired, plainValues } from "../sync/model.ts";
import type { QualityRank, State, StoredCondition } from "../sync/state.ts";

/** A quality profile, whether an instance has it or a sync file describes it. A file may leave much of it out. */
export type GradingProfile = {
  id?: number;
  name: string;
  /** The best first. */
  rungs: QualityRank[];
  cutoff?: string;
  upgradeAllowed: boolean;
  minFormatScore: number;
  cutoffFormatScore: number;
  /** By the format's name, in lower case. */
  scores: Map<string, number>;
};

export type Grading = { formats: { name: string; conditions: StoredCondition[] }[]; profiles: GradingProfile[] };

export function gradingOfInstance({ customFormats, qualityProfiles }: State): Grading {
  const profiles = qualityProfiles.map((profile) => ({
    ...profile,
    scores: new Map(customFormats.map(({ id, name }) => [name.toLowerCase(), profile.scores[id] ?? 0])),
  }));
  return { formats: customFormats, profiles };
}

export function gradingOfFile({ customFormats, qualityProfiles }: Desired): Grading {
  const formats = customFormats.map(({ name, conditions }) => ({
    name,
    conditions: conditions.map((condition) => ({ ...condition, fields: plainValues(condition.fields) })),
  }));
  const profiles = qualityProfiles.map(({ name, cutoff, qualities = [], scores, ...profile }): GradingProfile => {
    // Only an instance can say which quality a number stands for.
    const isByName = qualities.every((item) =>
      (item.members ?? [item]).every(({ value }) => typeof value === "string"),
    );
    return {
      name,
      rungs: (isByName ? qualities : []).map((item) => ({
        name: String(item.value),
        allowed: item.allowed,
        qualities: (item.members ?? [item]).map(({ value }) => String(value)),
      })),
      cutoff: cutoff && String(cutoff.value),
      upgradeAllowed: profile.upgradeAllowed ?? true,
      minFormatScore: profile.minFormatScore ?? 0,
      cutoffFormatScore: profile.cutoffFormatScore ?? 0,
      scores: new Map(scores.map(({ format, score }) => [format.toLowerCase(), score])),
    };
  });
  return { formats, profiles };
}
