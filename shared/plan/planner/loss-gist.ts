import type { Reason } from "../devices/reason.ts";
import { LOSS_KINDS, type LossKind } from "../settings/loss-kinds.ts";
import type { Policy } from "../settings/schema.ts";
import type { Loss } from "./loss.ts";
import type { PlanAction } from "./plan.ts";

/** A plan, or its published form, in which the refusals lead the reasons. */
type AnyPlan = { action: PlanAction; losses: readonly Loss[]; reasons: Reason[]; refusals?: Reason[] };

/** Each kind once, in the usual order. */
export const orderedKinds = (kinds: readonly LossKind[]): LossKind[] =>
  kinds.length > 0 ? LOSS_KINDS.filter((kind) => kinds.includes(kind)) : [];

export const kindsOf = (losses: readonly Loss[]): LossKind[] => orderedKinds(losses.map(({ kind }) => kind));

/** The losses that consent would have to cover, if nothing else stands in the plan's way. */
export function lossesRefused({ action, losses, reasons, refusals = reasons }: AnyPlan): Loss[] {
  // Consent is asked last, so any other refusal comes before it.
  const isForLoss = action === "refuse" && refusals[0]?.code === "quality-loss";
  return isForLoss ? losses.filter(({ needsConsent }) => needsConsent) : [];
}

/** The kinds that the plan causes if it runs. A refused one causes none. */
export const kindsLost = ({ action, losses }: AnyPlan): LossKind[] => (action === "refuse" ? [] : kindsOf(losses));

export const alsoAllowing = <Of extends Pick<Policy, "allowLoss">>(policy: Of, kinds: readonly LossKind[]): Of => ({
  ...policy,
  allowLoss: orderedKinds([...policy.allowLoss, ...kinds]),
});
