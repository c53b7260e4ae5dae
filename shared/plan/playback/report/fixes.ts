import { maxBy, uniq } from "es-toolkit";
import { type Message, msg } from "../../../base/text/message.ts";
import { remembered } from "../../../base/text/remember.ts";
import type { MediaInfo } from "../../../media/info/media-info.ts";
import type { Target } from "../../devices/target.ts";
import { costliest } from "../../planner/attempt.ts";
import { kindsOf } from "../../planner/loss-gist.ts";
import { embedded, type Plan, type PlanAction } from "../../planner/plan.ts";
import type { LossKind } from "../../settings/loss-kinds.ts";
import type { Policy } from "../../settings/schema.ts";
import { causesOfPlay } from "./faults.ts";
import { answersFaults, fitsRate } from "./saves.ts";
import { covers, type Trouble, whyNoFix } from "./trouble.ts";

/** One way to change a film: in place, or as a version. */
export type Remedy = {
  version: string | null;
  target: Target;
  policy: Policy;
  plan: Plan;
  /** Why it is not to be queued, beside what the plan refuses. */
  obstacle?: Message;
  /** The original suits its devices, so no such version is made. */
  isNeedless?: boolean;
  /** The version is there, and was when these plays began. */
  isMade?: boolean;
};

export type Fix = {
  version: string | null;
  action: PlanAction;
  losses: LossKind[];
  saves: number;
  plays: number;
  players: string[];
  causes: string[];
  problem: Message | null;
};

export function wouldSave({ version, target, policy, plan, isNeedless }: Remedy, trouble: Trouble): boolean {
  const { play, device } = trouble;
  if (plan.action === "none" || isNeedless || trouble.isOfVersion || plan.streams.length === 0) return false;
  if (version === null ? play.rateLimited : !covers(target, trouble)) return false;
  // The library's devices stand in for a player of which nothing is known.
  const trial = { play, target: device ? [device] : target, passthrough: policy.passthrough };
  return fitsRate(play, plan.result, policy.maxTotalBitrate) && answersFaults(trial, plan);
}

/** Each rank is used up before the next is asked: what is there, what harms nothing, what is allowed, what is not. */
function rankOf(remedy: Remedy): number {
  if (remedy.isMade) return 0;
  if (problemOf(remedy)) return 3;
  return remedy.version !== null || remedy.plan.losses.every(({ kind }) => kind === "metadata") ? 1 : 2;
}

function problemOf({ version, plan, obstacle, isMade }: Remedy): Message | null {
  if (isMade)
    return msg`The version "${version ?? ""}" would have played, but the original was chosen. Pick the version in the player, or give these viewers a library of it.`;
  const [refusal] = plan.refusals;
  return refusal ? msg`${refusal}.` : (obstacle ?? null);
}

/** The fewest and mildest changes that would have saved these plays of one film, then the plays that none would. */
export function fixesFor(media: MediaInfo, troubles: readonly Trouble[], remedies: readonly Remedy[]): Fix[] {
  const left = new Set(troubles);
  const offers = remedies.map((remedy) => ({ remedy, saved: troubles.filter((each) => wouldSave(remedy, each)) }));
  const fixes: Fix[] = [];
  for (;;) {
    const open = offers.filter((offer) => {
      offer.saved = offer.saved.filter((each) => left.has(each));
      return offer.saved.length > 0;
    });
    const rank = Math.min(...open.map(({ remedy }) => rankOf(remedy)));
    const rivals = open.filter(({ remedy }) => rankOf(remedy) === rank);
    // Of equals the first wins, which is the change in place: nobody has to pick it in a player.
    const best = maxBy(rivals, ({ saved }) => saved.length);
    if (!best) break;
    const { remedy, saved } = best;
    const { version, plan } = remedy;
    const action = plan.action === "refuse" ? costliest(embedded(plan.streams)) : plan.action;
    const losses = version === null ? kindsOf(plan.losses) : [];
    fixes.push({ version, action, losses, saves: saved.length, ...gistOf(media, saved), problem: problemOf(remedy) });
    for (const each of saved) left.delete(each);
  }

  const byAdvice = new Map<string, { problem: Message; unsaved: Trouble[] }>();
  for (const trouble of left) {
    const problem = whyNoFix(trouble, remedies);
    remembered(byAdvice, problem.message, () => ({ problem, unsaved: [] })).unsaved.push(trouble);
  }
  for (const { problem, unsaved } of byAdvice.values())
    fixes.push({ version: null, action: "none", losses: [], saves: 0, ...gistOf(media, unsaved), problem });
  return fixes;
}

const gistOf = (media: MediaInfo, troubles: readonly Trouble[]): Pick<Fix, "plays" | "players" | "causes"> => ({
  plays: troubles.length,
  players: uniq(troubles.map(({ play }) => play.playerName)),
  causes: uniq(troubles.flatMap(({ play, isOfVersion }) => causesOfPlay(play, isOfVersion ? undefined : media))),
});
