import type { Desired } from "../sync/model.ts";
import type { Rung, State, StoredCondition } from "../sync/state.ts";

/** A quality profile, whether an instance has it or a sync file describes it. A file may leave much of it out. */
export type Standard = {
  id?: number;
  name: string;
  /** The best first. */
  rungs: Rung[];
  cutoff?: string;
  upgradeAllowed: boolean;
  minFormatScore: number;
  cutoffFormatScore: number;
  /** By the format's name, in lower case. */
  scores: Map<string, number>;
};

export type Standards = { formats: { name: string; conditions: StoredCondition[] }[]; profiles: Standard[] };

export function standardsOfInstance({ customFormats, qualityProfiles }: State): Standards {
  const profiles = qualityProfiles.map((profile) => ({
    ...profile,
    scores: new Map(customFormats.map(({ id, name }) => [name.toLowerCase(), profile.scores[id] ?? 0])),
  }));
  return { formats: customFormats, profiles };
}

export function standardsOfFile({ customFormats, qualityProfiles }: Desired): Standards {
  const formats = customFormats.map(({ name, conditions }) => ({
    name,
    conditions: conditions.map((condition) => ({
      ...condition,
      fields: Object.fromEntries(Object.entries(condition.fields).map(([key, { value }]) => [key, value])),
    })),
  }));
  const profiles = qualityProfiles.map(({ name, cutoff, qualities = [], scores, ...profile }): Standard => {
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
