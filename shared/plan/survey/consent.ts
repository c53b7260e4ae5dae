import { alsoAllowing } from "../planner/loss-gist.ts";
import type { LossKind } from "../settings/loss-kinds.ts";
import type { Surveyed } from "./survey.ts";
import { verdictOf } from "./verdict.ts";

/** Plans a refused file again if all that it needs is among `allowed`. Its `toAllow` stays, since its job must carry that. */
export function withConsent(surveyed: Surveyed, allowed: readonly LossKind[]): Surveyed {
  const { file, rules, verdict } = surveyed;
  const { toAllow } = verdict;
  if (toAllow.length === 0 || !toAllow.every((kind) => allowed.includes(kind))) return surveyed;
  const consented = verdictOf(file, { ...rules, policy: alsoAllowing(rules.policy, toAllow) });
  return { file, rules, verdict: { ...consented, toAllow } };
}
