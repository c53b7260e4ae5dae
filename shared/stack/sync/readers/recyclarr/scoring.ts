import { remembered } from "../../../../base/text/remember.ts";
import type { Value } from "../../documents/value.ts";
import { nearestItem } from "../../guides/guide.ts";
import type { GuideItem } from "../../guides/resources.ts";
import { guideFormat, guideScore } from "../../guides/to-model.ts";
import type { CustomFormat, QualityProfile } from "../../model.ts";
import { sameName } from "../items.ts";

/** A profile that formats can be scored in. */
export type ScoredProfile = {
  profile: QualityProfile;
  value: Value;
  scoreSet?: string;
  /** As typed, even if the guide lacks it. */
  trashId?: string;
  resource?: GuideItem<"quality_profiles">;
};

type Claim = { score: number | undefined; list: Value };

/** Gathers an instance's formats, and gives each one score in each profile. */
export class Scoring {
  readonly #formats = new Map<string, CustomFormat>();
  readonly #claims = new Map<ScoredProfile, Map<string, Claim>>();

  constructor(readonly targets: ScoredProfile[]) {}

  get formats(): CustomFormat[] {
    return [...this.#formats.values()];
  }

  add(format: GuideItem<"custom_formats">, value: Value): void {
    remembered(this.#formats, format.id, () => guideFormat(format, value.at));
  }

  /** The first claim stands. Only one from the same list is a conflict, since files are meant to override includes. */
  assign(
    format: GuideItem<"custom_formats">,
    target: ScoredProfile,
    { value, list, score }: { value: Value; list: Value; score?: number },
  ): void {
    const claims = remembered(this.#claims, target, () => new Map<string, Claim>());
    const claim = { score: score ?? guideScore(format, target.scoreSet), list };
    const earlier = claims.get(format.id);
    if (!earlier || (earlier.score === undefined && earlier.list === list)) {
      claims.set(format.id, claim);
      if (claim.score !== undefined)
        target.profile.scores.push({ format: format.name, score: claim.score, at: value.at });
    } else if (earlier.list === list && claim.score !== undefined && claim.score !== earlier.score) {
      value.note(`"${format.name}" has the score ${earlier.score} in "${target.profile.name}" already, which stands.`);
    }
  }

  /** A name that `quality_profiles` lacks is a profile that the instance must have. */
  targetsOf(item: Value, name: Value, trashId: Value): ScoredProfile[] {
    if (name.or(trashId) === trashId) {
      const id = trashId.text()?.toLowerCase() ?? "";
      const found = this.targets.filter((target) => target.trashId === id);
      const known = this.targets.flatMap(({ resource }) => resource ?? []);
      if (found.length === 0)
        trashId.problem(`No profile under "quality_profiles" has the id ${trashId.shown}.${nearestItem(id, known)}`);
      return found;
    }
    const wanted = name.required().text();
    if (wanted === undefined) return [];
    const found = this.targets.find(({ profile }) => sameName(profile.name, wanted));
    const target = found ?? { profile: { name: wanted, at: item.at, scores: [], mustExist: true }, value: item };
    if (!found) this.targets.push(target);
    return [target];
  }
}
