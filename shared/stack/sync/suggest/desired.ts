import { canBeNamed, formatAt } from "../export.ts";
import { type Desired, nothingDesired, type QualityProfile } from "../model.ts";
import type { Problem } from "../problems.ts";
import { type Catalog, isSonarr3, type State, type StoredProfile, withName } from "../state.ts";
import { formatName, type Suggestion } from "./suggestions.ts";

export type Setting = {
  present: State;
  catalog: Catalog;
  /** The ids of the profiles that a sync file manages. */
  managed: readonly number[];
  /** The names of the profiles to score. The default is all. */
  profiles?: readonly string[];
};

const at = { file: "the suggestions" };

const isOnly2160p = ({ rungs }: StoredProfile): boolean =>
  rungs.every(({ allowed, qualities }) => !allowed || qualities.every((name) => name.includes("2160")));

/** The suggestions as a file would state them for this instance, and what to know before applying them. */
export function desiredFor(
  suggestions: readonly Suggestion[],
  setting: Setting,
): { desired: Desired; notes: Problem[] } {
  const { present, catalog, managed, profiles } = setting;
  const notes: string[] = [];
  if (isSonarr3(catalog)) {
    const message = `${catalog.label} is version 3, which has no custom formats. Update it to version 4.`;
    return { desired: nothingDesired(), notes: [{ message }] };
  }
  // A release may name two kinds of sound.
  const lowestWelcome =
    2 * Math.min(0, ...suggestions.filter(({ part }) => part === "sound").map(({ score }) => score));
  const own = new Set(present.customFormats.filter(({ name }) => name.startsWith(formatName(""))).map(({ id }) => id));
  const scores = suggestions.map(({ name, score }) => ({ format: name, score, at }));

  function profileFor(name: string): QualityProfile[] {
    const profile = withName(present.qualityProfiles, name);
    const scored = { name, at, scores, mustExist: true };
    if (!profile) return [scored];
    if (!profiles && isOnly2160p(profile) && withName(suggestions, formatName("2160p"))) {
      notes.push(`"${name}" allows only 2160p, which the devices do not play, so it is left alone.`);
      return [];
    }
    if (lowestWelcome === 0 || profile.minFormatScore !== 0) return [scored];
    const bansMildly = Object.entries(profile.scores).some(
      ([id, score]) => score < 0 && score >= lowestWelcome && !own.has(Number(id)),
    );
    if (!bansMildly && !managed.includes(profile.id)) return [{ ...scored, minFormatScore: lowestWelcome }];
    notes.push(`"${name}" keeps its minimum score of 0, so it turns away a release whose only score is for its sound.`);
    return [scored];
  }

  const names = profiles ?? present.qualityProfiles.filter(canBeNamed).map(({ name }) => name);
  const desired: Desired = {
    ...nothingDesired(),
    customFormats: suggestions.map(({ name, signs }) =>
      formatAt(at, { name, includeWhenRenaming: false, conditions: signs(catalog.app) }),
    ),
    qualityProfiles: suggestions.length > 0 ? names.flatMap(profileFor) : [],
    prune: { customFormats: "managed" },
  };
  const upgrading = desired.qualityProfiles.filter(
    ({ name }) => withName(present.qualityProfiles, name)?.upgradeAllowed,
  );
  if (upgrading.length > 0) {
    const which = upgrading.map(({ name }) => `"${name}"`).join(", ");
    notes.push(
      `Files that you have are scored too. Upgrades are on in ${which}, so ${catalog.label} may replace a file that matches with a better-scored release.`,
    );
  }
  return { desired, notes: notes.map((message) => ({ message })) };
}
